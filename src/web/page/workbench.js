// The workbench: an editor with its controls, beside the results. It keeps its state while other pages are open.
import { fill, make } from '../../core/report/page/dom.js';
import { writeParams } from '../../core/report/page/params.js';
import { address, button, errorBox } from '../../core/report/page/parts.js';
import { fieldsOf, groupBy } from '../../core/report/page/words.js';
import { read } from './api.js';
import { labelled } from './dialogs.js';
import { addAlgorithm, branchesField } from './editing.js';
import { Editor } from './editor.js';
import { readOneFile } from './files.js';
import { isFlowchart } from './places.js';
import { runSteps } from './steps.js';

const FIRST_PROGRAM = `/* Heat spreads around a ring. */
double
heat(int n, int steps, double u[n])
{
    double v[n], sum = 0;

    for (int t = 0; t < steps; t++)
    {
        for (int i = 0; i < n; i++)
            v[i] = (u[i] + u[(i+1) % n]) / 2;
        for (int i = 0; i < n; i++)
            u[i] = v[i];
    }
    for (int i = 0; i < n; i++)
        sum += u[i] * u[i];
    return sum;
}
`;

/** @typedef {{source: string, sizes?: string, entry?: ?string, branches?: ?string}} Program */

/** A reload keeps the text, where the browser allows it. @param {string} [text] */
function draftText(text) {
  try {
    if (text !== undefined) sessionStorage.setItem('draft', text);
    return sessionStorage.getItem('draft');
  } catch {
    return null;
  }
}

/**
 * The catalog merges the branches of C where the workbench selects, which can give other measures. And
 * qdet chooses only params that are numbers.
 * @type {(program: Omit<Program, 'sizes'>, params: object) => Program}
 */
const asInCatalog = ({ source, entry, branches }, params) => ({
  source, entry, branches: branches ?? (isFlowchart(source) ? null : 'merge'),
  sizes: fieldsOf(params).every(([, value]) => typeof value === 'number') ? '' : writeParams(params),
});

class Workbench {
  #editor = new Editor('Source', () => this.#edited());
  #sizes = make('input', { spellcheck: false, autocapitalize: 'none' });
  #entry = make('input', { spellcheck: false, autocapitalize: 'none' });
  #branches = branchesField();
  #library = make('select', { ariaLabel: 'Library' }, make('option', { value: '' }, 'Pick from the library'));
  #results = make('div', { className: 'results' });
  #status = make('span', { role: 'status' });
  #clock = make('span');
  #progress = make('progress', { ariaLabel: 'Progress', value: 0 });
  #cancel = button('Cancel', () => this.#stop());
  #running = new AbortController();

  /** Of the text as it stands. @type {?import('./findings.js').Findings} */
  #findings = null;

  element = make('div', { className: 'workbench' }, this.#form(), this.#results);

  constructor() {
    this.#setBusy(false);
    this.#fillLibrary();
    this.element.ondragover = (event) => { if (event.dataTransfer?.types.includes('Files')) event.preventDefault(); };
    this.element.ondrop = (event) => {
      if (!event.dataTransfer?.files.length) return;
      event.preventDefault();
      this.#openFile(event.dataTransfer.files);
    };
    this.element.onkeydown = (event) => {
      if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) this.#analyse();
      if (event.key === 'Escape' && !this.#cancel.hidden) this.#stop();
    };
  }

  #form() {
    const file = make('input', { type: 'file', hidden: true, onchange: () => this.#openFile(file.files).then(() => { file.value = ''; }) });
    return make('form', { className: 'card bench', onsubmit: (event) => { event.preventDefault(); this.#analyse(); } },
      make('div', { className: 'controls' }, this.#library, button('Open a file', () => file.click()), file,
        button('Add to the catalog', () => this.#addToCatalog())),
      this.#editor.element,
      make('div', { className: 'fields' },
        labelled('Sizes', this.#sizes), labelled('Function', this.#entry), labelled('Branches', this.#branches)),
      make('div', { className: 'controls run' }, make('button', { className: 'primary' }, 'Analyse'), this.#cancel,
        make('small', { className: 'muted' }, this.#status, this.#clock), this.#progress));
  }

  /** If the library cannot be had, the next look at the menu tries again. */
  async #fillLibrary() {
    this.#library.onfocus = null;
    /** @type {{name: string, problem: string, source: string, params: object}[] | undefined} */
    const library = (await read('library', {}).catch(() => null))?.result;
    if (!library) {
      this.#library.onfocus = () => this.#fillLibrary();
      return;
    }
    this.#library.append(...groupBy(library, ({ problem }) => problem).map(([problem, rivals]) =>
      make('optgroup', { label: problem ?? '' }, rivals.map(({ name }) => make('option', {}, name)))));
    this.#library.onchange = () => {
      const chosen = library.find(({ name }) => name === this.#library.value);
      if (chosen) this.open(asInCatalog(chosen, chosen.params));
      this.#library.value = chosen?.name ?? '';
    };
  }

  /** Puts a program in the editor. @type {(program: Program, analyses?: boolean) => void} */
  open({ source, sizes = '', entry, branches }, analyses = true) {
    this.#editor.text = source;
    [this.#sizes.value, this.#entry.value, this.#branches.value] = [sizes, entry ?? '', branches ?? ''];
    this.#edited();
    fill(this.#results, make('p', { className: 'empty' }, 'Press Analyse for the measures, formulas, graph and parallel program.'));
    if (analyses) this.#analyse();
  }

  /** @param {?FileList} files */
  async #openFile(files) {
    try {
      this.open({ source: await readOneFile(files) });
    } catch (error) {
      this.#running.abort();
      fill(this.#results, errorBox(error));
    }
  }

  #edited() {
    draftText(this.#editor.text);
    this.#findings = null;
    this.#sizes.placeholder = this.#entry.placeholder = 'qdet chooses';
    this.#library.value = '';
    this.#results.classList.add('stale');
    if (this.#cancel.hidden) this.#setBusy(false, 'Ctrl+Enter analyses it.');
  }

  /** @type {(isBusy: boolean, status?: string) => void} */
  #setBusy(isBusy, status = '') {
    if (document.activeElement === this.#cancel) /** @type {HTMLElement} */ (this.#cancel.previousSibling).focus();
    this.#cancel.hidden = this.#progress.hidden = !isBusy;
    this.#status.textContent = status;
    this.#clock.textContent = '';
  }

  #stop() {
    this.#running.abort();
    this.#setBusy(false, 'Cancelled.');
  }

  async #analyse() {
    this.#running.abort();
    const { signal } = this.#running = new AbortController();
    const source = this.#editor.text;
    const start = performance.now();
    const seconds = () => (performance.now() - start) / 1000;
    const ticking = setInterval(() => { if (!signal.aborted) this.#clock.textContent = ` ${Math.round(seconds())} s`; }, 1000);

    this.#setBusy(true);
    this.#editor.clearMarks();
    this.#results.classList.add('stale');
    const isAnalysed = await runSteps({
      input: { source, sizes: this.#sizes.value, entry: this.#entry.value.trim() || null, branches: this.#branches.value || null },
      editor: this.#editor, results: this.#results, signal,
      onProgress: (doing, share) => { this.#status.textContent = `${doing}…`; this.#progress.value = share; },
      onEntry: (entry) => { this.#entry.value = entry; this.#sizes.value = ''; this.#analyse(); },
      onFindings: (findings) => {
        this.#results.classList.toggle('stale', this.#editor.text !== source);
        if (this.#editor.text === source) this.#findings = findings;
        this.#sizes.placeholder = writeParams(findings.params) || 'none';
        this.#entry.placeholder = findings.entry ?? 'none';
      },
    });
    clearInterval(ticking);
    if (signal.aborted) return;
    if (!isAnalysed) this.#results.classList.remove('stale');
    this.#setBusy(false, isAnalysed ? `Done in ${seconds().toFixed(1)} s.` : 'Stopped at an error.');
  }

  #addToCatalog() {
    const entry = this.#entry.value.trim() || this.#findings?.entry;
    addAlgorithm({ name: entry ?? '', source: this.#editor.text, entry, branches: this.#branches.value || this.#findings?.branches });
  }
}

/** @type {Workbench | undefined} */
let workbench;

/** "#workbench=NAME" opens an algorithm of the catalog. @type {import('../../core/report/page/site.js').Page} */
export async function workbenchPage({ site, place, signal }) {
  const name = place.get('workbench');
  const algorithm = name ? await site.ask('algorithm', { name }, signal) : null;
  const isFirstVisit = !workbench;
  workbench ??= new Workbench();

  if (name) {
    if (!algorithm?.source) throw new Error(`the catalog has no program named "${name}"`);
    const middle = algorithm.sizes[algorithm.sizes.length >> 1];
    workbench.open(asInCatalog({ ...algorithm, source: algorithm.source }, JSON.parse(middle?.params ?? '{}')));
    history.replaceState(null, '', address({ workbench: '' }));
  } else if (isFirstVisit) {
    // A draft waits to be asked for, since it may be the endless loop that made its author reload.
    const source = draftText() || FIRST_PROGRAM;
    workbench.open({ source }, source === FIRST_PROGRAM);
  }
  return [make('h1', { className: 'unseen' }, 'Workbench'), workbench.element];
}
