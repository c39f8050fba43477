// Formulas, and how far each can be trusted. They come from qdet.formulas(), which gives no bad fit.
import { make } from './dom.js';
import { aside, badge, errorBox, slot, table, waiting } from './parts.js';

/** @typedef {import('./site.js').Finding} Finding */
/** @typedef {import('./site.js').Formulas} Formulas */

/** @type {import('./site.js').Metric[]} */
export const METRICS = ['height', 'width', 'work'];

/** @type {(metric: import('./site.js').Metric, balanced: boolean) => import('./site.js').Measure} */
export const measureOf = (metric, balanced) => (balanced ? `balanced_${metric}` : metric);

/** Short groups such as "log n" are not broken across lines. @type {(finding?: Finding) => ?string} */
export const formulaOf = (finding) => finding?.formula?.replace(/(?<=[-+−₂≤<≥=]|log|for) | (?=[≤<≥=])/g, '\u00a0') ?? null;

/** @type {(finding: Finding) => string} */
export function standingOf({ verified, note }) {
  if (verified) return 'verified';
  if (note?.startsWith('only the order')) return 'order of growth';
  return /^holds at \d+ stored/.test(note ?? '') ? 'fits the stored sizes' : 'not verified';
}

/** A note says what a formula rests on, and after a semicolon what is left open. @param {Finding} [finding] */
export const caveatOf = (finding) => /; (.*)/s.exec(finding?.note ?? '')?.[1];

/** @type {(finding?: Finding) => HTMLElement} */
export const formulaCell = (finding) => make('div', {},
  finding?.formula
    ? [make('span', { className: 'formula' }, formulaOf(finding)), badge(standingOf(finding), finding.verified ? 'good' : 'plain')]
    : make('span', { className: 'muted' }, 'no formula'),
  finding?.note && aside(finding.note));

/** @type {(formulas: Formulas) => HTMLElement} */
export const formulaTable = (formulas) => table('Formulas', 'stacked formulas', ['measure', 'as written', 'balanced'],
  METRICS.map((metric) => [metric, formulaCell(formulas[metric]), formulaCell(formulas[`balanced_${metric}`])]));

/**
 * Draws the formulas of some algorithms: at once from their stored sizes, and again when verified.
 * @param {import('./site.js').Site} site
 * @param {string[]} names
 * @param {AbortSignal} signal
 * @param {(formulas: Formulas[]) => HTMLElement} draw
 */
export function verifiedFormulas(site, names, signal, draw) {
  const { element, load } = slot(signal);
  /** @param {boolean} verify */
  const ask = (verify) => Promise.all(names.map((name) => site.ask('formulas', { name, verify }, signal)));

  load(async () => {
    const first = draw(await ask(false));
    const checking = site.isLive && waiting('Building other sizes to verify them…');
    if (checking) {
      ask(true).then((formulas) => { first.replaceWith(draw(formulas)); checking.remove(); },
        (error) => checking.replaceWith(errorBox(error, aside('The formulas could not be verified.'))));
    }
    return make('div', {}, first, checking);
  });
  return element;
}
