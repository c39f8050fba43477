// Usage: node report.js FOLDER, with the pages that test/system/report.sh wrote there.
const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { DESCRIPTION, DOUBLING, arriveAt, fitsWidth, open, run, sql, tabTo, test, texts } = require('./harness.js');

test('groups by problem and method, with counts', async (page) => {
  assert.deepEqual(await texts(page, 'h2'),
    ['roots & <u>radicals</u>', 'scalar product', 'No problem given']);
  assert.deepEqual(await texts(page, 'h3'), ['<i>пары</i>', 'direct']);
  assert.deepEqual(await texts(page, 'li > :last-child'),
    ['1 determinant', '9 determinants', '9 determinants', '0 determinants']);
  assert.deepEqual(await texts(page, 'li a:has(+ * > .badge)'), [DOUBLING]);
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
  assert.deepEqual(await texts(page, '[aria-label=Formulas] td:nth-child(2) .formula'),
    ['⌈log₂ n⌉ + 1', 'n', '2n − 1']);
  assert.deepEqual(await texts(page, '.numbers td:nth-child(2)'),
    ['2', '3', '3', '4', '4', '5', '5', '6', '10']);
  assert.equal(await page.locator('figure > svg').count(), 4);
  assert.deepEqual(await texts(page, 'pre'),
    [`${readFileSync('docs/examples/dot_doubling.json', 'utf8').trimEnd()}\n`]);
  await page.goBack();
  await open(page, '__proto__');
});

test('ranks the algorithms of a problem', async (page) => {
  await open(page, 'scalar product');
  assert.deepEqual(await texts(page, '[aria-label=Ranking] td:first-child'), [DOUBLING, 'loop']);
  assert.deepEqual(await texts(page, '[aria-label=Ranking] td:nth-child(4) small'),
    ['Σ height 42 over 9 sizes', 'Σ height 564 over 9 sizes']);
  assert.ok((await texts(page, 'svg text')).includes(`${DOUBLING}: ⌈log₂ n⌉ + 1`));

  // At n = 500 both do 999 operations, in 10 levels and in 500.
  for (const [processors, steps] of /** @type {[string, string[]][]} */ ([['16', ['63', '500']], ['1000', ['10', '500']]])) {
    await page.getByLabel('processors').fill(processors);
    assert.deepEqual(await texts(page, '.timings td:nth-child(2)'), steps);
    assert.deepEqual(await texts(page, '.winner a'), [DOUBLING]);
  }
});

test('draws the graph level by level, as written and balanced', async (page) => {
  await open(page, 'loop');
  await page.locator('.box').first().waitFor();
  assert.deepEqual(await texts(page, '.totals > *'), ['height 8', 'width 8', 'work 15', 'n = 8']);
  assert.deepEqual(await texts(page, '.band .count'), ['8', '1', '1', '1', '1', '1', '1', '1']);
  await page.getByRole('img', { name: 'A(3) × B(3), level 1' }).hover();
  assert.deepEqual(await texts(page, '.caption p'), ['× on level 1: A(3) and B(3)', 'block 6 t=A(i)*B(i)']);
  assert.deepEqual(await texts(page, '.box.lit'), ['A(3)', 'B(3)']);

  await page.getByRole('switch', { name: 'balanced' }).check();
  assert.deepEqual(await texts(page, '.band .count'), ['8', '4', '2', '1']);
  await tabTo(page, '.box');
  await page.keyboard.press('ArrowDown');
  assert.match((await texts(page, '.caption')).join(), /^\+ on level 2.*regrouped from the chain at block 7 S=S\+t$/);
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('ArrowDown');
  assert.deepEqual(await texts(page, '.caption .origin'), ['block 7 S=S+t']);
});

test('flags a rival that disagrees, wherever it is ranked', async (page) => {
  assert.deepEqual(await texts(page, 'li:has(.badge.bad) a'), ['first term']);
  await open(page, 'scalar product');
  for (const table of ['Timings', 'Ranking']) {
    assert.deepEqual(await texts(page, `[aria-label=${table}] td:has(.badge.bad) a`), ['first term']);
  }
  await open(page, 'first term');
  assert.match((await texts(page, '.notice.error')).join(), /"first term" disagrees/);
  await page.locator('main').getByRole('link', { name: 'Compare' }).click();
  await arriveAt(page, 'Compare');
  assert.match((await texts(page, '.notice.error')).join(), /"first term" disagrees/);
}, 'doubts.html');

test('times rivals as qdet.timings() does', async (page) => {
  await open(page, 'scalar product');
  for (const processors of [1, 2, 37, 999999999]) {
    await page.getByLabel('processors').fill(String(processors));
    assert.equal((await texts(page, '.timings :is(a, .share)')).join('|').replaceAll(',', ''),
      readFileSync(`${process.argv[2]}/timings.${processors}`, 'utf8').trimEnd().replaceAll('\n', '|'));
  }
}, 'doubts.html');

test('shows no formula for measures that follow none', async (page) => {
  await open(page, 'erratic');
  assert.deepEqual(await texts(page, '[aria-label=Formulas] tr:first-child td:nth-child(2) span'), ['no formula']);
  assert.deepEqual((await texts(page, 'svg text')).filter((text) => /≈|perhaps/.test(text)), []);
}, 'doubts.html');

test('marks traces as traces', async (page) => {
  assert.deepEqual(await texts(page, 'li:has(.badge.caution) :is(a, .badge.caution)'), ['<b>run', 'traced']);
  await open(page, 'scalar product');
  assert.deepEqual(await texts(page, '[aria-label=Ranking] td:has(.badge.caution) a'), ['<b>run']);
  await open(page, '<b>run');
  assert.deepEqual(await texts(page, 'h1 + .badge'), ['traced']);
  await open(page, 'Traces');
  assert.deepEqual(await texts(page, 'td .badge'), ['traced', 'traced', 'traced in part']);
  await open(page, '<b>run, n = 500');
  assert.deepEqual(await texts(page, '.verdict dd'), ['500', '500', '1,000', '2', '10']);
  assert.deepEqual(await texts(page, '.loops :is(strong, .badge)'), ['<i>dot.c:3', 'reduction']);
  assert.deepEqual(await texts(page, '.lines td'), ['<i>dot.c:4', '1,000', '100%', 's += a[i] * b[i]; /* <u> */']);
  await page.setViewportSize({ width: 320, height: 600 });
  await fitsWidth(page, 'a trace');
}, 'doubts.html');

test('compares two as qdet.compare() does', async (page) => {
  /** @type {(b: string, balanced: boolean) => Promise<void>} */
  async function agrees(b, balanced) {
    const shown = [...(await texts(page, '.verdict dd')).filter((_, i) => i !== 2), ...await texts(page, '.verdict > p')];
    assert.equal(shown.join('|').replace('−', '-').replaceAll('–', ''),
      sql(`SELECT delta_d, delta_p, points, verdict FROM compare($q$${DOUBLING}$q$, '${b}', ${balanced})`));
  }
  await page.getByLabel(`Compare ${DOUBLING}`).check();
  await page.getByLabel('Compare loop').check();
  await page.getByRole('button', { name: 'Compare' }).click();
  await arriveAt(page, 'Compare');
  assert.deepEqual(await texts(page, '.verdict dd'), ['−522', '0', '0', '9']);
  assert.deepEqual(await texts(page, 'figure > svg > title'), ['height against n', 'width against n', 'work against n']);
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
    await fitsWidth(page, 'the list');
    await open(page, name);
    await fitsWidth(page, name);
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
