// Requests to the server, which runs the statement of that name in src/web/requests.sql.

/** @typedef {import('../../core/report/page/site.js').Notice} Notice */
/** @typedef {{result: any, notices: Notice[]}} Reply */

/** The status is HTTP's, or 0 if the server did not answer. @typedef {Error & Notice & {status: number, sqlstate?: string, notices: Notice[]}} Failure */

/** Seconds between the tries of a read while the database is away or the server is busy. */
const RETRY_DELAYS = [0.3, 0.7, 1, 1, 2, 2, 3, 5, 5, 10];

/** Fires "away" with the count of reads that are waiting as its detail, and "expired" when a login has ended. */
export const serverEvents = new EventTarget();

let waitingReads = 0;

/** @type {(status: number, error: Notice, notices?: Notice[]) => Failure} */
const failure = (status, error, notices = []) => Object.assign(new Error(), error, { status, notices });

/** Sends it once. An abort cancels its statement. @type {(name: string, body: object, signal?: AbortSignal) => Promise<Reply>} */
export async function post(name, body, signal) {
  const response = await fetch(`api/${name}`, {
    method: 'POST', headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body), signal,
  }).catch(() => null);
  const reply = await response?.json().catch(() => null);
  signal?.throwIfAborted();

  if (!response) throw failure(0, { message: 'the server does not answer' });
  if (response.ok && reply) return { result: reply.result, notices: reply.notices ?? [] };
  if (response.status === 401 && name !== 'login') serverEvents.dispatchEvent(new Event('expired'));
  throw failure(response.status, reply?.error ?? { message: `the server answered with status ${response.status}` }, reply?.notices);
}

/** Ends early at an abort. @type {(seconds: number, signal?: AbortSignal) => Promise<void>} */
export const pause = (seconds, signal) => new Promise((resolve) => {
  const end = () => { signal?.removeEventListener('abort', end); resolve(); };
  signal?.addEventListener('abort', end);
  setTimeout(end, 1000 * seconds);
});

/** @param {number} change */
function countWaiting(change) {
  waitingReads += change;
  serverEvents.dispatchEvent(new CustomEvent('away', { detail: waitingReads }));
}

/**
 * A request that changes nothing, and so can be repeated: while the server is away, or as a visitor
 * if the login has ended.
 * @type {(name: string, body: object, signal?: AbortSignal) => Promise<Reply>}
 */
export async function read(name, body, signal) {
  let tries = 0;
  try {
    for (;;) {
      try {
        return await post(name, body, signal);
      } catch (error) {
        const { status } = /** @type {Failure} */ (error);
        if (![0, 401, 502, 503].includes(status) || tries === RETRY_DELAYS.length) throw error;
        if (tries++ === 0) countWaiting(1);
        await (status === 401 ? post('logout', {}, signal) : pause(RETRY_DELAYS[tries - 1], signal));
      }
    }
  } finally {
    if (tries > 0) countWaiting(-1);
  }
}
