// Usage: node report.js FOLDER, with the pages that test/system/report.sh wrote there.
const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const { readFileSync } = require('node:fs');
const { run, test, texts } = require('./harness.js');

/** @typedef {import('playwright-core').Page} Page */

const DOUBLING = 'Сдваивание <b>"x"</b> & \'y\' {b} $& #1%';
const DESCRIPTION = '</template></script><img src=x onerror="alert(1)"> &amp; <!-- \\n описание';

/** @type {(query: string) => string} */
const sql = (query) => execFileSync('psql', ['-XAtc', query], { encoding: 'utf8' }).trimEnd();

/** @type {(page: Page, name: string) => Promise<void>} */
const arriveAt = (page, name) => page.getByRole('heading', { level: 1, name, exact: true }).waitFor();

/** @type {(page: Page, name: string) => Promise<void>} */
async function open(page, name) {
  await page.getByRole('link', { name, exact: true }).first().click();
  await arriveAt(page, name);
}

/** Presses Tab until the element has the focus. @type {(page: Page, selector: string) => Promise<void>} */
async function tabTo(page, selector) {
  for (let presses = 0; await page.locator(`${selector}:focus`).count() === 0; presses++) {
    assert.ok(presses < 40, `Tab does not reach ${selector}`);
    await page.keyboard.press('Tab');
  }
}

test('groups by problem and method, with counts', async (page) => {
  assert.deepEqual(await texts(page, 'h2'),
    ['roots & <u>radicals</u>', 'scalar product', 'No problem given']);
  assert.deepEqual(await texts(page, 'h3'), ['<i>пары</i>', 'direct']);
  assert.deepEqual(await texts(page, 'li > :last-child'),
    ['1 determinant', '9 determinants', '9 determinants', '0 determinants']);
  assert.deepEqual(await texts(page, 'li a:has(+ .badge)'), [DOUBLING]);
});

test('searches', async (page) => {
  for (const [query, found] of Object.entries({
    'СДВА': [DOUBLING], 'scalar another': ['loop'], '<u>': ['quadratic'], '.*': [],
    '': ['quadratic', DOUBLING, 'loop', '__proto__'],
  })) {
    await page.getByRole('searchbox').fill(query);
    assert.deepEqual(await texts(page, 'li a'), found);
  }
});

test('opens an algorithm, whose text stays text', async (page) => {
  await open(page, DOUBLING);
  await page.reload();
  assert.equal((await texts(page, 'main > p'))[0], DESCRIPTION);
  assert.equal(await page.locator('main :is(b, i, u, img)').count(), 0);
  assert.deepEqual(await texts(page, '[aria-label=Formulas] td:nth-child(2)'),
    ['⌈log₂ n⌉ + 1exact', 'nexact', '2n − 1exact']);
  assert.deepEqual(await texts(page, '.numbers td:nth-child(2)'),
    ['2', '3', '3', '4', '4', '5', '5', '6', '10']);
  assert.equal(await page.locator('figure > svg').count(), 4);
  assert.deepEqual(await texts(page, 'pre'),
    [readFileSync('docs/examples/dot_doubling.json', 'utf8').trimEnd()]);
  await page.goBack();
  await open(page, '__proto__');
});

test('ranks the algorithms of a problem', async (page) => {
  await open(page, 'scalar product');
  assert.deepEqual(await texts(page, '[aria-label="As written"] td:first-child'), [DOUBLING, 'loop']);
  assert.deepEqual(await texts(page, '[aria-label="As written"] td:nth-child(4) small'),
    ['Σ height 42 over 9 sizes', 'Σ height 564 over 9 sizes']);
  assert.ok((await texts(page, 'svg text')).includes(`${DOUBLING}: ⌈log₂ n⌉ + 1`));
});

test('compares two as qdet.compare() does', async (page) => {
  /** @type {(b: string, balanced: boolean) => Promise<void>} */
  async function agrees(b, balanced) {
    const shown = [...await texts(page, '.verdict dd'), ...await texts(page, '.verdict > p')];
    assert.equal(shown.join('|').replace('−', '-').replaceAll('–', ''),
      sql(`SELECT delta_d, delta_p, points, verdict FROM compare($q$${DOUBLING}$q$, '${b}', ${balanced})`));
  }
  await page.getByLabel(`Compare ${DOUBLING}`).check();
  await page.getByLabel('Compare loop').check();
  await page.getByRole('button', { name: 'Compare' }).click();
  await arriveAt(page, 'Compare');
  assert.deepEqual(await texts(page, '.verdict dd'), ['−522', '0', '9']);
  await agrees('loop', false);
  await page.getByLabel('balanced').check();
  await page.reload();
  await agrees('loop', true);
  await page.locator('select').last().selectOption('quadratic');
  await agrees('quadratic', true);
});

test('downloads a determinant, up to the stated size', async (page) => {
  await open(page, 'quadratic');
  const [download] = await Promise.all([page.waitForEvent('download'),
    page.getByRole('button', { name: 'Download' }).click()]);
  const text = readFileSync(await download.path(), 'utf8');
  assert.match(text, /<\/script>корней нет/);
  assert.equal(text.trimEnd(), sql("SELECT determinant FROM determinants WHERE params ? 'A'"));
  assert.match((await texts(page, 'main')).join(), /A\.n = 2, A\.p = \[2 values\], f = <b>, w = null/);

  await page.goBack();
  await open(page, 'loop');
  assert.equal(await page.getByRole('button', { name: 'Download' }).count(), 8);
  assert.match((await texts(page, 'main')).join(), /up to 2 kB each/);
});

test('works by keyboard alone', async (page) => {
  await tabTo(page, '[type=search]');
  await page.keyboard.type('scalar');
  for (const box of ['[value^="Сдв"]', '[value=loop]']) {
    await tabTo(page, box);
    await page.keyboard.press('Space');
  }
  await tabTo(page, '.picked button');
  await page.keyboard.press('Enter');
  await arriveAt(page, 'Compare');
  await tabTo(page, 'a[href$="=loop"]');
  await page.keyboard.press('Enter');
  await arriveAt(page, 'loop');
  await tabTo(page, 'td button');
  const [download] = await Promise.all([page.waitForEvent('download'), page.keyboard.press('Enter')]);
  assert.equal(download.suggestedFilename(), 'loop_n_2.txt');
});

test('fits a narrow screen', async (page) => {
  await page.setViewportSize({ width: 320, height: 600 });
  for (const name of [DOUBLING, '__proto__', 'scalar product', 'Compare']) {
    await open(page, 'Algorithms');
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320);
    await open(page, name);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320, name);
  }
});

test('draws plots that can be read in light and dark', async (page) => {
  /** WCAG's relative luminance. @type {(colour: string) => number} */
  const luminance = (colour) => (colour.match(/\d+/g) ?? []).slice(0, 3)
    .map((part) => ((Number(part) / 255 + 0.055) / 1.055) ** 2.4)
    .reduce((sum, part, i) => sum + part * [0.2126, 0.7152, 0.0722][i], 0);
  /** @type {(selector: string) => Promise<number[]>} */
  const shades = async (selector) => (await page.locator(selector)
    .evaluateAll((all) => all.map((element) => getComputedStyle(element).fill))).map(luminance);

  await open(page, 'scalar product');
  for (const colorScheme of /** @type {const} */ (['light', 'dark'])) {
    await page.emulateMedia({ colorScheme });
    const [paper] = await shades('svg .paper');
    const inks = await shades('svg :is(text, .mark)');
    assert.equal(paper > 0.5, colorScheme === 'light');
    assert.ok(inks.length > 50);
    for (const ink of inks) assert.ok((Math.max(ink, paper) + 0.05) / (Math.min(ink, paper) + 0.05) >= 4.5);
  }
});

test('keeps Cyrillic for a client in another encoding', async (page) => {
  await open(page, DOUBLING);
  assert.equal((await texts(page, 'main > p'))[0], DESCRIPTION);
}, 'latin1.html');

test('says what to do about an empty catalog', async (page) => {
  assert.match((await texts(page, 'main')).join(), /The catalog is empty/);
}, 'empty.html');

run('report');
