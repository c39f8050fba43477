// The pages of traces: what runs of compiled programs measured.
import { notFound } from './algorithm.js';
import { make } from './dom.js';
import { address, aside, badge, figures, linkTo, noticeBox, remark, section, shareBar, table, titleBar } from './parts.js';
import { chart, chartGrid } from './plots.js';
import { loopList } from './source.js';
import { describe, describePlace, number, percent, rounded } from './words.js';

/** @typedef {import('./site.js').TraceSummary} TraceSummary */

export const TRACE_CAVEAT = 'A trace counts every operation of one run, on one input. Unlike a determinant, it ' +
  'shares no repeated operation and drops no unused one.';

/** @type {(trace: TraceSummary) => HTMLElement} */
const traceBadge = ({ finished, whole }) =>
  (finished ? badge(whole ? 'traced' : 'traced in part', 'caution') : badge('traced, cut short', 'bad'));

/** @type {(trace: TraceSummary) => string} */
const describeRun = ({ params, rank, ranks }) => describe(params) + (ranks > 1 ? `, process ${rank} of ${ranks}` : '');

/** @type {(traces: TraceSummary[]) => HTMLElement} */
export const traceTable = (traces) => table('Traces', 'numbers stacked',
  ['run', 'height D', 'width P', 'work', 'balanced D', 'made'], traces.map((trace) => [
    [make('a', { href: address({ trace: trace.algorithm, params: trace.params, rank: String(trace.rank) }) },
      `${trace.algorithm}, ${describeRun(trace)}`), traceBadge(trace)],
    ...[trace.height, trace.width, trace.work, trace.balanced_height].map(number), trace.traced_at]));

/** @type {import('./site.js').Page} */
export async function tracesPage({ site, signal }) {
  const traces = await site.ask('traces', {}, signal);
  return [make('h1', {}, 'Traces'), remark(TRACE_CAVEAT), traces.length > 0 ? traceTable(traces)
    : make('p', { className: 'empty' }, 'None is stored. ', make('code', {}, 'qdet trace --save NAME'), ' stores one.')];
}

/** @type {import('./site.js').Page} */
export async function tracePage({ site, place, signal }) {
  const name = place.get('trace') ?? '';
  const trace = await site.ask('trace', { name, params: place.get('params') ?? '{}', rank: Number(place.get('rank')) }, signal);
  if (!trace) return notFound(name, 'trace');

  const { height, width, work, command, region, loops, lines } = trace;
  return [
    titleBar([make('h1', {}, `${name}, ${describeRun(trace)}`), traceBadge(trace)]),
    remark(linkTo(name), ` · ${trace.traced_at}`, region && ` · region ${region}`, command && [' · ', make('code', {}, command)]),
    make('p', {}, aside(TRACE_CAVEAT)),
    trace.notices.map((message) => noticeBox({ message })),
    make('div', { className: 'card verdict' }, figures([['height D', number(height)], ['width P', number(width)],
      ['work', number(work)], ['parallelism', height > 0 ? rounded(work / height) : '–'],
      ['balanced height', number(trace.balanced_height)]])),
    trace.plot && section('Levels', chartGrid(chart(trace.plot))),
    loops.length > 0 && section('Loops', loopList(loops, (loop) => make('strong', {}, describePlace(loop)))),
    lines.length > 0 && section('Busiest lines', table('Busiest lines', 'stacked lines', ['place', 'work', 'critical path', 'source'],
      lines.map((line) => [describePlace(line), shareBar(line.operations / work, number(line.operations)),
        line.critical_share !== null && shareBar(line.critical_share, percent(line.critical_share)),
        make('code', {}, line.source?.trim())]))),
  ];
}
