// The page of all algorithms, by problem and method, with a search and a bar to compare two.
import { fill, make } from './dom.js';
import { caveatOf, formulaOf } from './formulas.js';
import { address, aside, badge, basisBadge, button, errorBox, linkTo, titleBar } from './parts.js';
import { counted, groupBy } from './words.js';

/** @typedef {import('./site.js').Summary} Summary */
/** @typedef {import('./site.js').Visit} Visit */
/** @typedef {{element: HTMLElement, box: HTMLInputElement, badges: HTMLElement, height: HTMLElement}} ListRow */

// What the list keeps while another page is open.
const listState = { query: '', picked: /** @type {string[]} */ ([]) };

/** Whether it has every word of the search. @param {Summary} algorithm */
function matchesQuery({ name, description, problem, method }) {
  const text = [name, description, problem, method].join(' ').toLowerCase();
  return listState.query.toLowerCase().split(/\s+/).every((word) => text.includes(word));
}

/** A row, whose badges and formulas take longer and come later. @type {(algorithm: Summary, onPick: () => void) => ListRow} */
function listRow({ name, description, basis, determinants, traces }, onPick) {
  const [badges, height] = [make('span'), make('div')];
  const box = make('input', {
    type: 'checkbox', value: name, ariaLabel: `Compare ${name}`,
    onchange: () => {
      const { picked } = listState;
      listState.picked = picked.includes(name) ? picked.filter((other) => other !== name) : [...picked.slice(-1), name];
      onPick();
    },
  });
  const element = make('li', {}, box,
    make('div', {}, linkTo(name), basisBadge(basis), badges, description && aside(description)), height,
    make('div', { className: 'muted' }, (determinants > 0 || traces === 0) && counted(determinants, 'determinant'),
      traces > 0 && make('div', {}, counted(traces, 'trace'))));
  return { element, box, badges, height };
}

/** @type {(visit: Visit, rows: Map<string, ListRow>) => Promise<void>} */
async function addBadges({ site, signal }, rows) {
  for (const { name, wins, disagrees } of await site.ask('highlights', {}, signal)) {
    const row = rows.get(name);
    if (row) fill(row.badges, wins && badge('least height', disagrees ? 'plain' : 'good'), disagrees && badge('disagrees', 'bad'));
  }
}

/** @type {(visit: Visit, names: string[], rows: Map<string, ListRow>) => Promise<void>} */
async function addHeights({ site, signal }, names, rows) {
  for (const [name, formulas] of Object.entries(await site.ask('heights', { names }, signal))) {
    // A row has no room for a caveat, and a formula for only some of the sizes may be chance.
    const [written, balanced] = [formulas.height, formulas.balanced_height].map((finding) => !caveatOf(finding) && formulaOf(finding));
    fill(/** @type {ListRow} */ (rows.get(name)).height, written && [make('span', { className: 'muted' }, 'height '), written],
      balanced && balanced !== written && aside(written ? 'balanced ' : 'balanced height ', balanced));
  }
}

/**
 * Reports each of these rows once, in batches, as they come near the screen.
 * @type {(names: string[], rows: Map<string, ListRow>, signal: AbortSignal, onSeen: (names: string[]) => void) => void}
 */
function whenSeen(names, rows, signal, onSeen) {
  const nameOf = new Map(names.map((name) => [/** @type {Element} */ (rows.get(name)?.element), name]));
  const observer = new IntersectionObserver((entries) => {
    const seen = entries.filter(({ isIntersecting }) => isIntersecting).map(({ target }) => target);
    for (const element of seen) observer.unobserve(element);
    if (seen.length > 0) onSeen(seen.flatMap((element) => nameOf.get(element) ?? []));
  }, { rootMargin: '25%' });
  for (const element of nameOf.keys()) observer.observe(element);
  signal.addEventListener('abort', () => observer.disconnect());
}

/** The badges, and then the heights. Fitting is slow, so a server is asked only for rows in sight. @type {(visit: Visit, algorithms: Summary[], rows: Map<string, ListRow>, onError: (error: unknown) => void) => void} */
function completeRows(visit, algorithms, rows, onError) {
  const measured = algorithms.filter(({ basis }) => basis).map(({ name }) => name);
  const wanted = /** @type {string[]} */ ([]);

  // One request at a time, which takes all the rows that have been seen meanwhile.
  let asking = addBadges(visit, rows).catch(onError);
  /** @param {string[]} names */
  function ask(names) {
    wanted.push(...names);
    asking = asking.then(() => (wanted.length > 0 ? addHeights(visit, wanted.splice(0), rows) : undefined)).catch(onError);
  }
  if (visit.site.isLive) whenSeen(measured, rows, visit.signal, ask);
  else ask(measured);
}

/** @type {(problem: ?string, rivals: Summary[], rows: Map<string, ListRow>) => HTMLElement} */
const problemGroup = (problem, rivals, rows) => make('section', {},
  make('h2', {}, problem === null ? 'No problem given' : make('a', { href: address({ problem }) }, problem)),
  make('div', { className: 'card algorithms' }, groupBy(rivals, (rival) => rival.method).map(([method, forms]) =>
    make('div', {}, method && make('h3', {}, method), make('ul', {}, forms.map(({ name }) => rows.get(name)?.element))))));

/** @type {import('./site.js').Page} */
export async function listPage(visit) {
  const { site, signal } = visit;
  const { algorithms } = await site.ask('catalog', {}, signal);
  const rows = new Map(algorithms.map((algorithm) => [algorithm.name, listRow(algorithm, showPicks)]));
  const status = make('p', { className: 'muted', role: 'status' });
  const [trouble, results] = [make('div'), make('div')];
  const names = make('span', { role: 'status' });
  const compare = button('Compare', () => {
    location.hash = address({ compare: listState.picked[0], to: listState.picked[1] });
  }, 'primary');
  const bar = make('div', { className: 'picked' }, names, compare);
  const search = make('input', {
    type: 'search', value: listState.query, ariaLabel: 'Search', placeholder: 'Search names, problems and methods',
    oninput: () => { listState.query = search.value; showResults(); },
  });

  function showPicks() {
    const picked = listState.picked = listState.picked.filter((name) => rows.has(name));
    for (const [name, { box }] of rows) box.checked = picked.includes(name);
    names.textContent = [...picked, 'one more'].slice(0, 2).join(' and ');
    compare.disabled = picked.length < 2;
    bar.hidden = picked.length === 0;
  }

  function showResults() {
    const found = algorithms.filter(matchesQuery);
    const determinants = found.reduce((sum, algorithm) => sum + algorithm.determinants, 0);
    status.textContent = algorithms.length === 0 ? 'The catalog is empty. qdet.study_library() fills it.'
      : `${counted(found.length, 'algorithm')}, ${counted(determinants, 'determinant')}. ` +
        (found.length > 1 ? 'Tick two to compare them.' : '');
    fill(results, groupBy(found, ({ problem }) => problem).map(([problem, rivals]) => problemGroup(problem, rivals, rows)));
  }

  completeRows(visit, algorithms, rows, (error) => fill(trouble, errorBox(error, aside('The list may lack formulas and badges.'))));
  showResults();
  showPicks();
  return [titleBar(make('h1', {}, 'Algorithms'), site.listActions?.()), search, status, trouble, results, bar];
}
