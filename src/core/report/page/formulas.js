// Formulas, and how far each can be trusted. A fit that is no finding is never shown.
import { make } from './dom.js';
import { aside, badge, table } from './parts.js';

/** @typedef {import('./site.js').Fit} Fit */

/** @type {import('./site.js').Metric[]} */
export const METRICS = ['height', 'width', 'work'];

/** @type {(metric: import('./site.js').Metric, balanced: boolean) => import('./site.js').Measure} */
export const measureOf = (metric, balanced) => (balanced ? `balanced_${metric}` : metric);

/** The formula if it is a finding. A line may break only before a sign. @type {(fit?: Fit) => ?string} */
export function findingOf(fit) {
  const isFinding = fit?.verified || fit?.exact || fit?.note?.startsWith('exact for');
  return (isFinding && fit?.formula?.replace(/ (?![-+−])/g, '\u00a0')) || null;
}

/** @type {(fit?: Fit) => HTMLElement} */
export function formulaCell(fit) {
  const formula = findingOf(fit);
  return make('div', {},
    formula ? make('span', { className: 'formula' }, formula) : make('span', { className: 'muted' }, 'no formula'),
    formula && (fit?.verified ? badge('verified') : badge('not verified', 'plain')),
    fit?.note && aside(fit.note));
}

/** @type {(formulas: import('./site.js').Formulas) => HTMLElement} */
export const formulaTable = (formulas) => table('Formulas', 'stacked formulas', ['measure', 'as written', 'balanced'],
  METRICS.map((metric) => [metric, formulaCell(formulas[metric]), formulaCell(formulas[`balanced_${metric}`])]));
