// The pages of jobs, which follow their progress. The database shows a role its own jobs only.
import { fill, make } from '../../core/report/page/dom.js';
import { address, aside, badge, button, errorBox, figures, later, noticeBox, remark, scrolling, section, table,
  titleBar } from '../../core/report/page/parts.js';
import { chart, chartGrid } from '../../core/report/page/plots.js';
import { counted, number, percent } from '../../core/report/page/words.js';
import { pause, read } from './api.js';
import { announce, openForm } from './dialogs.js';
import { write } from './editing.js';
import { session } from './session.js';

/** @typedef {import('../../core/report/page/dom.js').Child} Child */

/**
 * @typedef {{id: number, kind: string, state: 'queued' | 'running' | 'done' | 'failed' | 'cancelled',
 *   progress: number, error: ?string, ranks: ?number, threads: ?number, compute_seconds: ?number,
 *   owner: string, submitted: string, may_cancel: boolean}} Job
 * @typedef {Job & {attempts: number, total_seconds: ?number, operations: ?number, executor: ?string,
 *   result_matrix: ?string, result: ?string, has_scaling: boolean}} JobDetails
 */

const POLL_SECONDS = 1;

/** The same as in the request "jobs". */
const MAX_JOBS = 200;

const STATE_TONES = /** @type {const} */ ({ queued: 'plain', running: 'caution', done: 'good', failed: 'bad', cancelled: 'plain' });

/**
 * Draws the answer to a request, and again whenever it changes, until the page is left.
 * @type {(name: string, body: object, signal: AbortSignal, draw: (result: any) => Child) => Promise<HTMLElement>}
 */
async function following(name, body, signal, draw) {
  const element = make('div');
  let shown = '';

  async function update() {
    const { result } = await read(name, body, signal);
    if (JSON.stringify(result) === shown) return;
    shown = JSON.stringify(result);

    // The keyboard keeps its place, and the table its scroll.
    const focused = element.contains(document.activeElement) && document.activeElement?.id;
    const top = element.querySelector('.scroll')?.scrollTop;
    fill(element, draw(result));
    element.querySelector('.scroll')?.scrollTo({ top });
    if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
  }

  async function poll() {
    for (await pause(POLL_SECONDS, signal); !signal.aborted; await pause(POLL_SECONDS, signal)) {
      if (!document.hidden) await update().catch((error) => { shown = ''; fill(element, errorBox(error)); });
    }
  }

  await update();
  poll();
  return element;
}

/** @type {(seconds: ?number) => string} */
function duration(seconds) {
  if (seconds === null) return '–';
  const [scale, unit] = seconds < 1e-3 ? [1e6, 'µs'] : seconds < 1 ? [1e3, 'ms'] : [1, 's'];
  return `${number(Number((scale * seconds).toPrecision(3)))} ${unit}`;
}

/** @type {(job: Job) => string} */
const coresOf = ({ ranks, threads }) => (ranks === null ? '–' : `${ranks} × ${threads}`);

/** @type {(job: Job) => Child} */
const stateOf = ({ state, progress }) => [badge(state, STATE_TONES[state]),
  state === 'running' && [' ', make('progress', { value: progress, ariaLabel: 'Progress' }), ` ${percent(progress)}`]];

/** @type {(job: Job) => Child} */
const cancelButton = ({ id, may_cancel: mayCancel }) => mayCancel && Object.assign(button('Cancel', () =>
  openForm({ title: `Stop job ${id}?`, verb: 'Stop it', className: 'danger' }, null, async (signal) => {
    const { result } = await write('cancel_job', { id }, signal);
    announce(result ? `Cancelled job ${id}.` : `Job ${id} had already ended.`);
  })), { id: `cancel-${id}`, ariaLabel: `Cancel job ${id}` });

/** @type {(jobs: Job[]) => Child} */
const jobTable = (jobs) => (jobs.length === 0
  ? make('p', { className: 'empty' }, session.user === null ? 'A job is seen only by its owner. Log in to see yours.'
    : 'You have no jobs. qdet.submit() and qdet.submit_kernel() queue them.')
  : [table('Jobs', 'stacked jobs', ['job', 'state', 'ranks × threads', 'computing', 'submitted', ''], jobs.map((job) => [
    [make('a', { id: `job-${job.id}`, href: address({ job: String(job.id) }) }, `${job.id}, ${job.kind}`), job.error && aside(job.error)],
    stateOf(job), coresOf(job), duration(job.compute_seconds), job.submitted, cancelButton(job)])),
  jobs.length === MAX_JOBS && remark(`These are the latest ${MAX_JOBS}.`)]);

/** @type {import('../../core/report/page/site.js').Page} */
export const jobsPage = async ({ signal }) => [make('h1', {}, 'Jobs'),
  remark('Work that the executor runs on many cores. This page follows its progress.'), await following('jobs', {}, signal, jobTable)];

/** @type {(job: ?JobDetails, signal: AbortSignal) => Child} */
const jobDetails = (job, signal) => (job === null ? remark('There is no such job, or it is not yours.') : [
  titleBar(make('p', {}, job.kind, stateOf(job)), cancelButton(job)),
  remark([`Submitted by ${job.owner}, ${job.submitted}`, counted(job.attempts, 'attempt'), job.executor,
    job.result_matrix && `result in the matrix "${job.result_matrix}"`].filter(Boolean).join(' · ')),
  job.error && noticeBox({ message: job.error }, 'error'),
  make('div', { className: 'card verdict' }, figures([['ranks × threads', coresOf(job)], ['computing', duration(job.compute_seconds)],
    ['in all', duration(job.total_seconds)], ['operations', number(job.operations)]])),
  job.result && section('Result', scrolling('Result', make('pre', {}, job.result))),
  job.has_scaling && section('Scaling', later(signal, async () => chartGrid(chart((await read('job_scaling', { id: job.id }, signal)).result)))),
]);

/** @type {import('../../core/report/page/site.js').Page} */
export async function jobPage({ place, signal }) {
  const id = Number(/^\d{1,15}$/.exec(place.get('job') ?? '')?.[0] ?? 0);
  return [make('h1', {}, `Job ${place.get('job')}`), await following('job', { id }, signal, (job) => jobDetails(job, signal))];
}
