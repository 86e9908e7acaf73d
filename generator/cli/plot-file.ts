/** The file that `--plot` names. */
import { extname } from 'node:path';
import { fail } from '../model/diagnostic.js';
import type { Chart } from '../plot/chart.js';
import { checkWritable, Sink } from './sink.js';

export const isAnimation = (path: string): boolean => /\.gif$/i.test(path);

/** Call it before the work, so that a wrong name costs no run. It loads no plotting library. */
export function plotFormat(path: string): 'svg' | 'png' {
  const ending = extname(path).slice(1).toLowerCase();
  if (ending !== 'svg' && ending !== 'png')
    fail('usage', `cannot tell the format of "${path}"`, undefined, 'end it with .svg or .png');
  checkWritable(path);
  return ending;
}

/** An old file is replaced only by a complete new one. */
export async function writePlot(path: string, chart: Chart): Promise<void> {
  const format = plotFormat(path);
  const { chartSvg } = await import('../plot/chart.js');
  const { svgToPng } = await import('../plot/raster.js');
  const svg = chartSvg(chart);
  const bytes = format === 'png' ? await svgToPng(svg) : Buffer.from(svg);
  new Sink(path).writeBytes(bytes).close();
}
