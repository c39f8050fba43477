// An editor of source: a plain text area, transparent, over a coloured copy that carries the marks.
import { fill, make } from '../../core/report/page/dom.js';
import { colouredLines, lineElement } from '../../core/report/page/source.js';
import { sentence } from '../../core/report/page/words.js';
import { lineFinder, placeOfError } from './places.js';

/** @typedef {import('../../core/report/page/site.js').Place} Place */

/** Past this many lines the copy would make typing slow, so the text area shows alone. */
const MAX_COPIED_LINES = 5000;

export class Editor {
  #copy = make('pre', { className: 'code', ariaHidden: 'true' });
  #area = make('textarea', { spellcheck: false, wrap: 'off', autocapitalize: 'none' });
  #drawn = /** @type {string[]} */ ([]);
  #lineOf = /** @type {?ReturnType<typeof lineFinder>} */ (null);
  element = make('div', { className: 'editor' }, make('div', {}, this.#copy, this.#area));

  /** Tab is left to move the focus. @param {string} label @param {() => void} [onEdit] */
  constructor(label, onEdit) {
    this.#area.ariaLabel = label;
    this.#area.placeholder = 'Paste a C function or a flowchart, or drop a file here.';
    this.#area.oninput = () => { this.clearMarks(); this.#updateCopy(); onEdit?.(); };

    // The frame does the scrolling, but the area scrolls itself before the copy has grown.
    this.#area.onscroll = () => { if (this.#copy.firstChild) this.#area.scrollTo(0, 0); };
  }

  get text() { return this.#area.value; }

  set text(text) {
    this.#area.value = text;
    this.#area.setSelectionRange(0, 0);
    this.clearMarks();
    this.#updateCopy();
    this.element.scrollTo(0, 0);
  }

  /** Redraws only the lines between the first and the last that differ, so typing stays quick. */
  #updateCopy() {
    const all = colouredLines(this.text);
    const lines = all.length > MAX_COPIED_LINES ? [] : all;
    const [before, after] = [this.#drawn, lines.map(String)];
    const most = Math.min(before.length, after.length);
    let [head, tail] = [0, 0];
    while (head < most && before[head] === after[head]) head++;
    while (head + tail < most && before.at(-1 - tail) === after.at(-1 - tail)) tail++;

    // A line's element is reused, since a new one has the browser restyle all the others.
    const old = [...this.#copy.children].slice(head, before.length - tail);
    const fresh = lines.slice(head, after.length - tail).map(lineElement);
    const next = this.#copy.children[before.length - tail] ?? null;
    old.forEach((element, i) => (fresh[i] ? fill(element, fresh[i].firstChild) : element.remove()));
    for (const element of fresh.slice(old.length)) this.#copy.insertBefore(element, next);
    this.#drawn = after;
    this.#lineOf = null;
    this.element.classList.toggle('plain', lines !== all);
  }

  clearMarks() {
    for (const label of this.#copy.querySelectorAll('.marks, .fault')) label.remove();
    for (const line of this.#copy.querySelectorAll('.line:not([class=line])')) line.className = 'line';
  }

  /** @param {Place} place */
  #numberOf(place) { return (this.#lineOf ??= lineFinder(this.text))(place); }

  /** @param {?Place} place */
  #copyOf(place) { return place ? this.#copy.children[(this.#numberOf(place) ?? 0) - 1] : undefined; }

  /** Gives a line a class, and labels at its end. @type {(place: Place, className: string, labels: import('../../core/report/page/dom.js').Child) => void} */
  mark(place, className, labels) {
    const line = this.#copyOf(place);
    if (!line) return;
    line.classList.add(className);
    const marks = line.querySelector('.marks') ?? line.appendChild(make('span', { className: 'marks' }));
    fill(marks, [...marks.children], labels);
  }

  /** How far below the editor's top a line is, in heights of the editor. @param {Element} line */
  #depthOf(line) {
    return (line.getBoundingClientRect().top - this.element.getBoundingClientRect().top) / this.element.clientHeight;
  }

  /** Scrolls the editor, and not the page, to the first of some lines unless one is in sight. @param {...(Element | undefined)} lines */
  #reveal(...lines) {
    const depths = lines.flatMap((line) => (line ? this.#depthOf(line) : []));
    if (depths.length > 0 && !depths.some((depth) => depth >= 0 && depth < 0.88)) {
      this.element.scrollTop += (depths[0] - 0.3) * this.element.clientHeight;
    }
  }

  revealMarks() { this.#reveal(...this.#copy.querySelectorAll('.line:has(.marks)')); }

  /** Lights one line, or none. @param {?Place} place */
  point(place) {
    this.#copy.querySelector('.pointed')?.classList.remove('pointed');
    this.#copyOf(place)?.classList.add('pointed');
    this.#reveal(this.#copyOf(place));
  }

  /** Puts the caret there. @param {Place & {column?: number}} place */
  goTo(place) {
    const line = this.#numberOf(place);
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
