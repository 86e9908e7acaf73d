import { decode } from 'fast-png';
import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { reports } from './visit.js';

const open = await reports();

describe('a food chain', () => {
  let page, text, drawing, type, ticks, drag, saved;
  const count = (selector) => () => page.locator(selector).count();
  const button = (id, name) => page.locator(`#${id}`).getByRole('button', { name });
  const hash = () => new URL(page.url()).hash;
  beforeAll(async () => {
    ({ page, text, drawing, type, ticks, drag, saved } = await open('chain', {
      parameters: { a1: 5, b1: 3, a2: 0.1, b2: 2, d1: 0.4, d2: 0.01 },
      definitions: {
        grazed: 'a1 grass vole / (1 + b1 grass)',
        hunted: 'a2 vole owl / (1 + b2 vole)',
      },
      equations: {
        grass: 'grass * (1 - grass) - grazed',
        vole: 'grazed - hunted - d1 vole',
        owl: 'hunted - d2 owl',
      },
      initial: { grass: 0.8, vole: 0.2, owl: 8 },
    }));
  });
  beforeEach(async () => {
    await page.getByRole('button', { name: 'Reset' }).click();
    await expect.poll(hash).toBe('');
    await type('Time span T', 100);
    await expect.poll(hash).toBe('#until=100');
  });

  it('opens with a scale for each species, since the owls would flatten the others', async () => {
    const scales = count('#solution [aria-label="y-axis label"]');
    expect(await scales()).toBe(3);
    await page.getByLabel('A scale for each species').uncheck();
    await expect.poll(scales).toBe(1);
  });

  it('zooms by button, wheel and key, and is dragged no further than the run', async () => {
    const ends = async () =>
      (await ticks('solution')()).filter((_, k, all) => k === 0 || k === all.length - 1);
    await button('solution', 'Zoom in').click();
    await expect.poll(ends).toEqual(['20', '80']);
    await drag('solution', [450, 0]);
    await expect.poll(ends).toEqual(['0', '60']);
    await button('solution', 'Whole').click();
    await expect.poll(ends).toEqual(['0', '100']);

    await page.locator('#solution .plot').hover({ position: { x: 58, y: 100 } });
    await page.keyboard.down('Control');
    await page.mouse.wheel(0, -200);
    await page.keyboard.up('Control');
    await expect.poll(async () => Number((await ends())[1])).toBeLessThan(51);
    await page.locator('#solution .plot').press('0');
    await expect.poll(ends).toEqual(['0', '100']);
  });

  it('pans a portrait without starting an orbit', async () => {
    const before = await drawing('portrait')();
    await drag('portrait', [-60, 30]);
    await expect.poll(drawing('portrait')).not.toBe(before);
    expect(await count('[aria-description="started orbit"]')()).toBe(0);
  });

  it('turns the box by a drag and by itself', async () => {
    const first = await drawing('rotating')();
    await drag('rotating', [80, 0]);
    await expect.poll(hash).toMatch(/angles=-\d+,20/);
    const second = await drawing('rotating')();
    expect(second).not.toBe(first);
    await button('rotating', 'Spin').click();
    await expect.poll(drawing('rotating')).not.toBe(second);
    const hidden = await drawing('own-series')();
    await type('Parameter b1', 2);
    await expect.poll(hash).toMatch(/set.b1=2&/);
    await expect.poll(drawing('own-series')).not.toBe(hidden);
    await button('rotating', 'Stop').click();
  });

  it('swaps two axes that would show one species', async () => {
    await page.getByLabel('Upright species of the box').selectOption('grass');
    await expect.poll(hash).toMatch(/first=owl&third=grass/);
  });

  it('is restored from its address', async () => {
    await type('Parameter b1', 2.5);
    await type('Start of owl', 9);
    await page.getByLabel('Log scale').check();
    await page.getByLabel('Species on the horizontal axis').selectOption('owl');
    await button('solution', 'Zoom in').click();
    await page.locator('#portrait .plot').click();
    await page.getByRole('link', { name: 'schemes compared' }).click();
    await expect
      .poll(hash)
      .toMatch(
        /^#set.b1=2.5&initial.owl=9&until=100&log=on&across=owl&view.solution=18.75,81.25&orbits=/,
      );
    const figures = () =>
      Promise.all(['solution', 'portrait', 'own-series'].map((id) => drawing(id)()));
    await expect.poll(count('[aria-busy=true]')).toBe(0);
    const before = await figures();
    await page.reload();
    await expect.poll(figures).toEqual(before);
    expect(await page.getByLabel('Parameter b1, exact value').inputValue()).toBe('2.5');
  });

  it('ignores what it cannot use of an address, and says what it refuses', async () => {
    const go = (to) => page.evaluate((value) => (location.hash = value), to);
    await go('set.b1=<b>&until=-4&up=fox&orbits=1,2;x&view.portrait=3,1&angles=9&step=2&%zz');
    await expect.poll(hash).toBe('#step=2');
    await go('initial.owl=-1');
    await expect.poll(text('#refusal')).toBe('"owl" cannot start below zero.');
  });

  it('saves a plot with its legend, as SVG and as PNG', async () => {
    const svg = await saved('solution', 'SVG');
    expect(svg.name).toBe('chain-solution.svg');
    expect(String(svg.bytes)).toMatch(
      /^<svg xmlns="http:[^]*>chain: the solution<[^]*>owl<[^]*>time t</,
    );
    const { data, width, channels } = decode((await saved('solution', 'PNG')).bytes);
    const isVole = (_, k) =>
      k % channels === 0 && data[k] === 0xd5 && data[k + 1] === 0x5e && data[k + 2] === 0;
    expect(data.filter(isVole).length).toBeGreaterThan(width);
  });

  it('saves a run as CSV: owls with no voles die off as 8 exp(−d2 t)', async () => {
    await type('Start of vole', 0);
    await expect.poll(hash).toMatch(/vole/);
    const [header, ...rows] = String((await saved('solution', 'CSV')).bytes)
      .trim()
      .split('\n');
    expect([header, rows.length]).toEqual(['t,grass,vole,owl', 1001]);
    expect(rows.at(-1).split(',').map(Number)).toEqual([
      100,
      expect.closeTo(1, 6),
      0,
      expect.closeTo(8 / Math.E, 6),
    ]);
  });

  it('clips no formula, and sets them all in one font', async () => {
    await page.getByText('One step of safe-rk4').click();
    const clipped = () =>
      page.$$eval(
        '.scrolls, .equations',
        (all) => all.filter((box) => box.scrollWidth > box.clientWidth + 1).length,
      );
    await expect.poll(clipped).toBe(0);
    expect(await count('.katex')()).toBe(await count('.katex-html')());
    await page.close();
  });
});
