/** The size of a report, and the time from a slider's move to the painted frame. */
import type { Browser } from 'playwright-core';
import { loadModel } from '../generator/import/load.js';
import { packagePath } from '../generator/package.js';
import { reportPage } from '../generator/page/page.js';
import { table } from '../generator/report/text.js';
import { planOf } from '../generator/schemes/plan.js';
import { chromiumPath, launchChromium } from './chromium.js';

const MODELS = ['rosenzweig-macarthur', 'omnivory', 'pest-control', 'patch-ring'];
const MOVES = 60;

/** The sliders that are moved, and the figure that is in sight and waited for. */
const TRIALS = [
  { moved: 'parameters', sliders: 'input[type=range][id^=parameter]', card: 'solution' },
  { moved: 'step', sliders: '#step', card: 'own-series' },
];

/**
 * Each move is made just before a frame's callbacks, as real input is, and is timed up to the first
 * task after the layout and paint of the frame that shows it. It is text, since it runs in the page.
 */
const DRAG = `(async ({ sliders: selector, card }) => {
  const sliders = [...document.querySelectorAll(selector)];
  const pause = (time) => new Promise((resolve) => setTimeout(resolve, time));
  const painted = () => new Promise((resolve) => requestAnimationFrame(() => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = resolve;
    port2.postMessage(0);
  }));
  document.getElementById(card).scrollIntoView({ block: 'end' });
  await pause(200);
  const times = [];
  for (let move = 0; move < ${MOVES}; move++) {
    await pause(30);
    const slider = sliders[move % sliders.length];
    const before = document.querySelector('#' + card + ' svg');
    let began;
    requestAnimationFrame(() => (began = performance.now()));
    slider.stepUp(Math.floor(move / sliders.length) % 2 ? -2 : 2);
    slider.dispatchEvent(new Event('input'));
    for (let frames = 0; before.isConnected; frames++) {
      if (frames > 200) throw new Error('A move drew nothing');
      await painted();
    }
    times.push(performance.now() - began);
  }
  return times;
})`;

/** In milliseconds: the median, the 90th percentile, and the page's own processor time per move. */
async function redrawTimes(browser: Browser, html: string, trial: object): Promise<number[]> {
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
  const times = (await page.evaluate<number[]>(`${DRAG}(${JSON.stringify(trial)})`)).sort(
    (a, b) => a - b,
  );
  const spent = (await busy()) - before;
  await page.close();
  return [times[0.5 * MOVES]!, times[0.9 * MOVES]!, spent / MOVES];
}

export async function run(): Promise<void> {
  const browser = chromiumPath() ? await launchChromium() : undefined;
  const rows = [
    ['model', 'species', 'size, kB', 'moved', 'median, ms', '90th percentile', 'processor, ms'],
  ];
  try {
    for (const name of MODELS) {
      const model = loadModel(packagePath('spec', `${name}.yaml`));
      const { html } = reportPage(planOf(model));
      for (const trial of TRIALS) {
        const times = browser && (await redrawTimes(browser, html, trial));
        const size = (Buffer.byteLength(html) / 1000).toFixed(0);
        rows.push([
          name,
          String(model.species.length),
          size,
          trial.moved,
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
