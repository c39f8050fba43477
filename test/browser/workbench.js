// Usage: node workbench.js ADDRESS, of the server that test/system/client.sh started.
const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { fitsWidth, open, run, sql, tabTo, test, texts, until } = require('./harness.js');

/** @typedef {import('playwright-core').Page} Page */

const NORM = `double norm(int n, double *x, double *y) {
  double s = 0;
  for (int i = 0; i < n; i++)
    y[i] = x[i] * x[i]; /* </textarea><img src=x onerror="alert(1)"> */
  for (int i = 0; i < n; i++)
    s += y[i];
  return sqrt(s);
}`;

/** @type {(page: Page) => import('playwright-core').Locator} */
const editorOf = (page) => page.getByRole('textbox', { name: 'Source' });

/** @type {(page: Page, status?: RegExp) => Promise<void>} */
const finish = (page, status = /^Done/) => page.locator('.run').getByText(status).waitFor();

/** @type {(page: Page, source: string, sizes?: string) => Promise<void>} */
async function start(page, source, sizes = '') {
  await editorOf(page).fill(source);
  await page.getByLabel('Sizes', { exact: true }).fill(sizes);
  await page.getByRole('button', { name: 'Analyse' }).click();
}

/** The numbers of the editor's lines that match. @type {(page: Page, selector: string) => Promise<number[]>} */
const markedLines = (page, selector) => page.locator('.editor .line').evaluateAll(
  (lines, wanted) => lines.flatMap((line, i) => (line.matches(wanted) ? [i + 1] : [])), selector);

/** @type {(page: Page) => Promise<number>} */
const caretOf = (page) => editorOf(page).evaluate((/** @type {HTMLTextAreaElement} */ area) => area.selectionStart);

test('greets a visitor with a program that is analysed', async (page) => {
  await finish(page);
  assert.deepEqual(await texts(page, '.marks .badge:not(.critical)'), ['sequential', 'parallel', 'parallel', 'reduction']);
  await page.setViewportSize({ width: 320, height: 600 });
  await fitsWidth(page, 'the workbench');
});

test('gives all that it finds of pasted C', async (page) => {
  await start(page, `#include <math.h>\n${NORM}`, 'n = 20');
  await finish(page);

  // The squares are one level, the sum 19 or else 5, and the root one.
  assert.deepEqual(await texts(page, '.tile .value'), ['21', '20', '40', '1.9×']);
  assert.deepEqual(await texts(page, '.tile strong'), ['7', '20', '40', '5.7×']);
  assert.deepEqual((await texts(page, '.tile .formula')).map((text) => text.replace(/ ✓.*/, ' ✓')),
    ['n + 1 ✓', '⌈log₂ n⌉ + 2 ✓', 'n ✓', 'n ✓', '2n ✓', '2n ✓']);
  assert.deepEqual(await markedLines(page, '.loop'), [4, 6]);
  assert.deepEqual(await markedLines(page, '.critical'), [5, 7, 8]);
  assert.deepEqual(await texts(page, '.marks .badge'), ['parallel', '1 level', 'reduction', '19 levels', '1 level']);
  assert.deepEqual(await texts(page, 'figure > svg > title'), ['Height 21, width 20, work 40', 'Height 7, width 20, work 40']);

  await page.getByRole('img', { name: 'x(2) × x(2), level 1' }).hover();
  assert.deepEqual(await markedLines(page, '.pointed'), [5]);
  assert.match((await texts(page, '.caption .origin')).join(), /^line 5 y\[i\] = .*<img src=x/);
  assert.equal(await page.locator('main img').count(), 0);
  await page.getByLabel('Sizes of the graph').fill('n=3');
  await page.keyboard.press('Enter');
  await page.locator('.totals').getByText('work 6').waitFor();
  await page.getByLabel('Sizes of the graph').fill('n=5000');
  await page.keyboard.press('Enter');
  await page.getByText('at most 2000 can be drawn').waitFor();

  await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
  await page.getByRole('button', { name: 'Copy' }).click();
  await page.getByText('Copied.').waitFor();
  const program = await page.evaluate(() => navigator.clipboard.readText());
  assert.match(program, /#pragma omp parallel for reduction\(\+:s\)/);
  assert.equal(program.trimEnd(), sql(`SELECT parallelize($c$#include <math.h>\n${NORM}$c$, '{"n": 20}')`));
  await page.getByRole('switch', { name: 'keep every digit' }).check();
  await until(async () => !(await texts(page, '.program pre')).join().includes('reduction('));
  assert.match((await texts(page, '.program pre')).join(), /#pragma omp parallel for/);
});

test('takes a flowchart dropped in UTF-16, a chosen file and the library', async (page) => {
  const bytes = [...Buffer.from(`\uFEFF${readFileSync('docs/examples/dot.json', 'utf8')}`, 'utf16le')];
  const dataTransfer = await page.evaluateHandle((content) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([new Uint8Array(content)], 'dot.json'));
    return transfer;
  }, bytes);
  await editorOf(page).dispatchEvent('drop', { dataTransfer });
  await page.getByRole('heading', { name: /^Flowchart/ }).waitFor();
  assert.deepEqual(await texts(page, '.line.critical .literal:nth-child(2)'), ['6', '7']);

  await page.locator('[type=file]').setInputFiles({ name: 'a.out', mimeType: '', buffer: Buffer.from([127, 69, 200, 0]) });
  await page.getByRole('alert').getByText('"a.out" is not text').waitFor();
  await page.locator('[type=file]').setInputFiles('src/library/horner.c');
  await page.getByRole('heading', { name: /^horner/ }).waitFor();
  await page.getByLabel('Library').selectOption('estrin');
  await page.getByRole('heading', { name: /^estrin/ }).waitFor();
  assert.equal(await editorOf(page).inputValue(), readFileSync('src/library/estrin.c', 'utf8'));

  // The paper's height is 3n, and with the workbench's own branches it would be far more.
  await page.getByLabel('Library').selectOption('gauss_jordan');
  await page.getByLabel('Sizes', { exact: true }).fill('n=4');
  await page.keyboard.press('Enter');
  await page.getByRole('heading', { name: 'gauss_jordan at n = 4', exact: true }).waitFor();
  assert.equal((await texts(page, '.tile .value'))[0], '12');
  await page.getByLabel('Library').selectOption('sparse_matmul');
  await page.getByRole('heading', { name: /^sparse_matmul/ }).waitFor();
});

test('shows an error at its line', async (page) => {
  const chart = readFileSync('docs/examples/dot.json', 'utf8').replace('S=S+t', 'S=S+*t');
  for (const [source, line, place] of /** @type {[string, number, string][]} */ ([
    ['double f(double x)\n{\n  return x + nope;\n}', 3, 'line 3'],
    ['#line 1 "a.h"\nint g;\n#line 40 "my file.c"\ndouble f(double x)\n{ return nope; }', 5, 'my file.c:41'],
    [chart, 9, 'block 7'],
  ])) {
    await start(page, source);
    await finish(page, /^Stopped/);
    assert.deepEqual(await markedLines(page, '.faulty'), [line]);
    await page.getByRole('button', { name: `Go to ${place}` }).click();
    assert.equal(await caretOf(page), source.includes('nope') ? source.indexOf('nope') : source.indexOf('    {"Id": 7'));
  }
  await page.keyboard.type(' ');
  assert.deepEqual(await markedLines(page, '.faulty'), []);
  await start(page, NORM, 'twenty');
  await page.getByRole('alert').getByText('"twenty" among the sizes').waitFor();
});

test("keeps the editor's coloured copy in step with its text", async (page) => {
  await editorOf(page).fill('int a;\nint a;\nint a;\n');
  await editorOf(page).press('Control+Home');
  for (const key of ['Enter', 'ArrowDown', '/', '*', 'End', 'Delete', 'Control+Z', 'Control+End', 'Backspace']) {
    await page.keyboard.press(key);
    assert.deepEqual(await texts(page, '.editor pre'), [`${await editorOf(page).inputValue()}\n`]);
  }
  assert.deepEqual(await markedLines(page, ':has(.comment)'), [3, 4]);
});

test('shows progress, stays responsive, and cancels the statement', async (page) => {
  const running = () => sql("SELECT count(*) FROM pg_stat_activity WHERE usename = 'visitor' AND state = 'active'");
  await finish(page);
  await start(page, 'double f(double x) { for (;;) {} return x; }');
  await until(() => running() === '1');
  assert.ok(await page.getByRole('progressbar').isVisible());
  await editorOf(page).press('End');
  await page.keyboard.type(' // typed');
  await page.getByRole('button', { name: 'Cancel' }).click();
  await finish(page, /^Cancelled/);
  await until(() => running() === '0', 2);

  await page.reload();
  assert.match(await editorOf(page).inputValue(), /typed$/);
  assert.equal(await page.getByRole('progressbar').count(), 0);
});

test('works by keyboard alone, and keeps its state behind other pages', async (page) => {
  await tabTo(page, 'textarea');
  await page.keyboard.press('Control+A');
  await page.keyboard.insertText('double one(double x) { return -x; }\ndouble two(double x) { return x * x + x; }');
  await page.keyboard.press('Control+Enter');
  await page.getByRole('heading', { name: /^two/ }).waitFor();
  await finish(page);
  await tabTo(page, '.box');
  await page.keyboard.press('ArrowDown');
  assert.deepEqual(await texts(page, '.caption p:first-child'), ['+ on level 2, on a critical path: x × x from level 1 and x']);
  await page.getByRole('button', { name: 'one', exact: true }).press('Enter');
  await page.getByRole('heading', { name: /^one/ }).waitFor();

  await open(page, 'Algorithms');
  await open(page, 'Workbench');
  assert.match((await texts(page, '.subject')).join(), /^one/);
});

run('workbench');
