/** A document for Observable Plot to draw in, with as much of a canvas as its raster mark needs. */
import { scale } from '@observablehq/plot';
import { encode } from 'fast-png';
import { parseHTML } from 'linkedom';

interface Pixels {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8ClampedArray;
}

/** A scale from a colour to itself reads any CSS spelling and answers in `rgb()` or `rgba()`. */
function channelsOf(colour: string): Uint8ClampedArray {
  const spelt = scale({ color: { type: 'linear', domain: [0, 1], range: [colour, colour] } });
  const [red, green, blue, alpha = 1] = String(spelt.apply(0))
    .match(/[\d.]+/g)!
    .map(Number);
  return Uint8ClampedArray.of(red!, green!, blue!, 255 * alpha);
}

function pixelCanvas(): object {
  let pixels: Pixels;
  const context = {
    // Plot learns a colour's channels by painting one pixel and reading it back.
    fillStyle: 'black',
    clearRect: () => undefined,
    fillRect: () => undefined,
    getImageData: (): Pixels => ({ width: 1, height: 1, data: channelsOf(context.fillStyle) }),
    createImageData: (width: number, height: number): Pixels => ({
      width,
      height,
      data: new Uint8ClampedArray(4 * width * height),
    }),
    putImageData: (image: Pixels) => (pixels = image),
  };
  return {
    getContext: () => context,
    toDataURL: () => `data:image/png;base64,${Buffer.from(encode(pixels)).toString('base64')}`,
  };
}

export function drawingDocument(): object {
  const { document } = parseHTML('<!doctype html><html><body></body></html>') as unknown as {
    document: { createElement(name: string): object };
  };
  const createElement = document.createElement.bind(document);
  document.createElement = (name) => (name === 'canvas' ? pixelCanvas() : createElement(name));
  return document;
}
