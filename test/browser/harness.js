// Opens a page in Chromium for each test, from the folder that the first argument names. A test
// also fails if its page logs anything, opens a dialog or asks the network for anything.
const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const { pathToFileURL } = require('node:url');
const { chromium } = require('playwright-core');

/** @typedef {import('playwright-core').Page} Page */

/** @type {{name: string, body: (page: Page) => Promise<void>, file?: string}[]} */
const tests = [];
/**
 * The file is the suite's own page unless another is named.
 * @type {(name: string, body: (page: Page) => Promise<void>, file?: string) => void}
 */
const test = (name, body, file) => { tests.push({ name, body, file }); };

/** @type {(page: Page, selector: string) => Promise<string[]>} */
const texts = async (page, selector) =>
  (await page.locator(selector).allTextContents()).map((text) => text.replaceAll('\u00a0', ' '));

/** Reports as test/tally counts. @param {string} suite */
async function run(suite) {
  const executablePath = execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim();
  const browser = await chromium.launch({ executablePath });

  for (const { name, body, file } of tests) {
    const page = await browser.newPage({ offline: true });
    /** @type {string[]} */
    const faults = [];
    page.setDefaultTimeout(20000);
    page.on('console', (message) => faults.push(message.text()));
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('dialog', (dialog) => { faults.push('a dialog opened'); dialog.dismiss(); });
    page.on('request', (request) => request.isNavigationRequest() || faults.push(request.url()));
    try {
      await page.goto(pathToFileURL(`${process.argv[2]}/${file ?? `${suite}.html`}`).href);
      await body(page);
      assert.deepEqual(faults, []);
      console.log(`ok ${suite}: ${name}`);
    } catch (error) {
      console.log(`FAILED ${suite}: ${name}\n${String(error).replace(/^/gm, '    ')}`);
    }
    await page.close();
  }
  await browser.close();
}

module.exports = { run, test, texts };
