import * as Plot from '@observablehq/plot';
import { DOMParser, onErrorStopParsing } from '@xmldom/xmldom';
import { decode } from 'fast-png';
import { describe, expect, it } from 'vitest';
import { chartSvg } from '../../generator/plot/chart.js';
import { svgToPng } from '../../generator/plot/raster.js';
import { comparisonChart } from '../../generator/plot/comparison-chart.js';
import { seriesSketch } from '../../generator/plot/trajectory-chart.js';
import { PlaneCurve, TimeCurve } from '../../templates/page/drawing/curves.js';
import { extentOf } from '../../templates/page/drawing/extent.js';
import { sparseLine } from '../../templates/page/drawing/lines.js';
import { zeroLines } from '../../templates/page/drawing/nullclines.js';
import { logTicks, numberLabel } from '../../templates/page/drawing/ticks.js';
import { Zoom } from '../../templates/page/drawing/zoom.js';

const parsed = (svg) =>
  new DOMParser({ onError: onErrorStopParsing }).parseFromString(svg, 'image/svg+xml');
const textsOf = (svg) => [...parsed(svg).getElementsByTagName('text')].map((t) => t.textContent);

describe('a chart', () => {
  it("is well-formed XML in which a user's text stays text", () => {
    const text = '<script>&nbsp;"x"';
    const marks = [Plot.dot([text], { x: () => 1, y: () => 1, fill: (name) => name })];
    const svg = chartSvg({ title: `${text}\0`, panels: [{ plot: { x: { label: text }, marks } }] });
    expect(textsOf(svg).filter((each) => each.trim() === text)).toHaveLength(3);
    expect(parsed(svg).getElementsByTagName('script')).toHaveLength(0);
  });

  it('has its text and its raster in a PNG, with no font of the machine', async () => {
    const raster = Plot.raster([0, 1], { width: 2, height: 1, imageRendering: 'pixelated' });
    const plot = { color: { label: 'density' }, marks: [raster] };
    const svg = chartSvg({ title: 'η', panels: [{ plot }] });
    const { data, width, channels } = decode(await svgToPng(svg, 1));
    const pixel = (x, y) => [...data.subarray(channels * (y * width + x)).subarray(0, 3)];
    expect(textsOf(svg)).toContain('density');
    expect(data.subarray(0, channels * width * 36).some((value) => value < 100)).toBe(true);
    // The two ends of viridis.
    expect([pixel(200, 200), pixel(600, 200)]).toEqual([
      [0x44, 0x01, 0x54],
      [0xfd, 0xe7, 0x25],
    ]);
  });

  it('leaves a gap, and warns, where a logarithmic axis cannot show a value', () => {
    const sketch = seriesSketch({ names: ['x'], valuesAt: (_, state) => state }, { log: true });
    [1, 0.1, -1, 0.01, 0.001].forEach((value, t) => sketch.add(t, [value]));
    const { chart, warnings } = sketch.finish('decay');
    expect(warnings).toEqual([expect.stringContaining('"x" is zero or negative')]);
    expect(chartSvg(chart)).toMatch(/d="M[\d.,]+L[\d.,]+M[\d.,]+L[\d.,]+"/);
  });

  it('of a comparison names the runs that it leaves out', () => {
    const row = { scheme: 'euler', step: 1, cost: 10, error: 0.1, status: 'negative' };
    const results = [row, { ...row, step: 2, error: null, status: 'overflow' }];
    const { chart, warnings } = comparisonChart('m', { until: 5, reference: { x: 1 }, results });
    expect(warnings).toEqual(['The plot leaves out euler at h = 2 (overflow).']);
    expect(textsOf(chartSvg(chart))).toEqual(
      expect.arrayContaining(['step h', 'cost, in multiplications', 'euler', 'went negative']),
    );
  });
});

describe('a long run', () => {
  it('is thinned without losing a spike or an end', () => {
    const curve = new TimeCurve(100);
    for (let t = 0; t <= 100_000; t++) curve.add(t, t === 31_416 ? 9 : t === 77_777 ? -9 : 0);
    const points = curve.points();
    expect(points.length).toBeLessThan(410);
    expect(points.filter(([, value]) => value !== 0).flat()).toEqual([31_416, 9, 77_777, -9]);
    expect([points[0][0], points.at(-1)[0]]).toEqual([0, 100_000]);
  });

  it('is drawn through few points, within a pixel, and keeps its turns and gaps', () => {
    const side = { type: 'linear', domain: [-1, 1] };
    const sparse = (points) => sparseLine({ x: side, y: side, width: 400, height: 400 }, points);
    const ring = sparse(
      Array.from({ length: 5001 }, (_, k) => [Math.cos(k / 800), Math.sin(k / 800)]),
    );
    expect(ring.length).toBeLessThan(150);
    const middles = ring
      .slice(1)
      .map(([x, y], k) => Math.hypot(x + ring[k][0], y + ring[k][1]) / 2);
    expect(200 * (1 - Math.min(...middles))).toBeLessThan(0.5);
    const spike = [
      [0, 0],
      [0, 1],
      [0, 0.5],
      [NaN, NaN],
      [0, 0.2],
      [0, 0.2],
      [0, 0],
    ];
    expect(sparse(spike.toSpliced(1, 0, [0, 0.3]))).toEqual(spike);
  });

  it('keeps the start of an orbit as a line, and samples the rest to its end', () => {
    const curve = new PlaneCurve(100);
    for (let t = 0; t < 10_000; t++) curve.add(t, t, 0);
    expect(curve.line().at(-1)).toEqual([99, 0]);
    expect(curve.dots().length).toBeLessThan(100);
    expect(curve.dots().at(-1)[0]).toBeGreaterThan(9800);
  });
});

describe('nullclines', () => {
  const pointsOf = (rate) => zeroLines(rate).filter(([u]) => !Number.isNaN(u));

  it('lie on the zeros of the rate, an axis among them', () => {
    const points = pointsOf((u, v) => u * (u * u + v * v - 0.5));
    const curved = points.filter(([u]) => u !== 0);
    expect(points.length - curved.length).toBe(2);
    expect(curved.length).toBeGreaterThan(100);
    for (const [u, v] of curved) expect(u * u + v * v).toBeCloseTo(0.5, 3);
  });

  it('do not follow a pole', () => {
    expect(pointsOf((u) => 1 / (u - 0.3))).toEqual([]);
  });
});

describe('a zoom', () => {
  const near = (...values) => values.map((value) => expect.closeTo(value, 9));

  it('keeps the point that it is about, on either kind of scale', () => {
    const zoom = new Zoom();
    const shown = () => [
      zoom.shown(0, { type: 'linear', domain: [0, 8] }).domain,
      zoom.shown(1, { type: 'log', domain: [1, 1e4] }).domain,
    ];
    shown();
    zoom.move(2, [0.25, 0.5]);
    expect(shown()).toEqual([near(1, 5), near(10, 1000)]);
    zoom.move(1, [0, 0], [0.5, -0.5]);
    expect([shown(), zoom.text]).toEqual([[near(-1, 3), near(100, 1e4)], '-1,3;100,10000']);
  });

  it('stays inside a bounded axis, and ignores a stretch that makes no sense', () => {
    const zoom = new Zoom();
    const shown = (text, type = 'linear') => {
      zoom.text = text;
      return zoom.shown(0, { type, domain: [1, 11] }, true).domain;
    };
    expect(shown('9,14')).toEqual(near(6, 11));
    for (const text of ['5,2', 'a,b', '3', '0,Infinity']) expect(shown(text)).toEqual([1, 11]);
    expect(shown('-1,3', 'log')).toEqual([1, 11]);
  });
});

describe('axes', () => {
  it('spell numbers as people write them', () => {
    const labels = [0.1 + 0.2, -2e-7, 1e5, 0].map((value) => numberLabel(value));
    expect(labels).toEqual(['0.3', '−2×10⁻⁷', '10⁵', '0']);
    expect(logTicks(1e-300, 1).length).toBeLessThanOrEqual(9);
    expect(logTicks(0.9, 6)).toEqual([1, 2, 5]);
  });

  it('have a length when the values have none', () => {
    expect(extentOf([0, NaN, Infinity], true)).toEqual({ type: 'linear', domain: [0, 1] });
    const [low, high] = extentOf([3, 3], true).domain;
    expect(low < 3 && high > 3).toBe(true);
  });
});
