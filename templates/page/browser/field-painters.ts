/** Drawing a field: as lines along one coordinate, or as colours over two. */
import * as Plot from '@observablehq/plot';
import { TimeCurve } from '../curves.js';
import type { PageAxis } from '../data.js';
import { drawablePoints, type Extent, extentOf } from '../extent.js';
import type { LiveField } from '../live-field.js';
import { lineStyle } from '../palette.js';
import { numberLabel } from '../ticks.js';
import { chosen, make } from './elements.js';
import { type Axis, type Figure, MARGINS } from './figure.js';

export type Painter = (field: LiveField) => void;

const axisOf = ({ name, from, to }: PageAxis): Axis => ({
  type: 'linear',
  domain: [from, to],
  label: name,
});

export function linePainter(figure: Figure, species: readonly string[], axis: PageAxis): Painter {
  let reached: number[] = [];
  return (field) => {
    const spacing = (axis.to - axis.from) / field.cells;
    const lines = species.map((_, i) => {
      const curve = new TimeCurve(Math.ceil(figure.inner.width / 2));
      field
        .fieldOf(i)
        .forEach((value, k) =>
          curve.add(axis.from + spacing * (axis.sides[0] === 'periodic' ? k : k + 0.5), value),
        );
      return curve.points();
    });
    // The axis only grows, or it would hide the very change that is to be seen.
    const now = extentOf(lines.flat().map((point) => point[1])).domain;
    reached = field.t === 0 ? now : [Math.min(now[0], ...reached), Math.max(now[1], ...reached)];
    const [x, y]: [Axis, Extent] = [
      axisOf(axis),
      { type: 'linear', domain: reached as typeof now },
    ];
    figure.draw({
      x,
      y: { ...y, label: species.length <= 4 ? species.join(', ') : 'value' },
      grid: true,
      keys: species.map((label, i) => ({ label, ...lineStyle(i) })),
      marks: lines.map((points, i) => Plot.line(drawablePoints(points, x, y), lineStyle(i))),
    });
  };
}

const SHADES = 256;
/** A field that varies by less than this share of its size is shown as uniform, not as its rounding. */
const FLAT = 1e-9;
const MOST_OBLONG = 4;

export function colourPainter(
  figure: Figure,
  [across, up]: readonly PageAxis[],
  [columns, rows]: readonly number[],
): Painter {
  const viridis = Plot.scale({ color: { scheme: 'viridis', domain: [0, SHADES - 1] } });
  const colours = Array.from({ length: SHADES }, (_, k) => String(viridis.apply(k)));
  const channels = colours.map((hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16)));
  const shades = new Uint32Array(Uint8Array.from(channels.flatMap((rgb) => [...rgb, 255])).buffer);
  const ramp = make('i', 'ramp');
  ramp.style.background = `linear-gradient(90deg, ${colours.filter((_, k) => k % 17 === 0).join()})`;

  const canvas = figure.host.querySelector('canvas')!;
  [canvas.width, canvas.height] = [columns!, rows!];
  const context = canvas.getContext('2d')!;
  const image = context.createImageData(columns!, rows!);
  const pixels = new Uint32Array(image.data.buffer);
  const [x, y] = [axisOf(across!), axisOf(up!)];
  const shape = (across!.to - across!.from) / (up!.to - up!.from);
  const aspect = Math.max(1 / MOST_OBLONG, Math.min(MOST_OBLONG, shape));
  let framed = 0;

  return (field) => {
    const width = Math.min(figure.inner.width, figure.inner.height * aspect);
    if (width !== framed) {
      framed = width;
      figure.draw({ x, y, marks: [], keys: [], size: { width, height: width / aspect } });
      canvas.style.cssText = `left: ${MARGINS.marginLeft}px; top: ${MARGINS.marginTop}px; width: ${width}px; height: ${width / aspect}px`;
    }
    const values = field.fieldOf(chosen('field-species'));
    let [low, high] = [Infinity, -Infinity];
    for (const value of values) {
      if (value < low) low = value;
      if (value > high) high = value;
    }
    const spread = Math.max(high - low, FLAT * Math.abs(high)) || 1;
    for (let j = 0, k = 0; j < rows!; j++) {
      // A canvas counts its rows from the top.
      const row = (rows! - 1 - j) * columns!;
      for (let i = 0; i < columns!; i++, k++)
        pixels[row + i] = shades[Math.round(((SHADES - 1) * (values[k]! - low)) / spread)] ?? 0;
    }
    context.putImageData(image, 0, 0);
    const digits = Math.min(
      10,
      3 + Math.max(0, Math.floor(Math.log10(Math.abs(high) / spread)) || 0),
    );
    figure.root
      .querySelector('.legend')!
      .replaceChildren(make('li', '', numberLabel(low, digits), ramp, numberLabel(high, digits)));
  };
}
