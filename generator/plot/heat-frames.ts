/** The frames of heat maps, painted straight into indexed pixels. Only the axes and the title go through the renderer. */
import * as Plot from '@observablehq/plot';
import { heatColours } from '../../templates/page/drawing/heat-colours.js';
import { tabulate } from '../../templates/runtime/numerics/matrix.js';
import { chartSvg, titleSvg } from './chart.js';
import { svgToPixels } from './raster.js';
import type { Animation } from './field-pictures.js';

export type Palette = number[][];

export interface Picture {
  readonly indices: Uint8Array;
  readonly width: number;
  readonly height: number;
  readonly palette: Palette;
}

/** The palette has the colour scale first, and then greys for the axes and the text. */
const LEVELS = { colours: 224, greys: 32 };

/** No other part of a chart has full red and no green. Its blue tells the panel. */
const markerOf = (panel: number): string => `rgb(255,0,${panel})`;

function heatPalette(): Palette {
  return [
    ...heatColours(LEVELS.colours),
    ...tabulate(LEVELS.greys, (k) => tabulate(3, () => Math.round((255 * k) / (LEVELS.greys - 1)))),
  ];
}

/** The nearest colour of the palette to each pixel. */
function indexer(palette: Palette): (pixels: Uint8Array) => Uint8Array {
  const known = new Map<number, number>();
  const nearest = (colour: Uint8Array): number => {
    const gaps = palette.map((own) => Math.hypot(...own.map((each, k) => each - colour[k]!)));
    return gaps.indexOf(Math.min(...gaps));
  };
  return (pixels) =>
    new Uint8Array(pixels.length / 4).map((_, k) => {
      const key = (pixels[4 * k]! << 16) | (pixels[4 * k + 1]! << 8) | pixels[4 * k + 2]!;
      if (!known.has(key)) known.set(key, nearest(pixels.subarray(4 * k)));
      return known.get(key)!;
    });
}

/** Each picture has the same pixels, painted anew. */
export async function* heatFrames({
  frames,
  ranges,
  size,
  chartOf,
  titleOf,
}: Animation): AsyncGenerator<Picture> {
  const [columns, rows] = size!;
  const chart = chartOf(frames[0]!);
  const panels = chart.panels.map(({ plot }, i) => ({
    plot: {
      ...plot,
      color: { ...plot.color, type: 'linear' as const, scheme: 'viridis' as const },
      marks: [Plot.frame({ fill: markerOf(i), shapeRendering: 'crispEdges' })],
    },
  }));
  const { pixels, width, height } = await svgToPixels(chartSvg({ ...chart, panels, title: '' }));
  const boxes = panels.map(() => ({ left: width, right: 0, top: height, bottom: 0 }));
  for (let k = 0; k < width * height; k++) {
    const box =
      pixels[4 * k] === 255 && pixels[4 * k + 1] === 0 ? boxes[pixels[4 * k + 2]!] : undefined;
    if (!box) continue;
    const [x, y] = [k % width, Math.floor(k / width)];
    [box.left, box.right] = [Math.min(box.left, x), Math.max(box.right, x + 1)];
    [box.top, box.bottom] = [Math.min(box.top, y), y + 1];
  }
  const palette = heatPalette();
  const indexed = indexer(palette);
  const indices = indexed(pixels);
  for (const frame of frames) {
    indices.set(indexed((await svgToPixels(titleSvg(titleOf(frame), width))).pixels));
    boxes.forEach(({ left, right, top, bottom }, i) => {
      const [field, [low, high]] = [frame.fields[i]!, ranges[i]!];
      const [across, scale] = [columns / (right - left), (LEVELS.colours - 1) / (high - low)];
      for (let y = top; y < bottom; y++) {
        const row = columns * Math.floor(((bottom - y - 0.5) * rows) / (bottom - top));
        for (let x = left; x < right; x++)
          indices[y * width + x] =
            (field[row + Math.floor((x - left + 0.5) * across)]! - low) * scale + 0.5;
      }
    });
    yield { indices, width, height, palette };
  }
}
