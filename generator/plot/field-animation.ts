/** The frames of a run as a GIF. */
import { createRequire } from 'node:module';
import { once } from '../once.js';
import { chartSvg } from './chart.js';
import { svgToPixels } from './raster.js';
import type { Animation } from './field-pictures.js';
import { heatFrames, type Palette, type Picture } from './heat-frames.js';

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

const gifenc = once(() => createRequire(import.meta.url)('gifenc') as Gifenc);

/** The first frame shows every colour, so one palette serves them all. */
async function* lineFrames({ frames, chartOf }: Animation): AsyncGenerator<Picture> {
  let palette: Palette | undefined;
  for (const frame of frames) {
    const { pixels, width, height } = await svgToPixels(chartSvg(chartOf(frame)));
    palette ??= gifenc().quantize(pixels, 256);
    yield { indices: gifenc().applyPalette(pixels, palette), width, height, palette };
  }
}

export async function animationGif(
  animation: Animation,
  onFrame?: (done: number) => void,
): Promise<Uint8Array> {
  const gif = gifenc().GIFEncoder();
  let done = 0;
  for await (const { indices, width, height, palette } of (animation.size
    ? heatFrames
    : lineFrames)(animation)) {
    gif.writeFrame(indices, width, height, {
      palette: done === 0 ? palette : undefined,
      delay: FRAME_MILLISECONDS,
    });
    onFrame?.(++done);
  }
  gif.finish();
  return gif.bytes();
}
