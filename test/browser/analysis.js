// Usage: node analysis.js FOLDER, with the pages that test/system/command.sh wrote there.
const assert = require('node:assert/strict');
const { run, test, texts } = require('./harness.js');

/** @typedef {import('playwright-core').Page} Page */

/** The cells of each row. @type {(page: Page, selector: string) => Promise<string[][]>} */
const rows = async (page, selector) => Promise.all((await page.locator(selector).all()).map(
  async (row) => (await row.locator('td').allTextContents()).map((cell) => cell.trim())));

test('gives the measures, inputs and outputs, and the levels', async (page) => {
  assert.deepEqual(await texts(page, 'h1'), ['norm']);
  assert.deepEqual(await texts(page, '.facts code'), ['<b>norm.c:3', 'n=8', 'x(1..8)', 'result']);
  assert.deepEqual(await rows(page, '.measures tbody tr'),
    [['8', '4'], ['8', '8'], ['15', '15'], ['1.9', '3.8']]);
  assert.deepEqual(await texts(page, 'figure > svg > title'), ['Height 8, width 8, work 15']);
});

test('annotates each file that has operations, and no other', async (page) => {
  assert.deepEqual(await texts(page, 'h2'),
    ['Measures', 'Formulas', 'Critical path', 'Loops', '<b>norm.c', 'include/square.h']);
  assert.deepEqual((await rows(page, '.critical')).map((cells) => cells.slice(0, 3)),
    [['7', '7', '7'], ['2', '8', '1']]);
});

test('leads from the critical path to the line', async (page) => {
  await page.getByRole('link', { name: 'square.h:2' }).click();
  assert.match((await texts(page, ':target')).join(), /return x \* x/);
});

test('keeps names and source as text', async (page) => {
  assert.equal(await page.locator('main :is(b, img, script)').count(), 0);
  assert.ok((await texts(page, '.listing code')).some((line) =>
    line.endsWith('/* </code><img src=x onerror="alert(1)"> &amp; сумма */')));
});

test('fits a telephone, and follows the dark scheme', async (page) => {
  const background = () => page.evaluate('getComputedStyle(document.body).backgroundColor');
  const light = await background();
  await page.setViewportSize({ width: 360, height: 700 });
  await page.emulateMedia({ colorScheme: 'dark' });
  assert.equal(await page.evaluate('document.documentElement.scrollWidth'), 360);
  assert.notEqual(await background(), light);
  const source = await page.locator('.path code').first().boundingBox();
  assert.ok(source && source.x + source.width <= 360, "the critical path's source is cut off");
});

test("lists a flowchart's blocks", async (page) => {
  assert.deepEqual(await texts(page, '.listing th:first-child'), ['place', 'block']);
  assert.ok(await page.locator('.critical').count() > 0);
}, 'flowchart.html');

test('shows a notice, and only the busy part of a long file', async (page) => {
  assert.match((await texts(page, '.notice')).join(), /n=16 was tried first/);
  assert.equal(await page.locator('.gap').count(), 1);
  assert.ok(await page.locator('.listing tr').count() < 50);
}, 'long.html');

test('lists the loops by their gain, with their pragmas', async (page) => {
  assert.deepEqual(await texts(page, '.loop h3 > a'), ['sweep.c:4', 'sweep.c:10', 'sweep.c:5']);
  assert.deepEqual(await texts(page, '.loop .badge'),
    ['parallel', 'parallel', 'its pragma has a race', 'sequential']);
  assert.deepEqual(await texts(page, '.loop .pragma'),
    ['#pragma omp parallel for', '#pragma omp parallel for private(t)']);
  assert.equal(await page.locator('main img').count(), 0);
}, 'loops.html');

test('marks the loops, and both ends of each dependence, under their lines', async (page) => {
  const lineAbove = (/** @type {string} */ note) =>
    texts(page, `tr:has(+ .notes ${note}) > td:first-child`);
  assert.deepEqual(await lineAbove('.badge'), ['4', '5', '10']);
  assert.deepEqual(await lineAbove('.source'), ['7', '12']);
  assert.deepEqual(await lineAbove('.sink'), ['6', '11']);
  await page.locator('.source a').nth(1).click();
  assert.match((await texts(page, ':target')).join(), /double left/);
  await page.locator('.sink a').first().click();
  assert.match((await texts(page, ':target')).join(), /sweep.c:5 sequential/);
  await page.setViewportSize({ width: 360, height: 700 });
  assert.equal(await page.evaluate('document.documentElement.scrollWidth'), 360);
}, 'loops.html');

run('analysis');
