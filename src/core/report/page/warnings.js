// What the ranking of a problem says against its rivals, such as that one disagrees with the others.
import { noticeBox } from './parts.js';

/** @typedef {import('./dom.js').Child} Child */
/** @typedef {import('./site.js').RankingNote} RankingNote */

/** @type {(notes: RankingNote[]) => Child} */
export const noteBoxes = (notes) => notes.map((note) => noticeBox(note, note.kind === 'disagrees' ? 'error' : ''));

/**
 * The notes about these algorithms, and those about all the rivals of their problems.
 * @param {import('./site.js').Site} site
 * @param {import('./site.js').Summary[]} algorithms
 * @param {boolean} balanced
 * @param {AbortSignal} signal
 */
export async function notesAbout(site, algorithms, balanced, signal) {
  const problems = [...new Set(algorithms.flatMap(({ problem }) => problem ?? []))];
  const rankings = await Promise.all(problems.map((problem) => site.ask('ranking', { problem, balanced }, signal)));
  return rankings.flatMap(({ notes }) => notes)
    .filter(({ algorithm }) => algorithm === null || algorithms.some(({ name }) => name === algorithm));
}
