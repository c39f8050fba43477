// Changing the catalog: algorithms are added, edited and deleted, and determinants built, uploaded and deleted.
import { make, saveFile } from '../../core/report/page/dom.js';
import { readParams } from '../../core/report/page/params.js';
import { address, button, remark } from '../../core/report/page/parts.js';
import { counted, describe } from '../../core/report/page/words.js';
import { post, read } from './api.js';
import { announce, labelled, openForm } from './dialogs.js';
import { Editor } from './editor.js';
import { readOneFile } from './files.js';
import { logIn, session } from './session.js';

/** @typedef {import('../../core/report/page/site.js').Algorithm} Algorithm */
/** @typedef {import('../../core/report/page/site.js').Size} Size */
/** @typedef {Partial<Pick<Algorithm, 'name' | 'description' | 'problem' | 'method' | 'source' | 'branches' | 'entry'>>} Draft */

const UNIQUE_VIOLATION = '23505';

/**
 * A request that changes something, and so is sent once. If the login has ended, it is asked for
 * over the form, which can then be sent again.
 * @type {(name: string, body: object, signal: AbortSignal, ifTaken?: string) => Promise<import('./api.js').Reply>}
 */
export async function write(name, body, signal, ifTaken) {
  try {
    const reply = await post(name, body, signal);
    if (reply.result === null) throw new Error('nothing was changed: it is gone, or not yours to change');
    return reply;
  } catch (error) {
    const { status, sqlstate } = /** @type {import('./api.js').Failure} */ (error);
    if (status === 401) logIn();
    throw sqlstate === UNIQUE_VIOLATION && ifTaken ? new Error(ifTaken) : error;
  }
}

/** Goes to an address, or draws the page anew if it is there. @param {Record<string, string>} place */
function showChange(place) {
  if (location.hash === address(place)) session.refresh();
  else location.hash = address(place);
}

/** @type {(value?: ?string) => HTMLSelectElement} */
export const branchesField = (value) => make('select', {}, ['', 'split', 'merge', 'select'].map((mode) =>
  make('option', { value: mode, selected: mode === (value ?? '') }, mode || 'default')));

/** Offers the problems that the catalog has, since rivals must spell theirs alike. @param {HTMLInputElement} field */
function suggestProblems(field) {
  const list = make('datalist', { id: 'problems' });
  field.setAttribute('list', list.id);
  read('problems', {}).then(({ result }) => list.append(...result.map((/** @type {string} */ value) => make('option', { value }))), () => {});
  return list;
}

/** Adds the draft, or with an old name changes that algorithm. @type {(draft: Draft, oldName?: string) => void} */
function algorithmForm(draft, oldName) {
  const keys = /** @type {const} */ (['name', 'problem', 'method', 'entry']);
  const [name, problem, method, entry] = keys.map((key) => make('input', { value: draft[key] ?? '', required: key === 'name' }));
  const description = make('textarea', { value: draft.description ?? '', rows: 2 });
  const branches = branchesField(draft.branches);
  const editor = new Editor('Program');
  editor.text = draft.source ?? '';
  const firstText = editor.text;
  const isNew = oldName === undefined;

  /** @param {AbortSignal} signal */
  async function save(signal) {
    // A text area changes the ends of lines, and a changed program loses its determinants.
    const source = editor.text === firstText ? draft.source : editor.text;
    const fields = Object.entries({ name, description, problem, method, entry, branches })
      .map(([key, field]) => [key, field.value.trim() === '' ? null : field.value]);
    editor.clearMarks();
    const { notices } = await write(isNew ? 'add_algorithm' : 'edit_algorithm',
      { ...Object.fromEntries(fields), source: source?.trim() ? source : null, old_name: oldName }, signal,
      `the name "${name.value}" is taken`);
    announce(`${isNew ? 'Added' : 'Saved'} "${name.value}".`, notices);
    showChange({ algorithm: name.value });
  }

  openForm({ title: isNew ? 'Add an algorithm' : `Edit ${oldName}`, verb: isNew ? 'Add' : 'Save', className: 'wide',
    onFailure: (error) => editor.markError(error) }, [
    make('div', { className: 'fields' }, labelled('Name', name), labelled('Problem', problem), labelled('Method', method)),
    suggestProblems(problem), labelled('Description', description), editor.element,
    remark(make('small', {}, isNew ? 'Leave the program empty if you will upload the determinants.'
      : 'A change to the program, the function or the branches deletes the determinants that were built.')),
    make('div', { className: 'fields' }, labelled('Function', entry), labelled('Branches', branches)),
  ], save);
}

/** Logs in first if need be. @param {Draft} draft */
export function addAlgorithm(draft) {
  if (session.user === null) logIn(() => addAlgorithm(draft));
  else if (session.mayAdd) algorithmForm(draft);
  else announce(`${session.user} may not add algorithms.`, [{ message: 'the database\'s owner can allow it with qdet.grant_author()' }]);
}

/** @param {Algorithm} algorithm */
function deleteAlgorithm({ name, determinants, traces }) {
  openForm({ title: `Delete ${name}?`, verb: 'Delete', className: 'danger' },
    make('p', {}, `Its ${counted(determinants, 'determinant')}${traces > 0 ? ` and ${counted(traces, 'trace')}` : ''} will go too.`),
    async (signal) => {
      announce(`Deleted "${name}".`, (await write('delete_algorithm', { name }, signal)).notices);
      showChange({ algorithms: '' });
    });
}

/** @param {Algorithm} algorithm */
function buildDeterminants({ name }) {
  const sizes = make('input', { placeholder: 'n=2,4,8,16 iterations=3', spellcheck: false });
  openForm({ title: 'Build determinants', verb: 'Build' },
    labelled('Sizes', sizes, 'Every combination is built. qdet chooses the sizes that you leave out.'),
    async (signal) => {
      const { result, notices } = await write('build_determinants', { name, grid: readParams(sizes.value) }, signal);
      announce(`${counted(result, 'size')} built or already stored.`, notices.filter(({ message }) => !message.startsWith('study of')));
      session.refresh();
    });
}

/** @param {Algorithm} algorithm */
function uploadDeterminant({ name }) {
  const file = make('input', { type: 'file', required: true });
  const sizes = make('input', { placeholder: 'n=4 iterations=3', spellcheck: false });
  openForm({ title: 'Upload a determinant', verb: 'Upload' },
    [labelled('File', file, 'Native or Q-system text.'), labelled('Sizes', sizes, 'Those at which it was made, if it has any.')],
    async (signal) => {
      const params = readParams(sizes.value);
      const { notices } = await write('upload_determinant', { name, params, text: await readOneFile(file.files) }, signal,
        `a determinant is already stored at ${describe(params)}`);
      announce(`Stored the determinant at ${describe(params)}.`, notices);
      session.refresh();
    });
}

/** @param {Size} size */
function deleteDeterminant({ id, params }) {
  openForm({ title: `Delete the determinant at ${describe(params)}?`, verb: 'Delete', className: 'danger' }, null,
    async (signal) => {
      announce('Deleted the determinant.', (await write('delete_determinant', { id }, signal)).notices);
      session.refresh();
    });
}

/** @type {(algorithm: Algorithm, size: Size, format: 'native' | 'Q-system') => Promise<void>} */
async function download({ name }, { id, params }, format) {
  try {
    const { result } = await read('determinant_text', { id, format });
    if (result === null) throw new Error('the determinant is no longer stored');
    saveFile(`${name} ${describe(params)}${format === 'native' ? '' : ' qsystem'}.txt`, result);
  } catch (error) {
    announce('It could not be downloaded.', [/** @type {Error} */ (error)]);
  }
}

/** The buttons that the client adds to the catalog's pages. @type {Omit<import('../../core/report/page/site.js').Site, 'title' | 'ask' | 'isLive'>} */
export const catalogActions = {
  listActions: () => (session.user === null || session.mayAdd) && button('Add an algorithm', () => addAlgorithm({})),
  algorithmActions: (algorithm) => [
    algorithm.source !== null && button('Open in the workbench', () => { location.hash = address({ workbench: algorithm.name }); }),
    algorithm.may_change && [button('Edit', () => algorithmForm(algorithm, algorithm.name)),
      button('Delete', () => deleteAlgorithm(algorithm), 'danger')],
  ],
  sizeActions: (algorithm, size) => [
    /** @type {const} */ (['native', 'Q-system']).map((format) => Object.assign(
      button(`↓ ${format}`, () => download(algorithm, size, format)), { ariaLabel: `Download ${describe(size.params)}, ${format}` })),
    algorithm.may_change && Object.assign(button('Delete', () => deleteDeterminant(size), 'danger'),
      { ariaLabel: `Delete ${describe(size.params)}` }),
  ],
  underSizes: (algorithm) => algorithm.may_change && make('div', { className: 'controls' },
    algorithm.source !== null && button('Build determinants', () => buildDeterminants(algorithm), algorithm.basis ? '' : 'primary'),
    button('Upload a determinant', () => uploadDeterminant(algorithm))),
};
