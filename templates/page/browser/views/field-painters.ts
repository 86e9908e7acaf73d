/** Drawing a field: as lines along one coordinate, or as colours over two. */
import type { GridAxis, Mesh } from '../../../runtime/space/grid.js';
import type { PageModel } from '../../data.js';
import { type Extent, rangeOf, shareAlong } from '../../drawing/extent.js';
import { heatColours } from '../../drawing/heat-colours.js';
import { numberLabel } from '../../drawing/ticks.js';
import type { LiveField } from '../../live/live-field.js';
import { chosen, make, makeSvg } from '../elements.js';
import type { Figure } from '../figure.js';
import { type Axis, MARGINS } from '../plotting.js';
import { seriesOf } from './series.js';

/** It gives the shares of each coordinate that are in sight. */
export type Painter = (field: LiveField) => Extent[];

function axesOf(figure: Figure, axes: readonly GridAxis[]): { shown: Axis[]; shares: Extent[] } {
  const wholes = axes.map(({ from, to }): Extent => ({ type: 'linear', domain: [from, to] }));
  const shown = wholes.map((whole, k) => ({
    ...figure.zoom.shown(k as 0 | 1, whole, true),
    label: axes[k]!.name,
  }));
  const shares = shown.map(({ domain: [from, to] }, k): Extent => ({
    type: 'linear',
    domain: [shareAlong(wholes[k]!, from), shareAlong(wholes[k]!, to)],
  }));
  return { shown, shares };
}

export function linePainter(figure: Figure, model: PageModel, { nodes }: Mesh): Painter {
  const times = [...nodes[0]!];
  let peaks: number[][] = [];
  return (field) => {
    const { shown, shares } = axesOf(figure, model.axes!);
    const values = model.species.map((_, i) => [...field.fieldOf(i)]);
    // The axis only grows, or it would hide the very change that is to be seen.
    peaks = model.species.map((_, i) => {
      const [low, high] = rangeOf(field.fieldOf(i));
      const before = (field.t > 0 && peaks[i]) || [];
      return [Math.min(low, ...before), Math.max(high, ...before)];
    });
    const [x, { width }] = [shown[0]!, figure.inner];
    figure.draw({
      x,
      grid: true,
      ...seriesOf(model, { x, width, solution: { times, values }, reached: peaks }),
    });
    return shares;
  };
}

const SHADES = 256;
/** A field that varies by less than this share of its size is shown as uniform, not as its rounding. */
const FLAT = 1e-9;
const MOST_OBLONG = 4;
/** A coarser picture would move in jumps when it is magnified. */
const FEWEST_PIXELS = 256;

export function colourPainter(
  figure: Figure,
  { axes, species }: PageModel,
  { points: [columns, rows] }: Mesh,
): Painter {
  const channels = heatColours(SHADES);
  const colours = channels.map((rgb) => `rgb(${rgb.join()})`);
  const shades = new Uint32Array(Uint8Array.from(channels.flatMap((rgb) => [...rgb, 255])).buffer);
  const ramp = make('i', 'ramp');
  ramp.style.background = `linear-gradient(90deg, ${colours.filter((_, k) => k % 17 === 0).join()})`;

  const [cells, canvas] = [document.createElement('canvas'), document.createElement('canvas')];
  [cells.width, cells.height] = [columns, rows];
  [canvas.width, canvas.height] = [Math.max(FEWEST_PIXELS, columns), Math.max(FEWEST_PIXELS, rows)];
  figure.host.prepend(canvas);
  const image = new ImageData(columns, rows);
  const pixels = new Uint32Array(image.data.buffer);
  const [across, up] = axes!.map(({ from, to }) => to - from);
  const aspect = Math.max(1 / MOST_OBLONG, Math.min(MOST_OBLONG, across! / up!));
  figure.host.style.setProperty('--aspect', String(aspect));
  let framed = '';

  return (field) => {
    const { shown, shares } = axesOf(figure, axes!);
    const width = Math.min(figure.inner.width, figure.inner.height * aspect);
    const size = { width, height: width / aspect };
    const frame = JSON.stringify([figure.inner, shown]);
    if (frame !== framed) {
      framed = frame;
      figure.draw({ x: shown[0]!, panels: [{ y: shown[1]!, marks: [] }], keys: [], size });
      canvas.style.cssText = `left: ${figure.frame.left}px; top: ${figure.frame.top}px; width: ${width}px; height: ${size.height}px`;
    }
    const values = field.fieldOf(chosen('field-species'));
    const [low, high] = rangeOf(values);
    const spread = Math.max(high - low, FLAT * Math.abs(high)) || 1;
    for (let j = 0, k = 0; j < rows; j++) {
      // A canvas counts its rows from the top.
      const row = (rows - 1 - j) * columns;
      for (let i = 0; i < columns; i++, k++)
        pixels[row + i] = shades[Math.round(((SHADES - 1) * (values[k]! - low)) / spread)] ?? 0;
    }
    cells.getContext('2d')!.putImageData(image, 0, 0);
    const [[left, right], [bottom, top]] = [shares[0]!.domain, shares[1]!.domain];
    const source = [
      left * columns,
      (1 - top) * rows,
      (right - left) * columns,
      (top - bottom) * rows,
    ] as const;
    canvas.getContext('2d')!.drawImage(cells, ...source, 0, 0, canvas.width, canvas.height);

    const digits = Math.min(
      10,
      3 + Math.max(0, Math.floor(Math.log10(Math.abs(high) / spread)) || 0),
    );
    const labelAt = (share: number): string => numberLabel(low + share * (high - low), digits);
    figure.host
      .parentElement!.querySelector('.legend')!
      .replaceChildren(make('li', '', labelAt(0), ramp, labelAt(1)));
    figure.backdrop = () => ({
      keys: [0, 1 / 3, 2 / 3, 1].map((share) => ({
        label: `${species[chosen('field-species')]} = ${labelAt(share)}`,
        stroke: colours[share * (SHADES - 1)]!,
        shape: 'square',
      })),
      parts: [
        makeSvg('image', {
          href: canvas.toDataURL(),
          x: MARGINS.marginLeft,
          y: MARGINS.marginTop,
          ...size,
          preserveAspectRatio: 'none',
        }),
      ],
    });
    return shares;
  };
}
