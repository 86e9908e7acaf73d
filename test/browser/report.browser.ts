import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { reports } from './visit.js';

const open = await reports();

const MARKUP = '<img src="x.png" onerror="alert(1)"> & </script><!-- <b>bold</b> {{name}}';

describe('a report of two species', () => {
  let page, size, text, drawing, type;
  beforeAll(async () => {
    const spec = {
      name: '<i>prey</i>',
      description: MARKUP,
      parameters: { a: { value: 2, description: MARKUP }, b: 'a / 2', c: 1, d: 0.2 },
      equations: { x: 'b * x * (1 - x) - a * x * y / (c + x)', y: 'x * y / (c + x) - d * y' },
      initial: { x: 1, y: 0.3 },
    };
    ({ page, size, text, drawing, type } = await open('prey', spec));
  });
  beforeEach(async () => {
    await page.getByRole('button', { name: 'Reset' }).click();
    await expect.poll(() => page.url()).not.toContain('#');
    await expect.poll(() => page.locator('[aria-busy=true]').count()).toBe(0);
  });

  it('is under 1 MB, with typeset formulas and the results of its checks', async () => {
    expect(size).toBeLessThan(1e6);
    expect(await page.locator('.analysis .katex').count()).toBeGreaterThan(30);
    expect(await page.locator('.katex-error').count()).toBe(0);
    expect(await page.locator('#verification b.passed').count()).toBe(7);
    const fonts = await page.evaluate(async () =>
      [...(await document.fonts.ready)].map(({ family, status }) => `${family} ${status}`),
    );
    expect(fonts).toContain('KaTeX_Math loaded');
  });

  it('shows markup as text', async () => {
    expect(await text('#description')()).toBe(MARKUP);
    expect(await text('.slider small')()).toBe(MARKUP);
    expect([await text('h1')(), await page.title()]).toEqual(['<i>prey</i>', '<i>prey</i>']);
    expect(await page.locator('img, header b, h1 i').count()).toBe(0);
  });

  it.each(['Parameter d', 'Step size h'])('redraws when the keyboard moves %s', async (name) => {
    const ids = [
      'own-series',
      'baseline-series',
      ...(name === 'Step size h' ? [] : ['solution', 'portrait']),
    ];
    await page.locator('#own-series').scrollIntoViewIfNeeded();
    const before = await Promise.all(ids.map((id) => drawing(id)()));
    await page.getByRole('slider', { name }).press('ArrowRight');
    for (const [k, id] of ids.entries()) await expect.poll(drawing(id)).not.toBe(before[k]);
  });

  it('keeps a parameter that is a formula following it', async () => {
    await type('Parameter a', 3);
    const box = page.getByLabel('Parameter b, exact value');
    await expect.poll(() => box.inputValue()).toBe('1.5');
  });

  it('moves the equilibrium to x = c d / (1 - d), and marks its stability', async () => {
    await expect.poll(text('#rests')).toMatch(/\(0\.25, 0\.4688\)\s+stable focus/);
    await type('Parameter c', 0.4);
    await expect.poll(text('#rests')).toMatch(/\(0\.1, 0\.225\)\s+unstable focus/);
    expect(await page.locator('[aria-description="stable equilibria"]').count()).toBe(0);
  });

  it('shows Euler fail past its threshold of 5 / 6, where the scheme does not', async () => {
    await type('Step size h', 0.5);
    await expect.poll(text('#baseline-series .note')).toMatch(/while h is under 0\.833/);
    await type('Step size h', 5);
    await expect
      .poll(text('#baseline-series .note'))
      .toMatch(/past its .* 0\.833.*x goes negative/);
    expect(await text('#own-series .note')()).toMatch(/keep their stability.*Positive/);
    await page.getByLabel('Baseline scheme', { exact: true }).selectOption('rk4');
    await expect.poll(text('#baseline-series .note')).not.toMatch(/0\.833/);
  });

  it('gives each scheme’s error in a section of its own, and keeps the step out of the solution', async () => {
    const before = await Promise.all(['solution', 'portrait'].map((id) => drawing(id)()));
    await type('Step size h', 5);
    await expect
      .poll(text('#errors tbody'))
      .toMatch(/safe-rk4\t.*\tthe end\tno\neuler\tblows up\tt = 0\tyes/);
    expect(await Promise.all(['solution', 'portrait'].map((id) => drawing(id)()))).toEqual(before);
  });

  it('starts an orbit at a click and from the keyboard', async () => {
    const orbits = () => page.locator('[aria-description="started orbit"] path').count();
    const plot = page.getByRole('application', { name: 'phase portrait' });
    await plot.click({ position: { x: 200, y: 100 } });
    await expect.poll(orbits).toBe(1);
    for (const key of ['ArrowDown', 'ArrowRight', 'Enter']) await plot.press(key);
    await expect.poll(orbits).toBe(2);
    await plot.press('Escape');
    await expect.poll(orbits).toBe(0);
  });

  it('measures the orders, and finds the Hopf point at c = 2 / 3', async () => {
    await page.getByLabel('Parameter varied').selectOption('c');
    await expect.poll(text('#branches .note')).toMatch(/c = 0\.6667 \(Hopf, supercritical\)/);
    expect(await page.locator('#branches [aria-description="stable cycle"] path').count()).toBe(1);
    await expect
      .poll(text('#convergence .legend'))
      .toMatch(/slope (4\.0|3\.9).*slope (1\.0|0\.9)/s);
  });

  it('says why the module refuses a value, and recovers', async () => {
    await type('Parameter c', -1);
    await expect.poll(text('#refusal')).toMatch(/assumes that c > 0/);
    await type('Parameter c', 2);
    await expect.poll(text('#refusal')).toBe('');
  });

  it.each([
    ['Step size h', 1e-9, /too much for a live page/],
    ['Step size h', 1e7, /keep their stability at every step size/],
    ['Time span T', 1e12, /too much for a live page/],
  ])('stays alive with %s = %d', async (name, value, message) => {
    await type(name, value);
    await expect.poll(text('#own-series .note')).toMatch(message);
  });

  it('has a logarithmic scale', async () => {
    const before = await drawing('own-series')();
    await page.getByLabel('Log scale').check();
    await expect.poll(drawing('own-series')).not.toBe(before);
  });

  it('fits a phone, with the sliders and a plot in sight together', async () => {
    await page.setViewportSize({ width: 360, height: 740 });
    await page.locator('#portrait').evaluate((card) => card.scrollIntoView());
    const box = (selector) => page.locator(selector).boundingBox();
    await expect.poll(async () => (await box('#portrait svg'))?.width).toBeLessThan(340);
    const [plot, slider] = [await box('#portrait .plot'), await box('#until')];
    expect(slider.y).toBeGreaterThan(plot.y + plot.height);
    expect(slider.y + slider.height).toBeLessThan(740);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    await page.close();
  });
});
