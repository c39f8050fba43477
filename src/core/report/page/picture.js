// A graph as SVG: a band for each level, with its number at the left and its operations' count beside it.
import { makeSvg } from './dom.js';
import { BOX_HEIGHT, layOut } from './layout.js';

/** @typedef {import('./layout.js').Box} Box */

const ROW_HEIGHT = 36;
const AXIS_WIDTH = 92;
const MARGIN = 10;

/** A picture that is too wide shrinks so far, and then scrolls. */
const LEAST_SCALE = 0.72;

const SYMBOLS = new Map([['*', '×'], ['-', '−'], ['<=', '≤'], ['>=', '≥'], ['!=', '≠']]);

/** @type {(box: Box) => string} */
export const symbolOf = ({ name, kind }) => (kind === 'operation' && SYMBOLS.get(name)) || name;

/** @type {(row: number) => number} */
const middleOf = (row) => (row + 0.5) * ROW_HEIGHT;

/** @type {(box: Box) => SVGElement} */
function boxShape(box) {
  const { x, row, width, kind, isCritical } = box;
  const label = kind === 'operation' ? symbolOf(box) : box.label;
  return makeSvg('g', {
    class: `box ${kind}${isCritical ? ' critical' : ''}${label.length === 1 ? ' sign' : ''}`,
    transform: `translate(${x.toFixed(1)} ${middleOf(row)})`, tabindex: -1, role: 'img',
  },
  makeSvg('rect', { x: -width / 2, y: -BOX_HEIGHT / 2, width, height: BOX_HEIGHT, rx: kind === 'operation' ? BOX_HEIGHT / 2 : 4 }),
  makeSvg('text', {}, label));
}

/** An edge that would run straight through the rows between bows to the side. @type {(from: Box, to: Box) => SVGElement} */
function edgeShape(from, to) {
  const [top, bottom] = [middleOf(from.row) + BOX_HEIGHT / 2, middleOf(to.row) - BOX_HEIGHT / 2];
  const isLong = to.row - from.row > 1;
  const bow = isLong && Math.abs(to.x - from.x) < BOX_HEIGHT ? (from.x < to.x ? -1 : 1) * BOX_HEIGHT : 0;
  const bend = (bottom - top) / (isLong ? 2 : 6);
  const kind = from === to.guard ? 'guard' : from.isCritical && to.isCritical && !isLong ? 'critical' : isLong || from.kind === 'constant' ? 'faint' : '';
  return makeSvg('path', {
    class: `edge ${kind}`,
    d: `M${from.x} ${top}C${from.x + bow} ${top + bend} ${to.x + bow} ${bottom - bend} ${to.x} ${bottom}`,
  });
}

/** The band of each row, and the axis that names it. @type {(rows: Box[][], width: number, widest: number) => SVGElement[]} */
const bands = (rows, width, widest) => rows.map(({ length }, row) => {
  const isLevel = row > 0 && row < rows.length - 1;
  const y = middleOf(row);
  return makeSvg('g', { class: `band${isLevel && row === widest ? ' widest' : row % 2 ? ' odd' : ''}` },
    makeSvg('rect', { y: row * ROW_HEIGHT + 1, width, height: ROW_HEIGHT - 2 }),
    makeSvg('text', { x: MARGIN, y }, isLevel ? `level ${row}` : row === 0 ? 'inputs' : 'outputs'),
    isLevel && makeSvg('text', { class: 'count', x: AXIS_WIDTH - MARGIN, y }, String(length)));
});

/**
 * The picture, with the shape of each box and of the edges that touch it.
 * @param {import('./site.js').Graph} graph
 * @param {number} room the least width, in pixels
 */
export function pictureOf(graph, room) {
  const { rows, width: boxesWidth } = layOut(graph, room - AXIS_WIDTH - 2 * MARGIN);
  const most = Math.max(0, ...rows.slice(1, -1).map((row) => row.length));
  const width = Math.max(room, AXIS_WIDTH + boxesWidth + 2 * MARGIN);
  const shapes = new Map(rows.flat().map((box) => [box, boxShape(box)]));
  const edges = rows.flat().flatMap((to) => to.operands.map((from) => ({ from, to, shape: edgeShape(from, to) })));
  const svg = makeSvg('svg', { viewBox: `0 0 ${width} ${rows.length * ROW_HEIGHT}` },
    makeSvg('g', { 'aria-hidden': 'true' }, bands(rows, width, rows.findIndex((row, level) => level > 0 && row.length === most))),
    makeSvg('g', { transform: `translate(${(AXIS_WIDTH + width - boxesWidth) / 2})` },
      edges.map(({ shape }) => shape), [...shapes.values()]));

  svg.style.minWidth = `${width * LEAST_SCALE}px`;
  svg.style.maxWidth = `${width / LEAST_SCALE}px`;
  return { svg, rows, shapes, edges, height: graph.path.length, width: most };
}
