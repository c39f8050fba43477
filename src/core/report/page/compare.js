// The page that compares two algorithms over the sizes that both have.
import { make } from './dom.js';
import { METRICS, formulaCell, measureOf, verifiedFormulas } from './formulas.js';
import { address, aside, basisBadge, figures, later, linkTo, noticeBox, remark, section, slot, table,
  toggle } from './parts.js';
import { chart, chartGrid } from './plots.js';
import { noteBoxes, notesAbout } from './warnings.js';
import { describe, groupBy, number, rounded } from './words.js';

/** @typedef {import('./dom.js').Child} Child */
/** @typedef {import('./site.js').Algorithm} Algorithm */

/** A and B at one size: height, width and work, each as a pair. @typedef {{params: string, values: number[][]}} CommonSize */

/** From this ratio of work on, the verdict comes with a warning, as that of qdet.compare() does. */
const MUCH_MORE_WORK = 3;

/** A trace may lack a balanced measure. @type {(a: Algorithm, b: Algorithm, balanced: boolean) => CommonSize[]} */
function commonSizes(a, b, balanced) {
  const ofB = new Map(b.sizes.map((size) => [size.params, size]));
  return a.sizes.flatMap((x) => {
    const values = METRICS.map((metric) => [x, ofB.get(x.params)].map((size) => size?.[measureOf(metric, balanced)] ?? NaN));
    return values.flat().some(Number.isNaN) ? [] : [{ params: x.params, values }];
  });
}

/** As qdet.label() has it. @type {(algorithm: Algorithm) => string} */
const labelOf = ({ name, basis }) => (basis && basis !== 'built' ? `${name} (${basis})` : name);

/** What the verdict leaves unsaid. @type {(pair: Algorithm[], deltaD: ?number, sizes: CommonSize[]) => Child} */
function cautions(pair, deltaD, sizes) {
  const lower = (deltaD ?? 0) < 0 ? 0 : 1;
  const [heaviest] = sizes.map(({ params, values }) => ({ params, ratio: values[2][lower] / Math.max(1, values[2][1 - lower]) }))
    .sort((x, y) => y.ratio - x.ratio);
  return [
    pair.every(({ problem }) => problem !== null) && pair[0].problem !== pair[1].problem &&
      noticeBox({ message: `they solve different problems: "${pair[0].problem}" and "${pair[1].problem}"` }),
    Boolean(deltaD) && heaviest.ratio >= MUCH_MORE_WORK && noticeBox({
      message: `"${pair[lower].name}" does ${rounded(heaviest.ratio)} times the work at ${describe(heaviest.params)}`,
      hint: 'It is the faster one only with processors enough.',
    }),
  ];
}

/** @type {(pair: Algorithm[], sizes: CommonSize[], verdicts: Record<string, string>) => Child} */
function verdictCard(pair, sizes, verdicts) {
  const [d, p, w] = METRICS.map((_, i) =>
    (sizes.length > 0 ? sizes.reduce((sum, { values }) => sum + values[i][0] - values[i][1], 0) : null));
  const verdict = verdicts[`${d === null ? '' : Math.sign(d)},${Math.sign(p ?? 0)}`]
    .replace(/\{[ab]\}/g, (gap) => labelOf(pair[gap === '{a}' ? 0 : 1]));
  return [make('div', { className: 'card verdict', role: 'status' }, make('p', {}, verdict),
    figures([['ΔD, height of A − B', number(d)], ['ΔP, width of A − B', number(p)], ['work of A − B', number(w)],
      ['common sizes', number(sizes.length)]])), cautions(pair, d, sizes)];
}

/** @type {(sizes: CommonSize[]) => HTMLElement} */
const differenceTable = (sizes) => table('Common sizes', 'numbers differences', ['size', 'ΔD', 'ΔP', 'Δ work'],
  sizes.map(({ params, values }) => [describe(params),
    ...values.map(([a, b]) => [number(a - b), aside(`${number(a)} −\u00a0${number(b)}`)])]));

/**
 * @param {import('./site.js').Site} site
 * @param {{names: string[], balanced: boolean, verdicts: Record<string, string>}} choice
 * @param {AbortSignal} signal
 */
async function comparison(site, { names, balanced, verdicts }, signal) {
  const pair = (await Promise.all(names.map((name) => site.ask('algorithm', { name }, signal)))).filter((one) => one !== null);
  if (pair.length < 2) return remark('One of them is no longer in the catalog.');

  const sizes = commonSizes(pair[0], pair[1], balanced);
  const measured = [...new Set(pair.filter(({ basis }) => basis).map(({ name }) => name))];
  return [
    verdictCard(pair, sizes, verdicts),
    later(signal, async () => noteBoxes((await notesAbout(site, pair, balanced, signal)).filter(({ kind }) => kind !== 'work'))),
    section('Formulas', verifiedFormulas(site, names, signal, (formulas) =>
      table('Formulas', 'stacked formulas', ['algorithm', ...METRICS], pair.map(({ name, basis }, i) =>
        [[linkTo(name), basisBadge(basis)], ...METRICS.map((metric) => formulaCell(formulas[i][measureOf(metric, balanced)]))])))),
    measured.length > 0 && section('Plots', later(signal, async () =>
      chartGrid((await site.ask('rival_plots', { names: measured, balanced }, signal)).map((svg) => chart(svg))))),
    sizes.length > 0 && section('Common sizes', differenceTable(sizes)),
  ];
}

/** @type {import('./site.js').Page} */
export async function comparePage({ site, place, signal }) {
  const { algorithms, verdicts } = await site.ask('catalog', {}, signal);
  if (algorithms.length === 0) return [make('h1', {}, 'Compare'), remark('The catalog is empty.')];

  /** @type {(one: import('./site.js').Summary) => import('./site.js').Summary | undefined} */
  const rivalOf = (one) => algorithms.find((other) => other !== one && other.problem === one.problem);
  const first = algorithms.find(({ name }) => name === place.get('compare')) ?? algorithms.find(rivalOf) ?? algorithms[0];
  const second = algorithms.find(({ name }) => name === place.get('to')) ?? rivalOf(first) ??
    algorithms.find((other) => other !== first) ?? first;
  const [a, b] = [first, second].map((chosen) => make('select', { onchange: showResult },
    groupBy(algorithms, ({ problem }) => problem).map(([problem, rivals]) =>
      make('optgroup', { label: problem ?? 'No problem given' }, rivals.map(({ name }) =>
        make('option', { value: name, selected: name === chosen.name }, name))))));
  let balanced = place.has('balanced');
  const result = slot(signal);

  function showResult() {
    result.load((own) => comparison(site, { names: [a.value, b.value], balanced, verdicts }, own));
    history.replaceState(null, '', address({ compare: a.value, to: b.value, ...(balanced && { balanced: '' }) }));
  }

  showResult();
  return [make('h1', {}, 'Compare'),
    make('div', { className: 'controls choices' }, make('label', {}, 'A', a), make('label', {}, 'B', b),
      toggle('balanced', balanced, (checked) => { balanced = checked; showResult(); })),
    result.element];
}
