// What the workbench shows of an analysis: beside the editor, and as marks in it.
import { fill, make, saveFile } from '../../core/report/page/dom.js';
import { METRICS, caveatOf, formulaOf, formulaTable, measureOf, standingOf } from '../../core/report/page/formulas.js';
import { aside, badge, button, noticeBox, remark, section, shareBar, table } from '../../core/report/page/parts.js';
import { loopList, sourceListing, verdictBadges } from '../../core/report/page/source.js';
import { counted, describe, describePlace, number, rounded, sentence } from '../../core/report/page/words.js';
import { announce } from './dialogs.js';

/** @typedef {import('../../core/report/page/dom.js').Child} Child */
/** @typedef {import('../../core/report/page/site.js').Place} Place */
/** @typedef {import('./editor.js').Editor} Editor */

/**
 * What qdet.analysis() gives.
 * @typedef {Record<import('../../core/report/page/site.js').Measure, number> & {entry: ?string,
 *   other_entries: string[], params: object, chosen_params: string[], branches: ?string,
 *   parallelism: ?number, balanced_parallelism: ?number, inputs: string[], outputs: string[],
 *   critical_path: (import('../../core/report/page/site.js').SourceLine & {critical_levels: number})[],
 *   loops: import('../../core/report/page/site.js').Loop[], loops_basis: ?string, notices: string[]}} Findings
 */

const MAX_CRITICAL_LINES = 12;
const MAX_NAMES = 12;
const MEANINGS = { height: ['Height D', 'levels'], width: ['Width P', 'processors'], work: ['Work', 'operations'] };

/** Hints and notices are written for SQL. @type {(hint: string) => string} */
export const forWorkbench = (hint) => hint.replace(/^program:(\d+):\d+:/, 'line $1:').replace(/^program: /, '')
  .replace(/entry => '([^']*)'/g, '"$1" under Function').replace(/branches => '([^']*)'/g, '"$1" under Branches')
  .replace('exact => true', '"keep every digit"').replace(/\bin params\b(?!\.\w)/g, 'under Sizes')
  .replace(/ In a grid for qdet\.study\(\).*/, '');

/** A flowchart has no entry, and its "line" is a block's Id. @type {(findings: Findings, place: Place) => Place} */
const placeIn = ({ entry }, place) => (entry === null ? { ...place, block: String(place.line) } : place);

/** @type {(editor: Editor, place: Place) => HTMLElement} */
export const placeButton = (editor, place) => button(describePlace(place), () => editor.goTo(place), 'link');

/** @type {(editor: Editor, findings: Findings) => void} */
export function markSource(editor, findings) {
  for (const loop of findings.loops) editor.mark(placeIn(findings, loop), 'loop', verdictBadges(loop));
  for (const line of findings.critical_path) {
    editor.mark(placeIn(findings, line), 'critical', badge(counted(line.critical_levels, 'level'), 'critical'));
  }
  editor.revealMarks();
}

/** The function, its sizes, and what it reads and writes. @type {(findings: Findings, onEntry: (entry: string) => void) => Child} */
export function subjectOf({ entry, other_entries: others, params, chosen_params: chosen, inputs, outputs, notices }, onEntry) {
  /** @type {(names: string[]) => Child} */
  const listed = (names) => make('code', {}, names.slice(0, MAX_NAMES).join(', ') || 'nothing',
    names.length > MAX_NAMES && ` and ${number(names.length - MAX_NAMES)} more`);
  return [
    make('h2', { className: 'subject' }, entry ?? 'Flowchart', ' ', aside(Object.keys(params).length > 0 && `at ${describe(params)}`,
      chosen.length > 0 && ` (qdet chose ${chosen.slice(0, MAX_NAMES).join(', ')})`)),
    remark(make('small', {}, 'From ', listed(inputs), ' to ', listed(outputs), others.length > 0 &&
      ['. Other functions: ', others.slice(0, MAX_NAMES).map((other, i) => [i > 0 && ', ', button(other, () => onEntry(other), 'link')]),
        others.length > MAX_NAMES && ', …'])),
    notices.map((message) => noticeBox({ message: forWorkbench(message) })),
  ];
}

/** A tile has no room for a caveat. One that all share is told here, and others are counted. @param {import('../../core/report/page/site.js').Finding[]} all */
function summaryOf(all) {
  const caveats = all.filter(({ formula }) => formula).map(caveatOf);
  const count = caveats.filter(Boolean).length;
  return `${all.filter(({ verified }) => verified).length} of ${all.length} formulas verified ✓ by building other sizes` +
    (count === 0 ? '' : new Set(caveats).size === 1 ? `; ${caveats[0]}` : `; open this for ${counted(count, 'caveat')}`);
}

/** A tile for each measure, and a function that adds the formulas when they have come. @param {Findings} findings */
export function measureTiles(findings) {
  const formulas = METRICS.flatMap((metric) => [false, true].map((balanced) =>
    ({ metric, balanced, element: make('div', { className: 'formula' }) })));
  /** @type {(heading: string[], values: string[], under?: Child[]) => HTMLElement} */
  const tile = ([name, meaning], [written, balanced], under = []) => make('div', { className: 'card tile', role: 'group', ariaLabel: name },
    make('div', {}, make('h3', {}, name, ' ', aside(meaning)), make('div', { className: 'value' }, written), under[0]),
    make('div', {}, aside('balanced '), make('strong', {}, balanced), under[1]));
  const element = make('div', { className: 'tiles' },
    METRICS.map((metric) => tile(MEANINGS[metric], [findings[metric], findings[`balanced_${metric}`]].map(number),
      formulas.filter((formula) => formula.metric === metric).map((formula) => formula.element))),
    tile(['Speedup', 'at most'], [findings.parallelism, findings.balanced_parallelism].map((value) => (value ? `${rounded(value)}×` : '–')),
      [aside('work / height')]));

  /** @param {import('../../core/report/page/site.js').Formulas} found */
  function addFormulas(found) {
    for (const { metric, balanced, element: cell } of formulas) {
      const finding = found[measureOf(metric, balanced)];
      fill(cell, finding?.formula && [formulaOf(finding), finding.verified
        ? make('span', { className: 'tick', role: 'img', ariaLabel: 'verified' }, '\u00a0✓') : aside(standingOf(finding))]);
    }
    return Object.keys(found).length > 0 && make('details', {},
      make('summary', { className: 'muted' }, summaryOf(Object.values(found))), formulaTable(found));
  }
  return { element, addFormulas };
}

/** @type {(editor: Editor, findings: Findings) => HTMLElement} */
export const loopSection = (editor, findings) => section('Loops', findings.loops.length === 0 ? remark('It has none.')
  : [loopList(findings.loops, (loop) => placeButton(editor, placeIn(findings, loop))),
    findings.loops_basis && remark(make('small', {}, findings.loops_basis))]);

/** @type {(editor: Editor, findings: Findings) => Child} */
export function pathSection(editor, findings) {
  const lines = [...findings.critical_path].sort((a, b) => b.critical_levels - a.critical_levels);
  return lines.length > 0 && section('Critical path',
    table('Critical path', 'stacked lines', ['place', 'levels', 'work', 'source'], lines.slice(0, MAX_CRITICAL_LINES).map((line) => [
      placeButton(editor, placeIn(findings, line)), shareBar(line.critical_levels / findings.height, number(line.critical_levels)),
      shareBar(line.operations / findings.work, number(line.operations)), make('code', {}, line.source?.trim())])),
    remark(make('small', {}, 'The line with the most levels on a longest path holds the height back the most.',
      lines.length > MAX_CRITICAL_LINES && ` ${lines.length - MAX_CRITICAL_LINES} more are marked in the source.`)));
}

/** The clipboard is closed to a page that came by plain HTTP from another machine. @type {(text: string, listing: HTMLElement) => Promise<void>} */
async function copyText(text, listing) {
  try {
    await navigator.clipboard.writeText(text);
    announce('Copied.');
  } catch {
    getSelection()?.selectAllChildren(listing);
    announce('The program is selected. Copy it with your keyboard.');
  }
}

/** With what became of each loop. @type {(entry: string, reply: import('./api.js').Reply) => Child} */
export function parallelProgram(entry, { result, notices }) {
  const listing = sourceListing('Parallel program', result);
  const file = `${entry}_parallel.c`;
  return [
    make('div', { className: 'card program' }, make('div', { className: 'controls' }, make('code', {}, file),
      button('Copy', () => copyText(result, listing)), button('Download', () => saveFile(file, result))), listing),
    make('ul', { className: 'outcomes' }, notices.map(({ message, hint }) =>
      make('li', {}, sentence(message), hint && [' ', aside(forWorkbench(hint))]))),
  ];
}
