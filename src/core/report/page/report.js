// Starts the report, which answers the pages' questions from the data that qdet.report() put in its file.
import { make, part, saveFile } from './dom.js';
import { aside, button, remark } from './parts.js';
import { CATALOG_ROUTES, startSite } from './router.js';
import { unpack } from './unpack.js';
import { describe } from './words.js';

/** @typedef {import('./site.js').Questions} Questions */

/**
 * @typedef {{algorithm: import('./site.js').Algorithm, analysis: import('./site.js').Analysis,
 *   drawing: ?import('./site.js').Drawing}} StoredAlgorithm
 * @typedef {{problem: string, balanced: boolean, ranking: import('./site.js').Ranking, plots: string[],
 *   timing_plot: ?string, timings: import('./site.js').Timing[]}} StoredProblem
 * @typedef {{database: string, made: string, max_download: number, max_total: number,
 *   catalog: Questions['catalog'][1], highlights: Questions['highlights'][1], algorithms: StoredAlgorithm[],
 *   problems: StoredProblem[], traces: import('./site.js').Trace[], texts: ?Record<number, string>}} ReportData
 */

const { packed, ...plain } = JSON.parse(/** @type {HTMLTemplateElement} */ (part('#data')).content.textContent ?? '');

/** @type {ReportData} */
const data = { ...plain, ...JSON.parse(unpack(packed)) };
const stored = new Map(data.algorithms.map((entry) => [entry.algorithm.name, entry]));

/** @type {(name: string) => StoredAlgorithm} */
const storedAlgorithm = (name) => /** @type {StoredAlgorithm} */ (stored.get(name));

/** @type {(question: {problem: ?string, balanced: boolean}) => StoredProblem} */
const storedProblem = ({ problem, balanced }) =>
  /** @type {StoredProblem} */ (data.problems.find((entry) => entry.problem === problem && entry.balanced === balanced));

/** The file holds a problem's rivals in one plot, and any others each in its own. @param {Questions['rival_plots'][0]} question */
function storedPlots({ names, balanced }) {
  const [{ problem }, ...others] = names.map((name) => storedAlgorithm(name).algorithm);
  return problem !== null && others.every((other) => other.problem === problem)
    ? storedProblem({ problem, balanced }).plots
    : [0, 1, 2].flatMap((metric) => names.flatMap((name) => storedAlgorithm(name).analysis.plots[metric] ?? []));
}

/** @type {{[Name in keyof Questions]: (question: Questions[Name][0]) => Questions[Name][1]}} */
const answers = {
  catalog: () => data.catalog,
  highlights: () => data.highlights,
  algorithm: ({ name }) => stored.get(name)?.algorithm ?? null,
  plots: ({ name }) => storedAlgorithm(name).analysis,
  formulas: ({ name }) => storedAlgorithm(name).analysis.formulas,
  heights: ({ names }) => Object.fromEntries(names.map((name) => [name, storedAlgorithm(name).analysis.formulas])),
  drawing: ({ name }) => storedAlgorithm(name).drawing,
  ranking: (question) => storedProblem(question).ranking,
  timings: (question) => storedProblem(question).timings,
  timing_plot: (question) => storedProblem(question).timing_plot,
  rival_plots: storedPlots,
  traces: ({ name }) => data.traces.filter(({ algorithm }) => name === undefined || algorithm === name),
  trace: ({ name, params, rank }) =>
    data.traces.find((trace) => trace.algorithm === name && trace.params === params && trace.rank === rank) ?? null,
};

/** @type {(count: number) => string} */
const bytes = (count) => (count >= 1e6 ? `${count / 1e6} MB` : `${count / 1e3} kB`);

part('footer').prepend(`Made by qdet from the database ${data.database}, ${data.made}. `);
startSite({
  title: 'qdet report',
  isLive: false,
  ask: async (name, question) => answers[name](question),
  sizeActions: ({ name }, { id, params }) => {
    const text = data.texts?.[id ?? -1];
    return text === undefined ? aside(`id\u00a0${id}`)
      : Object.assign(button('Download', () => saveFile(`${name} ${describe(params)}.txt`, text)),
        { ariaLabel: `Download ${describe(params)}` });
  },
  underSizes: ({ determinants }) => determinants > 0 && remark(
    `This file holds determinants of up to ${bytes(data.max_download)} each, and ${bytes(data.max_total)} in all. ` +
    'For another, run ', make('code', {}, 'SELECT determinant FROM qdet.determinants WHERE id = …')),
}, CATALOG_ROUTES.filter(({ key }) => key !== 'traces' || data.traces.length > 0));
