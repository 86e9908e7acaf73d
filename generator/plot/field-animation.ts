/** Charts as the frames of a GIF. */
import { createRequire } from 'node:module';
import { type Chart, chartSvg, svgToPixels } from './chart.js';

type Palette = number[][];

interface Gifenc {
  GIFEncoder(): {
    writeFrame(
      indices: Uint8Array,
      width: number,
      height: number,
      options: { palette?: Palette; delay: number },
    ): void;
    finish(): void;
    bytes(): Uint8Array;
  };
  quantize(pixels: Uint8Array, colours: number): Palette;
  applyPalette(pixels: Uint8Array, palette: Palette): Uint8Array;
}

const FRAME_MILLISECONDS = 100;

export async function animationGif(
  charts: Iterable<Chart>,
  onFrame?: (done: number) => void,
): Promise<Uint8Array> {
  const { GIFEncoder, quantize, applyPalette } = createRequire(import.meta.url)('gifenc') as Gifenc;
  const gif = GIFEncoder();
  let palette: Palette | undefined;
  let done = 0;
  for (const chart of charts) {
    onFrame?.(done++);
    const { pixels, width, height } = await svgToPixels(chartSvg(chart));
    // The colour bar shows every colour in the first frame, so one palette serves them all.
    const isFirst = !palette;
    palette ??= quantize(pixels, 256);
    gif.writeFrame(applyPalette(pixels, palette), width, height, {
      palette: isFirst ? palette : undefined,
      delay: FRAME_MILLISECONDS,
    });
  }
  gif.finish();
  return gif.bytes();
}
