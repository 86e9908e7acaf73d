/** The colours of a heat map that is painted pixel by pixel, in an animation or on the page. */
import * as Plot from '@observablehq/plot';

/** So many steps of viridis, each as red, green and blue. */
export function heatColours(count: number): number[][] {
  const scale = Plot.scale({
    color: { type: 'linear', scheme: 'viridis', domain: [0, count - 1] },
  });
  return Array.from({ length: count }, (_, k) => {
    const hex = String(scale.apply(k));
    return [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
  });
}
