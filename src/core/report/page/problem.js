// The page of one problem: its fastest algorithm on some processors, and the ranking by height.
import { notFound } from './algorithm.js';
import { fill, make } from './dom.js';
import { address, aside, badge, basisBadge, linkTo, remark, section, shareBar, slot, table, titleBar, toggle } from './parts.js';
import { chart, chartGrid } from './plots.js';
import { noteBoxes } from './warnings.js';
import { counted, describe, number } from './words.js';

/** @typedef {import('./dom.js').Child} Child */
/** @typedef {import('./site.js').RankingNote} RankingNote */
/** @typedef {import('./site.js').Timing} Timing */

/** A rival's name with its badges. @typedef {(name: string, disagrees: boolean) => Child} NameOf */

/** More lines than this cannot be told apart. qdet.report() has the same limit. */
const MAX_PLOTTED = 12;

/** @type {(notes: RankingNote[], name: string) => boolean} */
const disagrees = (notes, name) => notes.some((note) => note.kind === 'disagrees' && note.algorithm === name);

/** The hint about work names a function of SQL, whose answer is on this page. @type {(note: RankingNote) => RankingNote} */
const forThisPage = (note) =>
  (note.kind === 'work' ? { ...note, hint: '"Fastest", below, ranks by the time on so many processors.' } : note);

/** @type {(ranking: import('./site.js').Ranking, nameOf: NameOf) => HTMLElement} */
function rankingTable({ ranks, notes }, nameOf) {
  /** @type {(rank: ?number, height: ?number, points: ?number) => Child} */
  const round = (rank, height, points) =>
    [number(rank), rank !== null && aside(`Σ height ${number(height)} over ${counted(points ?? 0, 'size')}`)];
  return table('Ranking', 'stacked', ['algorithm', 'method', 'rank in its method', 'rank among the winners'],
    ranks.map((row) => [
      [nameOf(row.algorithm, disagrees(notes, row.algorithm)), row.left_out && aside(`left out: ${row.left_out}`)],
      row.method ?? '–', round(row.method_rank, row.method_height, row.method_points),
      round(row.rank, row.total_height, row.points)]));
}

/** What qdet.timings() gives for so many processors, from its rows for one. @type {(rows: Timing[], processors: number) => Timing[]} */
function timingsOn(rows, processors) {
  /** @type {(row: Timing) => number} */
  const timeOf = ({ height, work }) => Math.max(Number(height), Number(work) / processors);
  /** @type {(a: Timing, b: Timing) => number} */
  const order = (a, b) => timeOf(a) - timeOf(b) || Number(a.work) - Number(b.work) || Number(a.height) - Number(b.height);
  const timed = rows.filter(({ rank }) => rank !== null).sort(order);
  return [
    ...timed.map((row) => ({ ...row, steps: Math.ceil(timeOf(row)), rank: 1 + timed.findIndex((other) => order(other, row) === 0) })),
    ...rows.filter(({ rank }) => rank === null),
  ];
}

/** @type {(timings: Timing[], processors: number, nameOf: NameOf) => Child} */
function timingTable(timings, processors, nameOf) {
  const winners = timings.filter(({ rank }) => rank === 1);
  const honest = timings.find((row) => row.rank !== null && !row.disagrees);
  const most = Math.max(1, ...timings.map(({ steps }) => steps ?? 0));
  if (winners.length === 0) return remark('No size is stored to time them at.');
  return [
    make('p', { className: 'winner', role: 'status' },
      winners.map((row, i) => [i > 0 && ' and ', nameOf(row.algorithm, Boolean(row.disagrees))]),
      ` ${winners.length > 1 ? 'are' : 'is'} fastest on ${counted(processors, 'processor')}, `,
      make('span', { className: 'size' }, `at ${describe(winners[0].params ?? {})}.`),
      honest && honest.rank !== 1 && [' Of those that agree, it is ', nameOf(honest.algorithm, false), '.']),
    table('Timings', 'stacked timings', ['algorithm', 'steps', 'height D', 'work'], timings.map((row) => [
      [nameOf(row.algorithm, Boolean(row.disagrees)), row.rank === null && row.note && aside(row.note)],
      ...(row.steps === null ? [null, null, null]
        : [shareBar(row.steps / most, number(row.steps)), number(row.height), number(row.work)])])),
    remark(make('small', {}, 'The steps are the height, or the work over the processors if that is more.')),
  ];
}

/** @type {import('./site.js').Page} */
export async function problemPage({ site, place, signal }) {
  const problem = place.get('problem') ?? '';
  const rivals = (await site.ask('catalog', {}, signal)).algorithms.filter((rival) => rival.problem === problem);
  if (rivals.length === 0) return notFound(problem, 'problem');

  let balanced = place.has('balanced');
  const asked = place.get('processors') ?? '';
  let processors = /^[1-9]\d{0,8}$/.test(asked) ? Number(asked) : 16;
  const field = make('input', { type: 'number', min: '1', max: '999999999', required: true, value: String(processors) });
  const notes = make('div');
  const [timings, timingPlot, ranking, plots] = Array.from({ length: 4 }, () => slot(signal));
  /** @type {NameOf} */
  const nameOf = (name, isFlagged) => [linkTo(name), basisBadge(rivals.find((rival) => rival.name === name)?.basis),
    isFlagged && badge('disagrees', 'bad')];

  /** Does nothing until the timings have come. */
  let showTimings = () => {};

  function showAll() {
    const names = rivals.filter(({ basis }) => basis).sort((a, b) => b.determinants - a.determinants)
      .slice(0, MAX_PLOTTED).map(({ name }) => name);
    timings.load(async (own) => {
      const rows = await site.ask('timings', { problem, balanced }, own);
      const element = make('div');
      showTimings = () => fill(element, timingTable(timingsOn(rows, processors), processors, nameOf));
      showTimings();
      return element;
    });
    ranking.load(async (own) => {
      const answer = await site.ask('ranking', { problem, balanced }, own);
      fill(notes, noteBoxes(answer.notes.map(forThisPage)));
      return rankingTable(answer, nameOf);
    });
    timingPlot.load(async (own) => {
      const plot = await site.ask('timing_plot', { problem, balanced }, own);
      return plot && chart(plot);
    });
    plots.load(async (own) => (names.length === 0 ? remark('No size is stored.')
      : chartGrid((await site.ask('rival_plots', { names, balanced }, own)).map((svg) => chart(svg)))));
  }

  const remember = () => history.replaceState(null, '',
    address({ problem, processors: String(processors), ...(balanced && { balanced: '' }) }));
  field.oninput = () => {
    if (!field.checkValidity()) return;
    processors = field.valueAsNumber;
    remember();
    showTimings();
  };
  showAll();
  return [
    titleBar(make('h1', {}, problem), toggle('balanced', balanced, (checked) => { balanced = checked; remember(); showAll(); })),
    notes,
    make('section', {}, titleBar(make('h2', {}, 'Fastest'), make('label', {}, 'processors', field)),
      make('div', { className: 'plots' }, timings.element, timingPlot.element)),
    section('Least height', remark('With processors enough, the least height wins within each method. Only the winners ' +
      'are then ranked, on the sizes that they have in common.'), ranking.element),
    section('Plots', plots.element),
  ];
}
