// Usage: node client.js ADDRESS, of the server that test/system/client.sh started.
const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const { readFileSync } = require('node:fs');
const { DESCRIPTION, DOUBLING, arriveAt, fitsWidth, open, run, sql, tabTo, test, texts, until } = require('./harness.js');

/** @typedef {import('playwright-core').Page} Page */

const TEACHER = '<b>teacher';
const SUM = 'double sum(int n, double *a) { double s = 0; for (int i = 0; i < n; i++) s += a[i]; return s; } // </pre><b>';

/** @type {(page: Page, name: string) => Promise<void>} */
const press = (page, name) => page.getByRole('button', { name, exact: true }).last().click();

/** Fills the open form, and sends it. @type {(page: Page, fields: Record<string, string>, verb: string) => Promise<void>} */
async function send(page, fields, verb) {
  const form = page.locator('dialog').last();
  for (const [label, value] of Object.entries(fields)) await form.getByLabel(label, { exact: true }).fill(value);
  await press(page, verb);
}

/** @type {(page: Page, user: string) => Promise<void>} */
async function logIn(page, user) {
  await press(page, 'Log in');
  await send(page, { User: user, Password: 'secret' }, 'Log in');
  await page.locator('header').getByText(user).waitFor();
}

/** @type {(page: Page, text: string | RegExp) => Promise<void>} */
const refusal = (page, text) => page.getByRole('alert').getByText(text).waitFor();

/** Waits until these are the texts. @type {(page: Page, selector: string, expected: string[]) => Promise<void>} */
async function shows(page, selector, expected) {
  await until(async () => (await texts(page, selector)).join('|') === expected.join('|')).catch(() => {});
  assert.deepEqual(await texts(page, selector), expected);
}

/** @type {(page: Page, name: string) => Promise<string>} */
async function downloaded(page, name) {
  const [download] = await Promise.all([page.waitForEvent('download'), press(page, name)]);
  return readFileSync(await download.path(), 'utf8').trimEnd();
}

/** The statuses of every kind of change to an algorithm, asked for without the buttons. @type {(page: Page, name: string) => Promise<number[]>} */
const tamper = (page, name) => page.evaluate((requests) => Promise.all(Object.entries(requests).map(async ([request, body]) =>
  (await fetch(`api/${request}`, { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body) })).status)), {
  edit_algorithm: { old_name: name, name: 'taken over' },
  delete_algorithm: { name },
  build_determinants: { name, grid: { n: 77 } },
  upload_determinant: { name, params: { n: 78 }, text: 'y = x + 1' },
  delete_determinant: { id: sql(`SELECT min(id) FROM determinants WHERE algorithm_id = algorithm_id('${name}')`) },
});

test('lists the algorithms with their counts, and compares two', async (page) => {
  await shows(page, 'li > :last-child', ['1 determinant', '9 determinants', '9 determinants', '0 determinants']);
  await shows(page, 'li a:has(+ * > .badge)', [DOUBLING]);
  await shows(page, 'li:has([value=loop]) > div:nth-child(3)', ['height nbalanced ⌈log₂ n⌉ + 1']);
  await page.getByLabel(`Compare ${DOUBLING}`).check();
  await page.getByLabel('Compare loop').check();
  await press(page, 'Compare');
  await shows(page, '.verdict dd', ['−522', '0', '0', '9']);
  await shows(page, '.verdict > p', [`${DOUBLING} has less height and needs as many processors`]);
  await shows(page, 'figure > svg > title', ['height against n', 'width against n', 'work against n']);
  await page.getByRole('switch', { name: 'balanced' }).check();
  await shows(page, '.verdict dd', ['0', '0', '0', '9']);
}, '#algorithms');

test("shows an algorithm's determinants, formulas and plots, and downloads in both formats", async (page) => {
  await open(page, DOUBLING);
  assert.equal((await texts(page, 'main > p'))[0], DESCRIPTION);
  await shows(page, '.sizes td:nth-child(2)', ['2', '3', '3', '4', '4', '5', '5', '6', '10']);
  await shows(page, '.sizes td:nth-child(3)', ['2', '3', '4', '5', '8', '9', '16', '17', '500']);
  await shows(page, '.formulas td:nth-child(2) :is(.formula, .badge)', ['⌈log₂ n⌉ + 1', 'verified', 'n', 'verified', '2n − 1', 'verified']);
  await until(async () => await page.locator('figure > svg').count() === 4);
  assert.equal(await page.locator('main :is(b, i, u, img)').count(), 0);

  // The policy must not have kept out the charts' dark colours.
  await page.emulateMedia({ colorScheme: 'dark' });
  assert.equal(await page.locator('.paper').first().evaluate((paper) => getComputedStyle(paper).fill), 'rgb(22, 27, 34)');

  const stored = `FROM determinants WHERE algorithm_id = algorithm_id($q$${DOUBLING}$q$) AND params = '{"n": 3}'`;
  assert.equal(await downloaded(page, 'Download n = 3, native'), sql(`SELECT determinant ${stored}`));
  assert.equal(await downloaded(page, 'Download n = 3, Q-system'), sql(`SELECT to_qsystem(determinant) ${stored}`));
}, '#algorithms');

test('names the winner for a chosen count of processors', async (page) => {
  await page.getByLabel('processors').fill('37');
  await shows(page, '.timings td:nth-child(2)', ['27', '500']);
  await shows(page, '.winner', [`${DOUBLING} is fastest on 37 processors, at n = 500.`]);
  await page.setViewportSize({ width: 320, height: 600 });
  await fitsWidth(page, 'a problem');
  for (const name of ['loop', 'Compare', 'Algorithms', 'Traces', 'Jobs']) {
    await open(page, name);
    await fitsWidth(page, name);
  }
}, '#problem=scalar+product');

test('lets an editor add, edit and delete algorithms and determinants', async (page) => {
  const name = '<img src=x onerror="alert(1)"> \'; --';
  await logIn(page, TEACHER);
  await press(page, 'Add an algorithm');
  await send(page, { Name: 'loop', Problem: '<u>sums', Program: SUM.replace('a[i]', 'b[i]') }, 'Add');
  await refusal(page, /"b".*at line 1/);
  assert.equal(await page.locator('dialog .faulty').count(), 1);
  await send(page, { Program: SUM }, 'Add');
  await refusal(page, 'The name "loop" is taken.');
  await send(page, { Name: name }, 'Add');
  await arriveAt(page, name);
  await shows(page, '[aria-label=Source]', [`${SUM}\n`]);

  await press(page, 'Build determinants');
  await send(page, { Sizes: 'n=2, 4, 8' }, 'Build');
  await shows(page, '.sizes td:nth-child(2)', ['1', '3', '7']);
  await page.setViewportSize({ width: 760, height: 720 });
  await fitsWidth(page, 'the determinants, with their buttons');
  await press(page, 'Upload a determinant');
  await page.getByLabel('File').setInputFiles({ name: 'q.txt', mimeType: '',
    buffer: Buffer.from(sql("SELECT to_qsystem('s = a + b + c'::determinant)"), 'utf16le') });
  await send(page, { Sizes: 'n=4' }, 'Upload');
  await refusal(page, 'already stored at n = 4');
  await send(page, { Sizes: 'n=3' }, 'Upload');
  await shows(page, '.sizes td:nth-child(2)', ['1', '2', '3', '7']);
  await press(page, 'Delete n = 4');
  await send(page, {}, 'Delete');
  await shows(page, '.sizes td:nth-child(2)', ['1', '2', '7']);
  assert.equal(await page.locator('body :is(b, u, img)').count(), 0);

  // A text area has no carriage returns, but losing them must not count as a change.
  sql(`ALTER TABLE algorithms DISABLE TRIGGER drop_stale_determinants;
    UPDATE algorithms SET program = program::text || E'\\r\\n' WHERE problem = '<u>sums';
    ALTER TABLE algorithms ENABLE TRIGGER drop_stale_determinants`);
  await page.reload();
  await press(page, 'Edit');
  await send(page, { Name: 'renamed', Description: 'new words' }, 'Save');
  await arriveAt(page, 'renamed');
  assert.equal(sql("SELECT description, determinants FROM algorithm_summary WHERE name = 'renamed'"), 'new words|3');
  await press(page, 'Edit');
  await send(page, { Program: SUM.replace('+=', '-=') }, 'Save');
  await page.getByText('its stored determinants (3) are deleted').waitFor();
  await page.getByText('None is stored.').waitFor();

  await press(page, 'Delete');
  await send(page, {}, 'Delete');
  await arriveAt(page, 'Algorithms');
  assert.equal(sql("SELECT count(*) FROM algorithms WHERE problem = '<u>sums'"), '0');
}, '#algorithms');

test('lets a student hand in from the workbench, by keyboard', async (page) => {
  await page.getByRole('textbox', { name: 'Source' }).fill(SUM);
  await page.getByRole('button', { name: 'Add to the catalog' }).press('Enter');
  await page.keyboard.type('ann');
  await page.keyboard.press('Tab');
  await page.keyboard.type('wrong\n');
  await page.locator('dialog').getByRole('alert').waitFor();
  await page.keyboard.press('Control+A');
  await page.keyboard.type('secret\n');
  await page.getByRole('dialog', { name: 'Add an algorithm' }).waitFor();
  await page.keyboard.type('homework\n');
  await arriveAt(page, 'homework');
  await page.getByText('by ann').waitFor();
  await tabTo(page, 'main .primary');
  await page.keyboard.press('Enter');
  await page.keyboard.type('n=5\n');
  await shows(page, '.sizes td:nth-child(2)', ['4']);
});

test("lets neither a visitor nor another author change a student's work", async (page) => {
  const state = () => sql("SELECT name, params FROM algorithms a JOIN determinants ON algorithm_id = a.id WHERE name = 'homework'");
  const changes = page.getByRole('button', { name: /^(Edit|Delete|Build|Upload)/ });
  await arriveAt(page, 'homework');
  assert.equal(await changes.count(), 0);
  assert.deepEqual(await tamper(page, 'homework'), [401, 401, 401, 401, 401]);
  await logIn(page, 'bob');
  await page.reload();
  await arriveAt(page, 'homework');
  assert.equal(await changes.count(), 0);
  assert.deepEqual(await tamper(page, 'homework'), [403, 403, 403, 403, 403]);

  // Ann opens the form, and Bob then logs in on the same browser.
  await press(page, 'Log out');
  await logIn(page, 'ann');
  await press(page, 'Edit');
  await page.evaluate(() => fetch('api/logout', { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: '{}' }));
  await send(page, { Name: 'taken over' }, 'Save');
  await page.getByRole('dialog', { name: 'Log in' }).waitFor();
  await send(page, { User: 'bob', Password: 'secret' }, 'Log in');
  await page.getByRole('dialog', { name: 'Log in' }).waitFor({ state: 'detached' });
  await press(page, 'Save');
  await refusal(page, 'is not yours to change');
  assert.equal(state(), 'homework|{"n": 5}');
}, '#algorithm=homework');

test('follows the progress of jobs, and cancels one', async (page) => {
  sql(`SET ROLE "${TEACHER}"; SELECT submit('y = x * x'::determinant, '{"x": 3}') FROM generate_series(1, 2)`);
  await page.getByText('Log in to see yours').waitFor();
  await logIn(page, TEACHER);
  await shows(page, '.jobs td:nth-child(2)', ['queued', 'queued']);
  sql("UPDATE jobs SET state = 'running', progress = 0.4");
  await shows(page, '.jobs td:nth-child(2)', ['running  40%', 'running  40%']);
  await press(page, 'Cancel job 2');
  await press(page, 'Stop it');
  await shows(page, '.jobs .badge', ['cancelled', 'running']);
  await page.locator('#job-1').click();
  sql(`UPDATE jobs SET state = 'done', result = '{"<b>y": 9}' WHERE id = 1`);
  await page.getByText('"<b>y": 9').waitFor();
}, '#jobs');

test('browses traces', async (page) => {
  execFileSync('psql', ['-Xqf', 'test/browser/doubts.sql']);
  await open(page, 'Traces');
  await open(page, '<b>run, n = 900');
  await shows(page, 'h1 + .badge', ['traced in part']);
  await shows(page, '.loops .badge', ['reduction']);
  await open(page, 'Algorithms');
  await shows(page, 'li:has(.badge.bad) a', ['first term']);
}, '#algorithms');

test('survives a restart of the database, still logged in', async (page) => {
  const control = (/** @type {string} */ action) => execFileSync(process.env.QDET_PG_CTL ?? '', [action], { stdio: 'ignore' });
  await logIn(page, 'ann');
  await page.getByRole('link', { name: 'homework' }).waitFor();
  control('stop');
  try {
    await page.getByRole('link', { name: 'homework' }).click();
    await page.getByText('The database is away').waitFor();
  } finally {
    control('start');
  }
  await arriveAt(page, 'homework');
  await page.getByText('The database is away').waitFor({ state: 'hidden' });
  await press(page, 'Edit');
  await send(page, { Name: 'homework 2' }, 'Save');
  await arriveAt(page, 'homework 2');
}, '#algorithms');

run('client');
