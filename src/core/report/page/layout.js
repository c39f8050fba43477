// Where the nodes of a graph go. A node's row is its level, so only its place along the row is free.
//
// Each node is pulled to the mean of its neighbours, a row at a time: down the rows by the operands,
// and up by the users. Nodes that would then overlap move apart as a block, as little as they can:
//
//     wanted     a at 10, b at 14, c at 80, each 30 wide
//     placed     a at -3, b at 27, c at 80

/** @typedef {import('./site.js').Graph} Graph */

/**
 * A node or an output.
 * @typedef {{name: string, label: string, kind: 'input' | 'constant' | 'operation' | 'output', row: number,
 *   x: number, width: number, operands: Box[], users: Box[], node?: import('./site.js').GraphNode,
 *   guard?: Box, isCritical?: boolean}} Box
 */

export const BOX_HEIGHT = 22;
const MAX_LABEL_LENGTH = 14;
const BOX_GAP = 6;
const MAX_STRETCH = 1.9;
const SWEEPS = 4;

/** @type {(name: string, kind: Box['kind'], row: number) => Box} */
function newBox(name, kind, row) {
  const short = kind === 'constant' ? name.replace(/^(-?\d+\.\d{3})\d{2,}/, '$1…') : name;
  const label = short.length > MAX_LABEL_LENGTH ? `${short.slice(0, MAX_LABEL_LENGTH - 1)}…` : short;
  return { name, label, kind, row, x: 0, operands: [], users: [], width: Math.max(BOX_HEIGHT, 6.7 * label.length + 9) };
}

/** The nodes, and then the outputs on a row below them all. @type {(graph: Graph) => Box[]} */
function boxesOf({ nodes, outputs, path }) {
  /** @type {Box[]} */
  const boxes = [];
  /** @type {(box: Box, operands: number[]) => void} */
  function add(box, operands) {
    box.operands = operands.map((operand) => boxes[operand]);
    for (const operand of box.operands) operand.users.push(box);
    boxes.push(box);
  }

  for (const node of nodes) {
    const kind = node.operands ? 'operation' : node.input ? 'input' : 'constant';
    add({ ...newBox(node.name, kind, node.level), node }, node.operands ?? []);
  }
  for (const { name, value, guard } of outputs) {
    add({ ...newBox(name, 'output', path.length + 1), guard: guard === undefined ? undefined : boxes[guard] },
      guard === undefined ? [value] : [value, guard]);
  }
  for (const position of path) boxes[position].isCritical = true;
  return boxes;
}

/** Sorts a row by the places that its boxes want, and parts those that overlap. @param {Box[]} row */
function spread(row) {
  row.sort((a, b) => a.x - b.x);

  // Less the room that the boxes before it take, a box's place must not fall along the row.
  let taken = 0;
  const offsets = row.map(({ width }) => (taken += width + BOX_GAP) - (width + BOX_GAP) / 2);
  /** @type {{count: number, sum: number}[]} */
  const blocks = [];
  row.forEach(({ x }, i) => {
    const block = { count: 1, sum: x - offsets[i] };
    for (let last; (last = blocks.at(-1)) && last.sum / last.count > block.sum / block.count; blocks.pop()) {
      block.count += last.count;
      block.sum += last.sum;
    }
    blocks.push(block);
  });
  blocks.flatMap(({ count, sum }) => Array(count).fill(sum / count))
    .forEach((start, i) => { row[i].x = start + offsets[i]; });
}

/** A constant has users everywhere, and would only pull them together. @type {(box: Box, side: 'operands' | 'users') => Box[]} */
const pullsOn = (box, side) => box[side].filter(({ kind }) => kind !== 'constant');

/** @type {(rows: Box[][], side: 'operands' | 'users') => void} */
function sweep(rows, side) {
  for (const row of rows) {
    for (const box of row) {
      const pulls = pullsOn(box, side);
      if (pulls.length > 0) box.x = pulls.reduce((sum, { x }) => sum + x, 0) / pulls.length;
    }
    spread(row);
  }
}

/** Sweeps from one order of the leaves. The tangle is the sum of the squares of the edges' spans. @type {(graph: Graph, leavesOf: (boxes: Box[]) => Box[]) => {rows: Box[][], tangle: number}} */
function arrange(graph, leavesOf) {
  const boxes = boxesOf(graph);
  const rows = Array.from({ length: graph.path.length + 2 }, () => /** @type {Box[]} */ ([]));
  for (const box of boxes) rows[box.row].push(box);
  leavesOf(boxes).forEach((leaf, place) => { leaf.x = place; });

  sweep(rows, 'operands');
  for (let i = 0; i < SWEEPS; i++) {
    sweep([...rows].reverse(), 'users');
    sweep(rows, 'operands');
  }
  const spans = boxes.flatMap((box) => pullsOn(box, 'operands').map(({ x }) => x - box.x));
  return { rows, tangle: spans.reduce((sum, span) => sum + span * span, 0) };
}

/** The nodes are numbered depth first, so this order untangles a tree. @param {Box[]} boxes */
const leavesByFirstUse = (boxes) => [...new Set(boxes.flatMap((box) => box.operands).filter(({ row }) => row === 0))];

/** This one suits a stencil. @param {Box[]} boxes */
const leavesByName = (boxes) => boxes.filter(({ row }) => row === 0);

/**
 * The rows from level 0 to the outputs, each from left to right. They spread out if there is room.
 * @type {(graph: Graph, room: number) => {rows: Box[][], width: number}}
 */
export function layOut(graph, room) {
  const [{ rows }] = [leavesByName, leavesByFirstUse].map((order) => arrange(graph, order)).sort((a, b) => a.tangle - b.tangle);
  const boxes = rows.flat();
  const leftEnd = () => Math.min(...boxes.map(({ x, width }) => x - width / 2));
  const extent = () => Math.max(...boxes.map(({ x, width }) => x + width / 2)) - leftEnd();
  if (boxes.length === 0) return { rows, width: 0 };

  const stretch = Math.min(Math.max(room / extent(), 1), MAX_STRETCH);
  for (const box of boxes) box.x *= stretch;
  const left = leftEnd();
  for (const box of boxes) box.x -= left;
  return { rows, width: extent() };
}
