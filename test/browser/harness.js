// Opens a page in Chromium for each test, from the folder or the server that the first argument names.
// A test also fails if its page logs anything, opens a dialog or asks the network for anything else.
const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const { pathToFileURL } = require('node:url');
const { chromium } = require('playwright-core');

/** @typedef {import('playwright-core').Page} Page */

/** @type {{name: string, body: (page: Page) => Promise<void>, file?: string}[]} */
const tests = [];
/**
 * The file is the suite's own page unless another is named. On a server, it is the part from "#" on.
 * @type {(name: string, body: (page: Page) => Promise<void>, file?: string) => void}
 */
const test = (name, body, file) => { tests.push({ name, body, file }); };

/** @type {(page: Page, selector: string) => Promise<string[]>} */
const texts = async (page, selector) =>
  (await page.locator(selector).allTextContents()).map((text) => text.replaceAll('\u00a0', ' '));

// As catalog.sql has them.
const DOUBLING = 'Сдваивание <b>"x"</b> & \'y\' {b} $& #1%';
const DESCRIPTION = '</template></script><img src=x onerror="alert(1)"> &amp; <!-- \\n описание';

/** @type {(query: string) => string} */
const sql = (query) => execFileSync('psql', ['-XAtc', query], { encoding: 'utf8', stdio: 'pipe' }).trimEnd();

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
    assert.ok(presses < 60, `Tab does not reach ${selector}`);
    await page.keyboard.press('Tab');
  }
}

/** @type {(condition: () => boolean | Promise<boolean>, seconds?: number) => Promise<void>} */
async function until(condition, seconds = 20) {
  for (const end = Date.now() + 1000 * seconds; !await condition();) {
    assert.ok(Date.now() < end, `never true: ${condition}`);
    await new Promise((resolve) => setTimeout(resolve, 30));
  }
}

/** Neither the page nor a table in it scrolls sideways. @type {(page: Page, label: string) => Promise<void>} */
async function fitsWidth(page, label) {
  await page.waitForFunction(() => !document.querySelector('main .waiting, [aria-busy]'));
  assert.deepEqual(await page.evaluate(() => [document.documentElement, ...document.querySelectorAll('.scroll:has(table)')]
    .filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.ariaLabel ?? 'the page')), [], label);
}

/** Gathers what a page must not do. @type {(page: Page, server: ?string) => string[]} */
function watch(page, server) {
  /** @type {string[]} */
  const faults = [];

  // The browser itself logs each refusal of the server.
  page.on('console', (message) => /^Failed to load.*status of/.test(message.text()) || faults.push(message.text()));
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('dialog', (dialog) => { faults.push('a dialog opened'); dialog.dismiss(); });
  page.on('request', (request) =>
    request.isNavigationRequest() || request.url().startsWith(`${server}api/`) || faults.push(request.url()));
  return faults;
}

/** Undoes what a test may have left. A new tab would cost a new process. @param {Page} page */
async function reset(page) {
  await page.evaluate(() => sessionStorage.clear()).catch(() => {});
  await page.goto('about:blank');
  await page.context().clearCookies();
  await page.setViewportSize({ width: 1280, height: 720 });
  await page.emulateMedia({ colorScheme: 'light' });
}

/** Reports as test/tally counts. @param {string} suite */
async function run(suite) {
  const executablePath = execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim();
  const server = /^http:/.test(process.argv[2]) ? process.argv[2] : null;

  // An emulated GPU and turning spinners would take most of the time.
  const browser = await chromium.launch({ executablePath, args: ['--disable-gpu'] });
  const page = await browser.newPage({ offline: !server, reducedMotion: 'reduce' });
  const faults = watch(page, server);
  page.setDefaultTimeout(20000);

  for (const { name, body, file } of tests) {
    try {
      await page.goto(server ? server + (file ?? '') : pathToFileURL(`${process.argv[2]}/${file ?? `${suite}.html`}`).href);
      await body(page);
      assert.deepEqual(faults, []);
      console.log(`ok ${suite}: ${name}`);
    } catch (error) {
      console.log(`FAILED ${suite}: ${name}\n${String(error).replace(/^/gm, '    ')}`);
    }
    await reset(page);
    faults.length = 0;
  }
  await browser.close();
}

module.exports = { DESCRIPTION, DOUBLING, arriveAt, fitsWidth, open, run, sql, tabTo, test, texts, until };
