/** The file that `--plot` names. */
import { statSync } from 'node:fs';
import { extname } from 'node:path';
import { fail } from '../model/diagnostic.js';
import type { Chart } from '../report/chart.js';
import { Sink } from './terminal.js';

/** Call it before the work, so that a wrong name costs no run. It loads no plotting library. */
export function plotFormat(path: string): 'svg' | 'png' {
  const ending = extname(path).slice(1).toLowerCase();
  if (ending !== 'svg' && ending !== 'png')
    fail('usage', `cannot tell the format of "${path}"`, undefined, 'end it with .svg or .png');
  if (isFolder(path)) fail('output', `cannot write ${path}: it is a folder`);
  return ending;
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    // Whatever else is wrong with the path is told when it is written.
    return false;
  }
}

/** An old file is replaced only by a complete new one. */
export async function writePlot(path: string, chart: Chart): Promise<void> {
  const format = plotFormat(path);
  const { chartSvg, svgToPng } = await import('../report/chart.js');
  const svg = chartSvg(chart);
  const bytes = format === 'png' ? await svgToPng(svg) : Buffer.from(svg);
  new Sink(path).writeBytes(bytes).close();
}
