// The report's pages, drawn from the data that src/sql/report.sql gathers. Users' text only ever
// becomes text nodes. Keep this file in ASCII, which any database's encoding can hold.

/**
 * @typedef {'height' | 'width' | 'work'} Metric
 * @typedef {Metric | `balanced_${Metric}`} Measure
 * @typedef {Record<Measure | 'id' | 'terms' | 'pairs', number> &
 *   {params: string, text: ?string}} Size
 * @typedef {{formula: ?string, exact: boolean, max_relative_error: ?number, note: ?string}} Fit
 * @typedef {{formulas: Record<Measure, Fit>, plots: string[],
 *   profile: ?{params: string, plot: string}}} Analysis
 * @typedef {{name: string, description: ?string, problem: ?string, method: ?string,
 *   source: ?string, sizes: Size[], analysis: Analysis,
 *   ranking: Record<string, number | string | null>}} Algorithm
 * @typedef {{database: string, made: string, max_download: number, max_total: number,
 *   algorithms: Algorithm[], problems: {name: string, plots: string[]}[],
 *   verdicts: Record<string, string>}} Data
 * @typedef {Node | string | null | false} Child
 */

const template = /** @type {HTMLTemplateElement} */ (document.getElementById('data'));
/** @type {Data} */
const data = JSON.parse(template.content.textContent ?? '');
const byName = new Map(data.algorithms.map((algorithm) => [algorithm.name, algorithm]));

// What the list keeps while another page is open.
const list = { query: '', picked: /** @type {string[]} */ ([]) };

/**
 * An element with its properties and children. Children that are null or false are left out.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {...(Child | Child[])} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  for (const child of children.flat()) if (child) element.append(child);
  return element;
}

/** @type {<T>(items: T[], keyOf: (item: T) => ?string) => [?string, T[]][]} */
function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    if (!groups.has(keyOf(item))) groups.set(keyOf(item), []);
    groups.get(keyOf(item)).push(item);
  }
  return [...groups];
}

/** @type {(value: number | string | null) => string} */
const number = (value) => value?.toLocaleString('en').replace('-', '\u2212') ?? '\u2013';
/** @type {(count: number, noun: string) => string} */
const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? '' : 's'}`;
/** @type {(count: number) => string} */
const bytes = (count) => (count >= 1e6 ? `${count / 1e6} MB` : `${count / 1e3} kB`);
/** @type {(place: Record<string, string>) => string} */
const address = (place) => `#${new URLSearchParams(place)}`;
/** @type {(name: string) => HTMLElement} */
const linkTo = (name) => make('a', { href: address({ algorithm: name }) }, name || '(no name)');
/** @type {(...children: Child[]) => HTMLElement} */
const remark = (...children) => make('p', { className: 'muted' }, children);

/** As in "A.n = 3", for each field. @type {(object: object, prefix: string) => string[]} */
const fieldsOf = (object, prefix) => Object.entries(object).flatMap(([name, value]) => {
  if (Array.isArray(value)) return `${prefix}${name} = [${counted(value.length, 'value')}]`;
  if (value && typeof value === 'object') return fieldsOf(value, `${prefix}${name}.`);
  return `${prefix}${name} = ${value}`;
});

/** @type {(params: string) => string} */
const describe = (params) => fieldsOf(JSON.parse(params), '').join(', ') || 'no parameters';

/** A box that scrolls, also by keyboard. @type {(label: string, content: Node) => HTMLElement} */
const scrolling = (label, content) =>
  make('div', { className: 'scroll', tabIndex: 0, role: 'region', ariaLabel: label }, content);

/** @type {(label: string, className: string, head: string[], rows: Child[][]) => HTMLElement} */
const table = (label, className, head, rows) => scrolling(label, make('table', { className },
  make('thead', {}, make('tr', {}, head.map((name) => make('th', { scope: 'col' }, name)))),
  make('tbody', {}, rows.map((row) => make('tr', {}, row.map((cell) => make('td', {}, cell)))))));

/** @type {(svg: string, caption?: string) => HTMLElement} */
const figure = (svg, caption) => make('figure', {},
  new DOMParser().parseFromString(svg, 'image/svg+xml').documentElement,
  caption !== undefined && make('figcaption', {}, caption));

/** 0 for a formula that is exact above the smallest sizes. @type {(fit: Fit) => number} */
const errorOf = (fit) => (fit.note?.startsWith('exact for') ? 0 : fit.max_relative_error ?? 0);

/** A line may break only before a sign. @type {(fit: Fit) => ?string} */
const formulaOf = (fit) => fit.formula &&
  `${errorOf(fit) ? '\u2248 ' : ''}${fit.formula}`.replace(/ (?![-+\u2212])/g, '\u00a0');

/** A formula, and how far to trust it. @param {Fit} fit */
function formulaCell(fit) {
  const error = errorOf(fit);
  return make('div', {}, formulaOf(fit),
    fit.exact && make('span', { className: 'badge' }, 'exact'),
    error ? make('small', { className: 'muted' },
      `off by up to ${number(Number((100 * error).toPrecision(2)))}%`) : null,
    fit.note && make('small', { className: 'muted' }, fit.note));
}

/** Marks the winner among several rivals. @param {Algorithm} algorithm */
function badgeOf({ problem, ranking }) {
  const rivals = data.algorithms.filter((other) => other.problem === problem && other.sizes.length);
  const wins = rivals.length > 1 && ranking.rank === 1;
  return wins && make('span', { className: 'badge' }, 'least height');
}

/** @type {(algorithm: Algorithm, onPick: () => void) => HTMLElement} */
function listItem(algorithm, onPick) {
  const { name, description, sizes, analysis } = algorithm;
  const [written, balanced] = [analysis.formulas.height, analysis.formulas.balanced_height]
    .map(formulaOf);
  const onchange = () => {
    list.picked = list.picked.includes(name)
      ? list.picked.filter((other) => other !== name) : [...list.picked.slice(-1), name];
    onPick();
  };
  return make('li', {},
    make('input', { type: 'checkbox', value: name, ariaLabel: `Compare ${name}`, onchange }),
    make('div', {}, linkTo(name), badgeOf(algorithm),
      description && make('small', { className: 'muted' }, description)),
    make('div', {}, written && `height ${written}`,
      balanced !== written && make('small', { className: 'muted' }, `balanced ${balanced}`)),
    make('div', { className: 'muted' }, counted(sizes.length, 'determinant')));
}

/** Whether it has every word of the search. @param {Algorithm} algorithm */
function matches({ name, description, problem, method }) {
  const text = [name, description, problem, method].join(' ').toLowerCase();
  return list.query.toLowerCase().split(/\s+/).every((word) => text.includes(word));
}

/** All algorithms by problem and method, with a search and a bar to compare two. */
function listPage() {
  const status = make('p', { className: 'muted', role: 'status' });
  const results = make('div');
  const picked = make('span', { role: 'status' });
  const compare = make('button', {
    onclick: () => { location.hash = address({ compare: list.picked[0], to: list.picked[1] }); },
  }, 'Compare');
  const bar = make('div', { className: 'picked' }, picked, compare);

  function showPicks() {
    for (const box of results.querySelectorAll('input')) box.checked = list.picked.includes(box.value);
    picked.textContent = [...list.picked, 'one more'].slice(0, 2).join(' and ');
    compare.disabled = list.picked.length < 2;
    bar.hidden = list.picked.length === 0;
  }

  function showResults() {
    const found = data.algorithms.filter(matches);
    const determinants = found.reduce((sum, algorithm) => sum + algorithm.sizes.length, 0);
    status.textContent = data.algorithms.length === 0
      ? 'The catalog is empty. qdet.load_library() and qdet.study() fill it.'
      : `${counted(found.length, 'algorithm')}, ${counted(determinants, 'determinant')}. ` +
        (found.length > 1 ? 'Tick two to compare them.' : '');
    results.replaceChildren(...groupBy(found, (a) => a.problem).map(([problem, rivals]) =>
      make('section', {},
        make('h2', {}, problem === null ? 'No problem given'
          : make('a', { href: address({ problem }) }, problem)),
        make('div', { className: 'card' }, groupBy(rivals, (a) => a.method).map(([method, forms]) =>
          make('div', {}, method && make('h3', {}, method),
            make('ul', {}, forms.map((algorithm) => listItem(algorithm, showPicks)))))))));
    showPicks();
  }

  const search = make('input', {
    type: 'search', value: list.query, ariaLabel: 'Search',
    placeholder: 'Search names, problems and methods',
    oninput: () => { list.query = search.value; showResults(); },
  });
  showResults();
  return [make('h1', {}, 'Algorithms'), search, status, results, bar];
}

/** @type {(algorithm: Algorithm, size: Size) => Child} */
function downloadButton({ name }, { params, text, id }) {
  if (text === null) return make('small', { className: 'muted' }, `id\u00a0${id}`);
  const download = `${name} ${describe(params)}`.replace(/[^\p{L}\p{N}]+/gu, '_').slice(0, 100);
  const onclick = () => {
    const href = URL.createObjectURL(new Blob([text], { type: 'text/plain' }));
    make('a', { href, download: `${download}.txt` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  };
  return make('button', { onclick, ariaLabel: `Download ${describe(params)}` }, 'Download');
}

/** Its formulas, plots and stored determinants. @param {Algorithm} algorithm */
function measureSections(algorithm) {
  const { sizes, analysis: { formulas, plots, profile } } = algorithm;
  const columns = /** @type {const} */ (['height', 'width', 'work', 'balanced_height',
    'balanced_width', 'balanced_work', 'terms', 'pairs']);
  return [
    make('h2', {}, 'Formulas'),
    table('Formulas', '', ['measure', 'as written', 'balanced'],
      /** @type {Metric[]} */ (['height', 'width', 'work']).map((metric) =>
        [metric, formulaCell(formulas[metric]), formulaCell(formulas[`balanced_${metric}`])])),
    make('h2', {}, 'Plots'),
    make('div', { className: 'plots' }, plots.map((svg) => figure(svg)),
      profile && figure(profile.plot, `The levels as written, at ${describe(profile.params)}`)),
    make('h2', {}, 'Determinants'),
    table('Determinants', 'numbers', ['size', ...columns.map((c) => c.replace('_', ' ')), 'text'],
      sizes.map((size) => [describe(size.params), ...columns.map((column) => number(size[column])),
        downloadButton(algorithm, size)])),
    remark(`This file holds determinants of up to ${bytes(data.max_download)} each, and ` +
      `${bytes(data.max_total)} in all. For another, run `,
    make('code', {}, 'SELECT determinant FROM qdet.determinants WHERE id = \u2026')),
  ];
}

/** @param {Algorithm} algorithm */
function algorithmPage(algorithm) {
  const { name, description, problem, method, source, sizes } = algorithm;
  return [
    make('h1', {}, name),
    description && make('p', {}, description),
    remark(problem && make('a', { href: address({ problem }) }, problem), problem && ' \u00b7 ',
      method && `${method} \u00b7 `, make('a', { href: address({ compare: name }) }, 'Compare')),
    ...(sizes.length > 0 ? measureSections(algorithm)
      : [make('p', {}, 'No determinants are stored. qdet.study() builds them.')]),
    make('h2', {}, 'Source'),
    source === null ? remark('It has no program.') : scrolling('Source', make('pre', {}, source)),
  ];
}

/** @type {(rivals: Algorithm[], title: string, prefix: string) => HTMLElement[]} */
function rankingSection(rivals, title, prefix) {
  /** @type {(algorithm: Algorithm, column: string) => number} */
  const place = ({ ranking }, column) => Number(ranking[prefix + column] ?? rivals.length + 1);
  const ranked = [...rivals].sort((a, b) =>
    place(a, 'rank') - place(b, 'rank') || place(a, 'method_rank') - place(b, 'method_rank'));
  /** @type {(ranking: Algorithm['ranking'], rank: string, sum: string, points: string) => Child} */
  const round = (ranking, rank, sum, points) => make('div', {}, number(ranking[prefix + rank]),
    ranking[prefix + rank] !== null && make('small', { className: 'muted' },
      `\u03a3 height ${number(ranking[prefix + sum])} over ` +
      counted(Number(ranking[prefix + points]), 'size')));
  return [make('h2', {}, title), table(title, '',
    ['algorithm', 'method', 'rank in its method', 'rank among the winners', 'left out'],
    ranked.map(({ name, method, ranking }) => [linkTo(name), method,
      round(ranking, 'method_rank', 'method_height', 'method_points'),
      round(ranking, 'rank', 'total_height', 'points'),
      String(ranking[`${prefix}left_out`] ?? '')]))];
}

/** The rankings and plots of one problem's rivals. @param {string} name */
function problemPage(name) {
  const rivals = data.algorithms.filter((algorithm) => algorithm.problem === name);
  const plots = data.problems.find((problem) => problem.name === name)?.plots ?? [];
  return [
    make('h1', {}, name),
    remark('The least height wins within each method. Only the winners are then ranked, on the ' +
      'sizes that they have in common.'),
    ...rankingSection(rivals, 'As written', ''),
    ...rankingSection(rivals, 'Balanced', 'balanced_'),
    plots.length > 0 && make('h2', {}, 'Plots'),
    make('div', { className: 'plots' }, plots.map((svg) => figure(svg))),
  ];
}

/** @type {(a: Algorithm, b: Algorithm, balanced: boolean) => HTMLElement} */
function comparison(a, b, balanced) {
  const height = balanced ? 'balanced_height' : 'height';
  const width = balanced ? 'balanced_width' : 'width';
  const ofB = new Map(b.sizes.map((size) => [size.params, size]));
  const pairs = a.sizes.flatMap((x) => {
    const y = ofB.get(x.params);
    return y ? [{ x, y }] : [];
  });
  /** @param {Measure} measure */
  const delta = (measure) =>
    (pairs.length ? pairs.reduce((sum, { x, y }) => sum + x[measure] - y[measure], 0) : null);
  const [d, p] = [delta(height), delta(width)];
  const verdict = data.verdicts[`${d === null ? '' : Math.sign(d)},${Math.sign(p ?? 0)}`]
    .replace(/\{[ab]\}/g, (gap) => (gap === '{a}' ? a : b).name);
  /** @type {(term: string, value: ?number) => HTMLElement} */
  const figureOf = (term, value) =>
    make('div', {}, make('dt', {}, term), make('dd', {}, number(value)));

  return make('div', {},
    make('div', { className: 'card verdict', role: 'status' }, make('p', {}, verdict),
      make('dl', {}, figureOf('\u0394D, height of A \u2212 B', d),
        figureOf('\u0394P, width of A \u2212 B', p), figureOf('common sizes', pairs.length))),
    pairs.length > 0 && [make('h2', {}, 'Common sizes'), table('Common sizes', 'numbers',
      ['size', 'height of A', 'height of B', '\u0394D', 'width of A', 'width of B', '\u0394P'],
      pairs.map(({ x, y }) => [describe(x.params), ...[x[height], y[height], x[height] - y[height],
        x[width], y[width], x[width] - y[width]].map(number)]))],
    make('h2', {}, 'Formulas'),
    table('Formulas', '', ['algorithm', 'height', 'width'], [a, b].map(({ name, analysis }) =>
      [linkTo(name), formulaCell(analysis.formulas[height]), formulaCell(analysis.formulas[width])])));
}

/** Two algorithms side by side, as the address names them. @param {URLSearchParams} place */
function comparePage(place) {
  const first = byName.get(place.get('compare') ?? '') ?? data.algorithms[0];
  const others = data.algorithms.filter((other) => other !== first);
  const second = byName.get(place.get('to') ?? '') ??
    others.find((other) => other.problem === first.problem) ?? others[0] ?? first;
  const [a, b] = [first, second].map((chosen) => make('select', {},
    groupBy(data.algorithms, (algorithm) => algorithm.problem).map(([problem, rivals]) =>
      make('optgroup', { label: problem ?? 'No problem given' }, rivals.map(({ name }) =>
        make('option', { value: name, selected: name === chosen.name }, name))))));
  const balanced = make('input', { type: 'checkbox', checked: place.has('balanced') });
  const result = make('div');

  function showResult() {
    result.replaceChildren(comparison(byName.get(a.value) ?? first, byName.get(b.value) ?? second,
      balanced.checked));
    history.replaceState(null, '',
      address({ compare: a.value, to: b.value, ...(balanced.checked && { balanced: '' }) }));
  }

  showResult();
  return [make('h1', {}, 'Compare'),
    make('form', { onchange: showResult, onsubmit: (event) => event.preventDefault() },
      make('label', {}, 'A', a), make('label', {}, 'B', b), make('label', {}, balanced, 'balanced')),
    result];
}

/** The page that the address names after its "#". @returns {Child[]} */
function currentPage() {
  const place = new URLSearchParams(location.hash.slice(1));
  const algorithm = data.algorithms.find(({ name }) => name === place.get('algorithm'));
  const problem = place.get('problem');
  if (algorithm) return algorithmPage(algorithm);
  if (problem !== null) return problemPage(problem);
  if (place.has('compare') && data.algorithms.length > 0) return comparePage(place);
  return listPage();
}

/** Draws the current page, and moves the focus to its heading. */
function show() {
  const main = make('main', {}, currentPage());
  const heading = /** @type {HTMLElement} */ (main.querySelector('h1'));
  document.querySelector('main')?.replaceWith(main);
  document.title = `${heading.textContent} \u2013 qdet report`;
  heading.tabIndex = -1;
  heading.focus();
  scrollTo(0, 0);
}

document.querySelector('footer')?.append(`Made by qdet from the database ${data.database}, ` +
  `${data.made}. Height D is the parallel time, and width P the processors that it takes.`);
addEventListener('hashchange', show);
show();
