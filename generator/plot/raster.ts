/** A picture in SVG as pixels or a PNG. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { prebuiltPath } from '../package.js';
import { FONT } from './svg.js';

type Image = ReturnType<InstanceType<typeof import('@resvg/resvg-wasm').Resvg>['render']>;

let renderer: Promise<typeof import('@resvg/resvg-wasm')> | undefined;

const shipped = (path: string): Buffer =>
  readFileSync(createRequire(import.meta.url).resolve(path));

/** `zoom` is the number of pixels to a unit of the SVG. No font of the machine's is used. */
async function rendered<T>(svg: string, zoom: number, read: (image: Image) => T): Promise<T> {
  const { Resvg } = await (renderer ??= import('@resvg/resvg-wasm').then(async (resvg) => {
    await resvg.initWasm(shipped('@resvg/resvg-wasm/index_bg.wasm'));
    return resvg;
  }));
  // resvg knows only the older name for unsmoothed pixels.
  const source = svg.replaceAll('image-rendering="pixelated"', 'image-rendering="optimizeSpeed"');
  const picture = new Resvg(source, {
    fitTo: { mode: 'zoom', value: zoom },
    font: {
      fontBuffers: [readFileSync(prebuiltPath('DejaVuSans.ttf'))],
      defaultFontFamily: FONT,
    },
  });
  const image = picture.render();
  try {
    return read(image);
  } finally {
    image.free();
    picture.free();
  }
}

export function svgToPng(svg: string, zoom: number = 2): Promise<Uint8Array> {
  return rendered(svg, zoom, (image) => image.asPng());
}

/** Four bytes for each pixel, row by row. */
export function svgToPixels(svg: string): Promise<Pick<Image, 'pixels' | 'width' | 'height'>> {
  return rendered(svg, 1, ({ pixels, width, height }) => ({ pixels, width, height }));
}
