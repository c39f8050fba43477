// One run of the workbench: a request for each step, and each result shown as it comes.
import { fill, make } from '../../core/report/page/dom.js';
import { graphView } from '../../core/report/page/graph.js';
import { readParams } from '../../core/report/page/params.js';
import { button, errorBox, noticeBox, remark, section, slot, titleBar, toggle, waiting } from '../../core/report/page/parts.js';
import { chart, chartGrid } from '../../core/report/page/plots.js';
import { describePlace } from '../../core/report/page/words.js';
import { read } from './api.js';
import { forWorkbench, loopSection, markSource, measureTiles, parallelProgram, pathSection, subjectOf } from './findings.js';
import { placeOfError } from './places.js';

/** @typedef {import('../../core/report/page/dom.js').Child} Child */
/** @typedef {import('./findings.js').Findings} Findings */

/**
 * @typedef {object} Run
 * @property {{source: string, sizes: string, entry: ?string, branches: ?string}} input
 * @property {import('./editor.js').Editor} editor
 * @property {HTMLElement} results
 * @property {AbortSignal} signal cancels it
 * @property {(doing: string, share: number) => void} onProgress
 * @property {(entry: string) => void} onEntry the visitor chose another function
 * @property {(findings: Findings) => void} onFindings
 */

/** @typedef {{doing: string, element: HTMLElement, draw: () => Promise<Child>}} Step */

/** @type {(doing: string, draw: Step['draw']) => Step} */
const newStep = (doing, draw) => ({ doing, draw, element: make('div', {}, waiting(`${doing}…`)) });

/** An error, with the way to its line and the notices that came before it. @type {(run: Run, error: unknown) => Child} */
function failureOf({ editor }, error) {
  const place = placeOfError(error);
  const failed = /** @type {import('./api.js').Failure} */ (error);
  const [own, ...notices] = [failed, ...failed.notices ?? []]
    .map(({ message, detail, hint }) => ({ message, detail, hint: hint && forWorkbench(hint) }));
  return [errorBox(own, place && button(`Go to ${describePlace(place)}`, () => editor.goTo(place))),
    notices.map((notice) => noticeBox(notice))];
}

/** The step, and its section with a switch that asks for the program again. @type {(run: Run, entry: string, given: object) => [Step, HTMLElement]} */
function parallelStep({ input, signal }, entry, given) {
  let exact = false;
  /** @param {AbortSignal} own */
  const draw = async (own) => parallelProgram(entry, await read('parallelize', { program: input.source, params: given, entry, exact }, own));
  const step = newStep('Writing the parallel program', () => draw(signal));
  const again = slot(new AbortController().signal);
  const keepDigits = toggle('keep every digit', exact, (checked) => {
    exact = checked;
    step.element.replaceWith(again.element);
    again.load(draw);
  });
  return [step, make('section', {}, titleBar(make('h2', {}, 'Parallel program'), keepDigits), step.element)];
}

/** Shows the findings, and returns the steps that complete them, the quick ones first. @type {(run: Run, findings: Findings, given: object) => Step[]} */
function showFindings(run, findings, given) {
  const { input: { source }, editor, signal } = run;
  const { params, branches, entry } = findings;
  const program = { program: source, params, branches, entry };
  const tiles = measureTiles(findings);
  const graph = newStep('Drawing the graph', async () => graphView((await read('small_program_drawing', program, signal)).result, {
    redraw: async (other) => (await read('program_drawing', { ...program, params: other })).result,
    onPoint: (place) => { if (editor.text === source) editor.point(place); },
  }));
  const profile = newStep('Counting the levels', async () => {
    const [written, balanced] = (await read('program_profile', program, signal)).result;
    return chartGrid(chart(written, 'As written'), chart(balanced, 'Balanced'));
  });
  const formulas = newStep('Finding and verifying formulas', async () =>
    tiles.addFormulas((await read('program_formulas', program, signal)).result ?? {}));
  const [parallel, parallelSection] = entry === null ? [] : parallelStep(run, entry, given);

  if (editor.text === source) markSource(editor, findings);
  fill(run.results, subjectOf(findings, run.onEntry), tiles.element, formulas.element, section(Object.keys(params).length > 0 ? 'Graph at a small size' : 'Graph', graph.element),
    loopSection(editor, findings), pathSection(editor, findings), section('Levels', profile.element), parallelSection);
  return [graph, profile, ...(parallel ? [parallel] : []), formulas];
}

/**
 * The steps go one at a time, so that a visitor holds one connection. One that fails spoils no other.
 * @type {(run: Run) => Promise<boolean>} whether the program could be analysed
 */
export async function runSteps(run) {
  const { input: { source, sizes, entry, branches }, editor, results, signal, onProgress } = run;
  let steps;
  try {
    const given = readParams(sizes);
    onProgress('Building the graph and checking the loops', 0.1);
    const findings = (await read('analysis', { program: source, params: given, entry, branches }, signal)).result;
    run.onFindings(findings);
    steps = showFindings(run, findings, given);
  } catch (error) {
    if (signal.aborted) return false;
    fill(results, failureOf(run, error));
    if (editor.text === source) editor.markError(error);
    return false;
  }

  for (const [i, { doing, element, draw }] of steps.entries()) {
    if (!signal.aborted) onProgress(doing, (i + 1.5) / (steps.length + 1));
    fill(element, await draw().catch((error) => (signal.aborted ? remark(`${doing} was cancelled.`) : failureOf(run, error))));
  }
  return true;
}
