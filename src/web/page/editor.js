// An editor of source: a plain text area, transparent, over a coloured copy that carries the marks.
import { fill, make } from '../../core/report/page/dom.js';
import { colouredLines } from '../../core/report/page/source.js';
import { sentence } from '../../core/report/page/words.js';
import { lineFinder, placeOfError } from './places.js';

/** @typedef {import('../../core/report/page/site.js').Place} Place */

/** Past this many lines the copy would make typing slow, so the text area shows alone. */
const MAX_COPIED_LINES = 5000;

export class Editor {
  #copy = make('pre', { className: 'code', ariaHidden: 'true' });
  #area = make('textarea', { spellcheck: false, wrap: 'off', autocapitalize: 'none' });
  #lineOf = lineFinder('');
  element = make('div', { className: 'editor' }, make('div', {}, this.#copy, this.#area));

  /** Tab is left to move the focus. @param {string} label @param {() => void} [onEdit] */
  constructor(label, onEdit) {
    this.#area.ariaLabel = label;
    this.#area.placeholder = 'Paste a C function or a flowchart, or drop a file here.';
    this.#area.oninput = () => { this.clearMarks(); onEdit?.(); };

    // The frame does the scrolling, but the area scrolls itself before the copy has grown.
    this.#area.onscroll = () => { if (this.#copy.firstChild) this.#area.scrollTo(0, 0); };
  }

  get text() { return this.#area.value; }

  set text(text) {
    this.#area.value = text;
    this.#area.setSelectionRange(0, 0);
    this.clearMarks();
    this.element.scrollTo(0, 0);
  }

  clearMarks() {
    const lines = colouredLines(this.text);
    const isPlain = lines.length > MAX_COPIED_LINES;
    this.element.classList.toggle('plain', isPlain);
    fill(this.#copy, !isPlain && lines.map((pieces) => make('span', { className: 'line' }, make('span', {}, pieces))));
    this.#lineOf = lineFinder(this.text);
  }

  /** @param {?Place} place */
  #copyOf(place) { return place ? this.#copy.children[(this.#lineOf(place) ?? 0) - 1] : undefined; }

  /** Gives a line a class, and labels at its end. @type {(place: Place, className: string, labels: import('../../core/report/page/dom.js').Child) => void} */
  mark(place, className, labels) {
    const line = this.#copyOf(place);
    if (!line) return;
    line.classList.add(className);
    const marks = line.querySelector('.marks') ?? line.appendChild(make('span', { className: 'marks' }));
    fill(marks, [...marks.children], labels);
  }

  /** Scrolls the editor, and not the page, to a line that is out of sight. @param {Element} [line] */
  #reveal(line) {
    if (!line) return;
    const [inner, outer] = [line, this.element].map((element) => element.getBoundingClientRect());
    if (inner.top < outer.top || inner.bottom > outer.bottom - 40) this.element.scrollTop += inner.top - outer.top - outer.height / 3;
  }

  /** Lights one line, or none. @param {?Place} place */
  point(place) {
    this.#copy.querySelector('.pointed')?.classList.remove('pointed');
    this.#copyOf(place)?.classList.add('pointed');
    this.#reveal(this.#copyOf(place));
  }

  /** Puts the caret there. @param {Place & {column?: number}} place */
  goTo(place) {
    const line = this.#lineOf(place);
    if (line === undefined) return;
    const lines = this.text.split('\n', line);
    const before = [...lines.pop() ?? ''].slice(0, (place.column ?? 1) - 1).join('');
    const offset = lines.reduce((sum, text) => sum + text.length + 1, before.length);
    this.#area.setSelectionRange(offset, offset);
    this.#area.focus({ preventScroll: true });
    this.point(place);
    this.#copyOf(place)?.scrollIntoView({ block: 'nearest' });
  }

  /** Shows an error under its line, if it names one. @param {unknown} error */
  markError(error) {
    const line = this.#copyOf(placeOfError(error));
    line?.classList.add('faulty');
    line?.append(make('span', { className: 'fault' }, sentence(/** @type {Error} */ (error).message)));
    this.#reveal(line);
  }
}
