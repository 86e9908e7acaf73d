import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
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
    write(`${name}.yaml`, JSON.stringify(spec));
    const { status, stderr } = await run('report', `${name}.yaml`, '--out', `${name}.html`);
    expect(status, stderr).toBe(0);
    const path = join(folder, `${name}.html`);
    const address = pathToFileURL(path).href;
    const page = await browser.newPage({ viewport: { width: 1366, height: 900 }, ...options });
    await page.context().setOffline(true);
    page.on('console', (message) => complaints.push(`console: ${message.text()}`));
    page.on('pageerror', (error) => complaints.push(`error: ${error.message}`));
    page.on('request', (request) => {
      const url = request.url();
      if (url.split('#')[0] !== address && !url.startsWith('data:'))
        complaints.push(`request: ${url}`);
    });
    await page.goto(address);
    return {
      page,
      size: statSync(path).size,
      /** For `expect.poll`. */
      text: (selector) => () => page.locator(selector).innerText(),
      drawing: (id) => async () => {
        const lines = await page.$$eval(`#${id} svg [aria-label=line] path`, (paths) =>
          paths.map((path) => path.getAttribute('d')),
        );
        return lines
          .map((line) =>
            createHash('sha1')
              .update(line ?? '')
              .digest('hex')
              .slice(0, 8),
          )
          .join();
      },
      /** The labels along a figure's horizontal axis. */
      ticks: (id) => () =>
        page.locator(`#${id} [aria-label="x-axis tick label"] text`).allTextContents(),
      async drag(id, [right, down]) {
        const plot = page.locator(`#${id} .plot`);
        await plot.hover();
        const { x, y, width, height } = await plot.boundingBox();
        await page.mouse.down();
        await page.mouse.move(x + width / 2 + right, y + height / 2 + down, { steps: 4 });
        await page.mouse.up();
      },
      async saved(id, format) {
        const coming = page.waitForEvent('download');
        await page.locator(`#${id}`).getByRole('button', { name: format }).click();
        const download = await coming;
        return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
      },
      async type(label, value) {
        await page.getByLabel(`${label}, exact value`, { exact: true }).fill(String(value));
        await page.keyboard.press('Enter');
      },
    };
  };
}
