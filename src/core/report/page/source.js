// Source text in colour, and the verdicts on its loops.
import { make } from './dom.js';
import { aside, badge, scrolling } from './parts.js';
import { percent } from './words.js';

/** @typedef {import('./dom.js').Child} Child */
/** @typedef {import('./site.js').Loop} Loop */

/** Colouring a longer text would make typing slow. */
const MAX_COLOURED_LENGTH = 150000;

/** A group's name is its class in the style sheet. The same does for a flowchart's JSON. */
const TOKENS = new RegExp([
  /(?<comment>\/\*[^]*?(?:\*\/|$)|\/\/.*)/,
  /(?<directive>#[ \t]*(?:pragma.*|\w+))/,
  /(?<literal>"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\b\d[\w.]*)/,
  /\b(?<keyword>break|case|continue|default|do|else|for|goto|if|return|sizeof|switch|while)\b/,
  /\b(?<type>bool|char|const|double|enum|float|int|long|restrict|short|size_t|static|struct|typedef|unsigned|void)\b/,
].map((pattern) => pattern.source).join('|'), 'g');

/** A text, and its class if it has a colour. @typedef {[string, string | undefined]} Piece */

/** The pieces of each line. @type {(source: string) => Piece[][]} */
export function colouredLines(source) {
  /** @type {Piece[][]} */
  const lines = [[]];
  /** @type {(text: string, className?: string) => void} */
  const add = (text, className) => text.split(/\r\n?|\n/).forEach((piece, i) => {
    if (i > 0) lines.push([]);
    if (piece) lines[lines.length - 1].push([piece, className]);
  });

  let done = 0;
  for (const token of source.length <= MAX_COLOURED_LENGTH ? source.matchAll(TOKENS) : []) {
    add(source.slice(done, token.index));
    add(token[0], Object.entries(token.groups ?? {}).find(([, text]) => text)?.[0]);
    done = token.index + token[0].length;
  }
  add(source.slice(done));
  return lines;
}

/** @type {(pieces: Piece[]) => HTMLElement} */
export const lineElement = (pieces) => make('span', { className: 'line' },
  make('span', {}, pieces.map(([text, className]) => (className ? make('span', { className }, text) : text)), '\n'));

/** With numbered lines. @type {(label: string, source: string) => HTMLElement} */
export const sourceListing = (label, source) => scrolling(label, make('pre', { className: 'code' },
  colouredLines(source.trimEnd()).map(lineElement)));

/** The verdict, and what is wrong with the loop's own pragma. @type {(loop: Loop) => Child} */
export const verdictBadges = ({ verdict, openmp }) => [
  badge(verdict, /parallel|reduction/.test(verdict) ? 'good' : verdict === 'wavefront' ? 'caution' : 'plain'),
  openmp === 'race' && badge('its pragma has a race', 'bad'),
  openmp === 'wrong' && badge('its pragma is wrong', 'bad'),
];

/** Each loop with its reason and pragma. @type {(loops: Loop[], placeOf: (loop: Loop) => Child) => HTMLElement} */
export const loopList = (loops, placeOf) => make('ul', { className: 'card loops' }, loops.map((loop) =>
  make('li', {},
    make('div', {}, placeOf(loop), verdictBadges(loop),
      aside([loop.function, loop.share !== null && `${percent(loop.share)} of the work`].filter(Boolean).join(' · '))),
    loop.reason && make('p', {}, loop.reason),
    loop.pragma && make('code', {}, loop.pragma))));
