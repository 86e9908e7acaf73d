/** The size of a report, and the time from a slider's move to the painted frame. */
import type { Browser } from 'playwright-core';
import { loadModel } from '../generator/import/load.js';
import { packagePath } from '../generator/package.js';
import { reportPage } from '../generator/page/page.js';
import { table } from '../generator/report/text.js';
import { planOf } from '../generator/schemes/plan.js';
import { chromiumPath, launchChromium } from './chromium.js';

const MODELS = ['rosenzweig-macarthur', 'omnivory', 'pest-control', 'patch-ring'];
/** What is in sight: the model's own figures, or the comparison of schemes. */
const CARDS = { model: 'solution', schemes: 'own-series' };
const MOVES = 60;

/**
 * Each move is made just before a frame's callbacks, as real input is, and is timed up to the
 * first task after that frame's layout and paint. It is text, since it runs in the page.
 */
const DRAG = `(async (card) => {
  const sliders = [...document.querySelectorAll('#until, input[type=range][id^=parameter]')];
  document.getElementById(card).scrollIntoView({ block: 'end' });
  await new Promise((resolve) => setTimeout(resolve, 200));
  const request = window.requestAnimationFrame;
  const times = [];
  for (let move = 0; move < ${MOVES}; move++) {
    await new Promise((resolve) => setTimeout(resolve, 30));
    const slider = sliders[move % sliders.length];
    const before = document.querySelector('#' + card + ' svg');
    let began;
    request(() => (began = performance.now()));
    slider.stepUp(Math.floor(move / sliders.length) % 2 ? -2 : 2);
    slider.dispatchEvent(new Event('input'));
    await new Promise((resolve) => request(() => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = resolve;
      port2.postMessage(0);
    }));
    if (before.isConnected) throw new Error('A move drew nothing');
    times.push(performance.now() - began);
  }
  return times;
})`;

/** In milliseconds: the median, the 90th percentile, and the page's own processor time per move. */
async function redrawTimes(browser: Browser, html: string, card: string): Promise<number[]> {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  await page.setContent(html);
  await page.locator('[aria-busy=true]').first().waitFor({ state: 'detached', timeout: 0 });
  const session = await page.context().newCDPSession(page);
  await session.send('Performance.enable', { timeDomain: 'threadTicks' });
  const busy = async (): Promise<number> => {
    const { metrics } = await session.send('Performance.getMetrics');
    return 1000 * metrics.find(({ name }) => name === 'TaskDuration')!.value;
  };
  const before = await busy();
  const times = (await page.evaluate<number[]>(`${DRAG}('${card}')`)).sort((a, b) => a - b);
  const spent = (await busy()) - before;
  await page.close();
  return [times[0.5 * MOVES]!, times[0.9 * MOVES]!, spent / MOVES];
}

export async function run(): Promise<void> {
  const browser = chromiumPath() ? await launchChromium() : undefined;
  const rows = [
    ['model', 'species', 'size, kB', 'in sight', 'median, ms', '90th percentile', 'processor, ms'],
  ];
  try {
    for (const name of MODELS) {
      const model = loadModel(packagePath('spec', `${name}.yaml`));
      const { html } = reportPage(planOf(model));
      for (const [part, card] of Object.entries(CARDS)) {
        const times = browser && (await redrawTimes(browser, html, card));
        const size = (Buffer.byteLength(html) / 1000).toFixed(0);
        rows.push([
          name,
          String(model.species.length),
          size,
          part,
          ...(times?.map((time) => time.toFixed(1)) ?? ['-', '-', '-']),
        ]);
      }
    }
  } finally {
    await browser?.close();
  }
  console.log(`Report: ${MOVES} slider moves in a window of 1440 by 900\n${table(rows)}`);
  if (!browser) console.log('Redraws need Chromium, which "npm run test:browser" installs.');
}
