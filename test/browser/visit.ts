import { statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, afterEach, expect } from 'vitest';
import { workspace } from '../cli/workspace.js';
import { launchChromium } from '../../bench/chromium.js';

/** Writes reports with the built command and opens them. No test may log an error or make a request. */
export async function reports() {
  const { folder, run, write } = workspace();
  const browser = await launchChromium();
  const complaints = [];
  afterEach(() => expect(complaints.splice(0)).toEqual([]));
  afterAll(() => browser.close());

  return async (name, spec, options = {}) => {
    write(`${name}.yaml`, spec);
    const { status, stderr } = await run('report', `${name}.yaml`, '--out', `${name}.html`);
    expect(status, stderr).toBe(0);
    const path = join(folder, `${name}.html`);
    const address = pathToFileURL(path).href;
    const page = await browser.newPage({ viewport: { width: 1280, height: 900 }, ...options });
    await page.context().setOffline(true);
    page.on('console', (message) => complaints.push(`console: ${message.text()}`));
    page.on('pageerror', (error) => complaints.push(`error: ${error.message}`));
    page.on('request', (request) => {
      const url = request.url();
      if (url !== address && !url.startsWith('data:')) complaints.push(`request: ${url}`);
    });
    await page.goto(address);
    return {
      page,
      size: statSync(path).size,
      /** For `expect.poll`. */
      text: (selector) => () => page.locator(selector).innerText(),
      drawing: (id) => () =>
        page.$$eval(`#${id} svg [aria-label=line] path`, (paths) =>
          paths.map((path) => path.getAttribute('d')).join(),
        ),
      async type(label, value) {
        await page.getByLabel(`${label}, exact value`, { exact: true }).fill(String(value));
        await page.keyboard.press('Enter');
      },
    };
  };
}
