// The page of one algorithm: formulas, graph, plots, determinants, traces and source.
import { fill, make } from './dom.js';
import { formulaTable, verifiedFormulas } from './formulas.js';
import { graphView } from './graph.js';
import { address, aside, basisBadge, errorBox, later, remark, section, table, titleBar } from './parts.js';
import { chart, chartGrid } from './plots.js';
import { sourceListing } from './source.js';
import { TRACE_CAVEAT, traceTable } from './traces.js';
import { noteBoxes, notesAbout } from './warnings.js';
import { describe, number } from './words.js';

/** @typedef {import('./site.js').Algorithm} Algorithm */
/** @typedef {import('./site.js').Visit} Visit */

/** @type {[keyof Omit<import('./site.js').Size, 'params'>, string][]} */
const SIZE_COLUMNS = [['height', 'height D'], ['width', 'width P'], ['work', 'work'],
  ['balanced_height', 'balanced D'], ['balanced_width', 'balanced P'], ['balanced_work', 'balanced work'],
  ['terms', 'terms'], ['pairs', 'pairs']];

/** @type {(site: import('./site.js').Site, algorithm: Algorithm) => HTMLElement} */
const sizeTable = (site, algorithm) =>
  table('Determinants', 'numbers stacked sizes', ['size', ...SIZE_COLUMNS.map(([, head]) => head), ''],
    algorithm.sizes.map((size) => [describe(size.params), ...SIZE_COLUMNS.map(([column]) => number(size[column])),
      site.sizeActions(algorithm, size)]));

/** @type {(visit: Visit, name: string) => HTMLElement} */
const graphSection = ({ site, signal }, name) => section('Graph', later(signal, async () =>
  graphView(await site.ask('drawing', { name }, signal),
    { redraw: site.isLive ? (params) => site.ask('drawing', { name, params }, signal) : undefined })));

/** Its formulas, and its plots. @type {(visit: Visit, name: string) => HTMLElement[]} */
function analysisSections({ site, signal }, name) {
  const formulas = verifiedFormulas(site, [name], signal, ([found]) => formulaTable(found));
  const plots = later(signal, async () => {
    const analysis = await site.ask('plots', { name }, signal);
    return chartGrid(analysis.plots.map((svg) => chart(svg)),
      analysis.profile && chart(analysis.profile.plot, `The levels as written, at ${describe(analysis.profile.params)}`));
  });
  return [section('Formulas', formulas), section('Plots', plots)];
}

/** Whoever hands in a wrong one learns it here. Most have none, so nothing says "Loading". @type {(visit: Visit, algorithm: Algorithm) => HTMLElement} */
function disagreement({ site, signal }, algorithm) {
  const element = make('div');
  notesAbout(site, [algorithm], false, signal).then(
    (notes) => fill(element, noteBoxes(notes.filter(({ kind }) => kind === 'disagrees'))),
    (error) => fill(element, errorBox(error, aside('It was not tested against its rivals.'))));
  return element;
}

/** @type {(title: string, what: string) => import('./dom.js').Child} */
export const notFound = (title, what) => [make('h1', {}, title),
  remark(`The catalog has no such ${what}. `, make('a', { href: address({ algorithms: '' }) }, 'See what it has.'))];

/** @type {import('./site.js').Page} */
export async function algorithmPage(visit) {
  const { site, place, signal } = visit;
  const name = place.get('algorithm') ?? '';
  const algorithm = await site.ask('algorithm', { name }, signal);
  if (!algorithm) return notFound(name, 'algorithm');

  const { description, problem, method, source, basis, determinants, traces, author } = algorithm;
  const [formulas, plots] = basis ? analysisSections(visit, name) : [];
  const facts = [problem !== null && make('a', { href: address({ problem }) }, problem), method, author && `by ${author}`,
    make('a', { href: address({ compare: name }) }, 'Compare')].filter(Boolean);
  return [
    titleBar([make('h1', {}, name), basisBadge(basis)], site.algorithmActions?.(algorithm)),
    description && make('p', {}, description),
    remark(facts.map((fact, i) => [i > 0 && ' · ', fact])),
    basis && basis !== 'built' && make('p', {}, aside(TRACE_CAVEAT)),
    determinants > 0 && disagreement(visit, algorithm),
    formulas, determinants > 0 && graphSection(visit, name), plots,
    section('Determinants', determinants > 0 ? sizeTable(site, algorithm) : remark('None is stored.'),
      site.underSizes(algorithm)),
    traces > 0 && section('Traces', later(signal, async () => traceTable(await site.ask('traces', { name }, signal)))),
    section('Source', source === null ? remark('It has no program.') : sourceListing('Source', source)),
  ];
}
