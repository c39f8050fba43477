// The parts that pages are made of.
import { fill, make } from './dom.js';
import { sentence } from './words.js';

/** @typedef {import('./dom.js').Child} Child */
/** @typedef {import('./site.js').Notice} Notice */

/** @type {(place: Record<string, string>) => string} */
export const address = (place) => `#${new URLSearchParams(place)}`.replace(/=(?=&|$)/g, '');

/** @type {(name: string) => HTMLElement} */
export const linkTo = (name) => make('a', { href: address({ algorithm: name }) }, name || '(no name)');

/** @type {(...children: Child[]) => HTMLElement} */
export const remark = (...children) => make('p', { className: 'muted' }, children);

/** A second line, in small type. @type {(...children: Child[]) => HTMLElement} */
export const aside = (...children) => make('small', { className: 'muted' }, children);

/** @type {(text: string, tone?: 'good' | 'caution' | 'bad' | 'plain' | 'critical') => HTMLElement} */
export const badge = (text, tone = 'good') => make('span', { className: `badge ${tone}` }, text);

/** Traces are marked wherever their measures are shown. @type {(basis?: ?string) => Child} */
export const basisBadge = (basis) => basis && basis !== 'built' && badge(basis, 'caution');

/** @type {(text: string, onclick: () => void, className?: string) => HTMLButtonElement} */
export const button = (text, onclick, className = '') => make('button', { type: 'button', onclick, className }, text);

/** A checkbox that looks like a switch. @type {(text: string, checked: boolean, onchange: (checked: boolean) => void) => HTMLElement} */
export function toggle(text, checked, onchange) {
  const box = make('input', { type: 'checkbox', role: 'switch', checked, onchange: () => onchange(box.checked) });
  return make('label', {}, box, text);
}

/** A title, with badges beside it and controls at the far end. @type {(title: Child, ...controls: Child[]) => HTMLElement} */
export const titleBar = (title, ...controls) =>
  make('div', { className: 'title-bar' }, title, make('div', { className: 'controls' }, controls));

/** @type {(title: string, ...children: Child[]) => HTMLElement} */
export const section = (title, ...children) => make('section', {}, make('h2', {}, title), children);

/** A box that scrolls, also by keyboard. @type {(label: string, content: Child) => HTMLElement} */
export const scrolling = (label, content) =>
  make('div', { className: 'scroll', tabIndex: 0, role: 'region', ariaLabel: label }, content);

/**
 * With the class "stacked", a narrow screen shows each row as a block, with the heads as labels.
 * @type {(label: string, className: string, head: string[], rows: Child[][]) => HTMLElement}
 */
export function table(label, className, head, rows) {
  /** @type {(content: Child, column: number) => HTMLElement} */
  function cell(content, column) {
    const element = make('td', {}, content);
    element.dataset.label = head[column];
    return element;
  }
  return scrolling(label, make('table', { className },
    make('thead', {}, make('tr', {}, head.map((name) => make(name ? 'th' : 'td', { scope: 'col' }, name)))),
    make('tbody', {}, rows.map((row) => make('tr', {}, row.map(cell))))));
}

/** Large numbers under their names. @type {(figures: [string, Child][]) => HTMLElement} */
export const figures = (list) => make('dl', {}, list.map(([term, value]) =>
  make('div', {}, make('dt', {}, term), make('dd', {}, value))));

/** Content over a bar that shows a share of 0 to 1. @type {(share: number, ...children: Child[]) => HTMLElement} */
export function shareBar(share, ...children) {
  const element = make('div', { className: 'share' }, children);
  element.style.setProperty('--share', `${100 * share}%`);
  return element;
}

/** @type {(notice: Notice, className?: string, ...children: Child[]) => HTMLElement} */
export const noticeBox = ({ message, detail, hint }, className = '', ...children) =>
  make('div', { className: `notice ${className}` }, make('p', {}, sentence(message)),
    detail && (detail.includes('\n') ? make('pre', {}, detail.replace(/^The \w+ reads:\n/, '')) : aside(detail)),
    hint && aside(hint), children);

/** Whatever was thrown. @type {(error: unknown, ...children: Child[]) => HTMLElement} */
export const errorBox = (error, ...children) =>
  Object.assign(noticeBox(/** @type {Notice} */ (error), 'error', children), { role: 'alert' });

/** @type {(text: string) => HTMLElement} */
export const waiting = (text) => make('p', { className: 'waiting muted' }, text);

/**
 * A box whose content takes time. Each load ends the one before, as does leaving the page. The old
 * content stays until the new has come, and a failure offers another try.
 * @param {AbortSignal} pageSignal
 */
export function slot(pageSignal) {
  const element = make('div', { className: 'slot' }, waiting('Loading…'));
  let loading = new AbortController();
  pageSignal.addEventListener('abort', () => loading.abort());

  /** @param {(signal: AbortSignal) => Promise<Child>} draw */
  async function load(draw) {
    loading.abort();
    const { signal } = loading = new AbortController();
    element.ariaBusy = 'true';
    const content = await draw(signal).catch((error) => errorBox(error, button('Try again', () => load(draw))));
    if (signal.aborted) return;
    element.ariaBusy = null;
    fill(element, content);
  }
  return { element, load };
}

/** A slot that is loaded once. @type {(pageSignal: AbortSignal, draw: (signal: AbortSignal) => Promise<Child>) => HTMLElement} */
export function later(pageSignal, draw) {
  const { element, load } = slot(pageSignal);
  load(draw);
  return element;
}
