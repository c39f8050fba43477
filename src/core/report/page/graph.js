// The graph, level by level: pointing and the arrow keys, the switch for balanced, and other sizes.
import { fill, make } from './dom.js';
import { readParams, writeParams } from './params.js';
import { aside, errorBox, remark, toggle } from './parts.js';
import { pictureOf, symbolOf } from './picture.js';
import { counted, describe, describePlace, number } from './words.js';

/** @typedef {import('./dom.js').Child} Child */
/** @typedef {import('./layout.js').Box} Box */
/** @typedef {import('./site.js').Drawing} Drawing */

/**
 * @typedef {object} GraphOptions
 * @property {(params: object) => Promise<?Drawing>} [redraw] gives the graph at other sizes
 * @property {(place: ?import('./site.js').Place) => void} [onPoint] hears of the line pointed at
 */

/** The box as an expression, so many operations deep. @type {(box: Box, depth: number, isInner?: boolean) => string} */
function spell(box, depth, isInner = false) {
  if (box.kind !== 'operation') return box.name;
  if (depth === 0) return '…';
  const isCall = /^\w/.test(box.name);
  const operands = box.operands.map((operand) => spell(operand, depth - 1, !isCall));
  if (isCall) return `${box.name}(${operands.join(', ')})`;
  const text = operands.length === 1 ? symbolOf(box) + operands[0] : operands.join(` ${symbolOf(box)} `);
  return isInner ? `(${text})` : text;
}

/** What it is, its operands and its source line. @type {(box: Box, lines: Drawing['lines']) => Child} */
function explainBox(box, lines) {
  const line = lines[box.node?.line ?? -1];
  const heading = box.kind === 'operation' ? `on level ${box.row}${box.isCritical ? ', on a critical path' : ''}`
    : box.kind === 'output' ? 'is an output' : `is ${box.kind === 'input' ? 'an input' : 'a constant'}`;
  /** @type {(operand: Box, i: number) => Child} */
  const operandOf = (operand, i) => [i > 0 && (box.guard ? ' when ' : ' and '), make('code', {}, spell(operand, 2)),
    operand.row > 0 && ` from level ${operand.row}`];
  return [
    make('p', {}, make('strong', {}, symbolOf(box)), ` ${heading}`,
      box.operands.length > 0 ? [': ', box.operands.map(operandOf)] : `, with ${counted(box.users.length, 'use')}`),
    line && make('p', { className: 'origin' },
      aside(box.node?.regrouped && 'regrouped from the chain at ', describePlace(line)), ' ',
      make('code', {}, line.source.trim())),
  ];
}

/** The box that an arrow key leads to. @type {(rows: Box[][], box: Box, key: string) => Box | undefined} */
function boxAfterKey(rows, box, key) {
  const row = rows[box.row];
  /** @type {(next?: Box[]) => Box | undefined} */
  const nearest = (next = []) => [...next].sort((a, b) => Math.abs(a.x - box.x) - Math.abs(b.x - box.x))[0];
  switch (key) {
    case 'ArrowLeft': return row[row.indexOf(box) - 1] ?? box;
    case 'ArrowRight': return row[row.indexOf(box) + 1] ?? box;
    case 'ArrowUp': return nearest(rows[box.row - 1]) ?? box;
    case 'ArrowDown': return nearest(rows[box.row + 1]) ?? box;
    case 'Home': return row[0];
    case 'End': return row.at(-1);
    default: return undefined;
  }
}

/**
 * Makes the picture one stop for Tab, and reports the box under the pointer, or else with the focus.
 * @type {(picture: ReturnType<typeof pictureOf>, onBox: (box?: Box) => void) => void}
 */
function listenToPicture({ svg, rows, shapes, edges }, onBox) {
  /** @type {Box | undefined} */
  let focused;
  let tabStop = shapes.get(rows[1][0]);
  tabStop?.setAttribute('tabindex', '0');

  /** @param {Box} [box] */
  function light(box) {
    svg.classList.toggle('pointing', box !== undefined);
    for (const [other, shape] of shapes) {
      shape.classList.toggle('pointed', other === box);
      shape.classList.toggle('lit', box !== undefined && box.operands.includes(other));
    }
    for (const { from, to, shape } of edges) shape.classList.toggle('lit', to === box || (from === box && box.row === 0));
    onBox(box);
  }

  for (const [box, shape] of shapes) {
    shape.ariaLabel = box.kind === 'operation' ? `${spell(box, 1)}, level ${box.row}` : `${box.kind} ${box.name}`;
    shape.onpointerenter = () => light(box);
    shape.onpointerleave = () => light(focused);
    shape.onkeydown = (event) => {
      const next = boxAfterKey(rows, box, event.key);
      if (!next) return;
      event.preventDefault();
      shapes.get(next)?.focus();
    };
    shape.onblur = () => light(focused = undefined);
    shape.onfocus = () => {
      tabStop?.setAttribute('tabindex', '-1');
      (tabStop = shape).setAttribute('tabindex', '0');
      light(focused = box);
    };
  }
}

/** A field for other sizes. @type {(params: object, onSizes: (text: string) => void) => HTMLElement} */
function sizesForm(params, onSizes) {
  const field = make('input', { value: writeParams(params), ariaLabel: 'Sizes of the graph', spellcheck: false });
  field.size = Math.min(Math.max(field.value.length + 2, 10), 40);
  return make('form', { onsubmit: (event) => { event.preventDefault(); onSizes(field.value); } },
    field, make('button', {}, 'Draw'));
}

/** @type {(first: ?Drawing, options?: GraphOptions) => HTMLElement} */
export function graphView(first, { redraw, onPoint } = {}) {
  if (!first) return remark('There is no size at which the graph is small enough to draw.');
  let drawing = first;
  let balanced = false;
  const totals = make('p', { className: 'totals' });
  const problem = make('div');
  const canvas = make('div', { className: 'canvas', role: 'group', ariaLabel: 'The graph, level by level' });
  const caption = make('div', { className: 'caption', role: 'status' });

  /** @param {Box} [box] */
  function showCaption(box) {
    fill(caption, box ? explainBox(box, drawing.lines) : remark(
      'The operations of a level can run at once. Height counts the levels, and width the operations on the ' +
      'fullest, in blue. Orange is a critical path. Point at an operation, or use the arrow keys.'));
    onPoint?.(drawing.lines[box?.node?.line ?? -1] ?? null);
  }

  function showGraph() {
    const graph = balanced ? drawing.balanced : drawing.written;
    const picture = pictureOf(graph, canvas.clientWidth);
    listenToPicture(picture, showCaption);
    fill(canvas, picture.svg);
    fill(totals, make('span', { className: 'height' }, `height ${number(picture.height)}`),
      make('span', { className: 'width' }, `width ${number(picture.width)}`),
      make('span', {}, `work ${number(graph.nodes.filter((node) => node.operands).length)}`),
      !redraw && aside(describe(drawing.params)));
    showCaption();
  }

  /** @param {string} text */
  async function resize(text) {
    canvas.ariaBusy = 'true';
    try {
      const resized = await redraw?.(readParams(text));
      if (!resized) throw new Error('no determinant is stored at those sizes, and there is no program to build one');
      drawing = resized;
      fill(problem);
      showGraph();
    } catch (error) {
      fill(problem, errorBox(error));
    }
    canvas.ariaBusy = null;
  }

  // The bands span the canvas, whose width is known only once it is on the page, and changes with the window.
  let room = 0;
  new ResizeObserver(() => {
    if (canvas.offsetWidth === 0 || canvas.offsetWidth === room) return;
    room = canvas.offsetWidth;
    requestAnimationFrame(showGraph);
  }).observe(canvas);
  return make('div', { className: 'card graph' },
    make('div', { className: 'bar' }, totals,
      redraw && Object.keys(first.params).length > 0 && sizesForm(first.params, resize),
      toggle('balanced', false, (checked) => { balanced = checked; showGraph(); })),
    problem, canvas, caption);
}
