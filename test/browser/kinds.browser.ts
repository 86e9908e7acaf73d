import { describe, expect, it } from 'vitest';
import { reports } from './visit.js';

const open = await reports();

describe('a report', () => {
  it('marks events, and draws a table under the solution', async () => {
    const { page, text, type, size } = await open('fishery', {
      data: { warmth: { t: [0, 5, 20], values: [0, 2, 1] } },
      equations: { fish: 'fish', algae: 'warmth - algae' },
      initial: { fish: 1, algae: 1 },
      events: [{ name: '<b>catch', when: 'fish > 2', set: { fish: 1 } }],
    });
    await type('Time span T', 10);
    // The stock doubles 10 / log 2 times.
    await expect.poll(text('#solution .note')).toContain('<b>catch, 14 times');
    expect(await page.locator('[aria-description="event <b>catch"] circle').count()).toBe(14);
    expect(await page.locator('#solution [aria-label="y-axis label"]').last().textContent()).toBe(
      'warmth (data)',
    );
    expect(await text('#portrait .legend')()).toContain('event');
    expect(size).toBeLessThan(1e6);
    await page.close();
  });

  it('of one species is pinched, tapped and given a logarithmic time on a phone', async () => {
    const phone = { viewport: { width: 390, height: 800 }, hasTouch: true, isMobile: true };
    const { page, ticks } = await open(
      'yeast',
      { equations: { x: 'x * (1 - x)' }, initial: { x: 0.01 } },
      phone,
    );
    const { x, y } = await page.locator('#solution .plot').boundingBox();
    const session = await page.context().newCDPSession(page);
    const touch = (type, ...offsets) =>
      session.send('Input.dispatchTouchEvent', {
        type,
        touchPoints: offsets.map((offset, id) => ({ id, x: x + offset, y: y + 80 })),
      });
    await touch('touchStart', 170, 210);
    for (const spread of [10, 20, 30, 40]) await touch('touchMove', 170 - spread, 210 + spread);
    await touch('touchEnd');
    // The fingers end three times as far apart, on a span of 15.
    const width = () =>
      /view.solution=(.*),(.*)/
        .exec(page.url())
        ?.slice(1)
        .reduce((from, to) => to - from);
    await expect.poll(width).toBeCloseTo(5, 1);
    await page.getByLabel('Log time').tap();
    await expect.poll(ticks('solution')).toContain('0.1');
    await page.locator('#phase-line .plot').tap({ position: { x: 200, y: 60 } });
    await expect.poll(() => page.url()).toMatch(/#initial.x=0\.[56]\d*&log-time=on$/);
    await page.close();
  });

  it('draws a delayed species against its own past', async () => {
    const { page, type } = await open('lagged', {
      parameters: { tau: 1 },
      equations: { x: '1.8 * x * (1 - x(t - tau))' },
      history: { x: 0.5 },
    });
    await type('Parameter tau', 1.25);
    await expect
      .poll(() => page.locator('#delay [aria-label="y-axis label"]').textContent())
      .toBe('x(t − 1.25)');
    await page.close();
  });

  it('gives an array one colour, one equation and a fold of sliders', async () => {
    const { page, text, drawing, type } = await open('ring', {
      indices: { i: { size: 40, wrap: true } },
      equations: { 'x[i]': 'x[i] * (1 - x[i]) + 0.1 * (x[i + 1] - x[i])', fox: 'x[1] - fox' },
      initial: { 'x[i]': 0, 'x[1]': 0.2, fox: 0 },
    });
    expect(await page.locator('#solution .legend li').allInnerTexts()).toEqual([
      'x (14 of 40 entries, the first darkest)',
      'fox',
    ]);
    expect(await text('.analysis')()).toContain('x has 40 equations');
    const before = await drawing('solution')();
    await page.getByText('x, 40 entries').click();
    await type('Start of x_4', 0.5);
    await expect.poll(drawing('solution')).not.toBe(before);
    await page.close();
  });
});

describe('a report of a spatial model', () => {
  it.each([1, 2])('is brushed, saved and zoomed, in %i coordinates', async (dimensions) => {
    const domain = dimensions === 1 ? { x: [0, 20] } : { x: [0, 20], y: [0, 20] };
    const spec = {
      equations: { u: 'u * (1 - u)' },
      space: { domain, points: 20, diffusion: { u: 1 } },
      initial: { u: 1 },
    };
    const { page, drag, saved, ticks, size } = await open('lawn', spec, {
      reducedMotion: 'reduce',
    });
    const changed = async () =>
      String((await saved('field', 'CSV')).bytes)
        .trim()
        .split('\n')
        .slice(1)
        .map((row) => row.split(',').map(Number))
        .filter((row) => row.at(-1) !== 1);
    expect(await changed()).toEqual([]);

    await drag('field', [100, -100]);
    const added = await changed();
    expect(Math.max(...added.map((row) => row.at(-1)))).toBeGreaterThan(1.5);
    // The stroke goes from the middle to the upper right.
    expect(Math.min(...added.flatMap((row) => row.slice(0, -1)))).toBeGreaterThan(7);
    await page.getByRole('button', { name: 'Restart' }).click();
    await page.getByLabel('What a drag does').selectOption('remove');
    await page.locator('#field .plot').press('Enter');
    const left = (await changed()).map((row) => row.at(-1));
    expect([Math.min(...left) >= 0, Math.min(...left) < 0.8, Math.max(...left) < 1]).toEqual([
      true,
      true,
      true,
    ]);

    await page.locator('#field .plot').press('+');
    await expect.poll(async () => (await ticks('field')())[0]).toBe('4');
    expect(String((await saved('field', 'SVG')).bytes).includes('<image')).toBe(dimensions === 2);
    expect(size).toBeLessThan(1e6);
    await page.close();
  });

  it('plays its field on request, and loses the Turing band with equal diffusion', async () => {
    const spec = {
      parameters: { δ: 0.02 },
      equations: { u: 'u * (1 + 0.5 * u) - 2 * u * v', v: 'u * v - v^2' },
      space: { domain: { x: [0, 5], y: [0, 5] }, points: 24, diffusion: { u: 'δ', v: 1 } },
      initial: { u: '2 / 3 + 0.01 * noise()', v: '2 / 3' },
    };
    const options = { reducedMotion: 'reduce' };
    const { page, text, type } = await open('spots', spec, options);
    const picture = () => page.locator('canvas').evaluate((canvas) => canvas.toDataURL());
    const first = await picture();
    expect(await text('#field-time')()).toBe('t = 0');
    await expect.poll(text('#dispersion .note')).toMatch(/k from 1\.57 to 3\.68 grow/);

    await page.getByRole('button', { name: 'Play' }).click();
    await expect.poll(picture).not.toBe(first);
    await page.getByRole('button', { name: 'Pause' }).click();
    await page.getByRole('button', { name: 'Restart' }).click();
    await expect.poll(picture).toBe(first);

    await type('Parameter δ', 1);
    await expect.poll(text('#dispersion .note')).toMatch(/No wave grows/);
  });
});
