/** A figure of the page: a plot, its legend, and a note under it. */
import * as Plot from '@observablehq/plot';
import type { Extent } from '../extent.js';
import type { Key } from '../palette.js';
import { logTicks, tickLabel } from '../ticks.js';
import { byId, make } from './elements.js';

export const MARGINS = { marginTop: 22, marginRight: 16, marginBottom: 38, marginLeft: 54 };

export interface Axis extends Extent {
  readonly label: string;
}

export interface Drawing {
  readonly x: Axis;
  readonly y: Axis;
  readonly marks: Plot.Markish[];
  readonly keys: readonly Key[];
  readonly grid?: boolean;
  /** Of the plotted area, if it is to be smaller than there is room for. */
  readonly size?: { readonly width: number; readonly height: number };
}

/** A sentence, and whether it tells of something that went wrong. */
export type Remark = readonly [text: string, isBad?: boolean];

const MOST_KEYS = 14;
const SMALLEST = 160;

export function swatchOf({ stroke, strokeDasharray, shape = 'line' }: Key): HTMLElement {
  const swatch = make('i', `swatch ${shape}${strokeDasharray ? ' dashed' : ''}`);
  swatch.style.color = stroke;
  return swatch;
}

const keyElement = (key: Key): HTMLElement => make('li', '', swatchOf(key), key.label);

function scaleOf(axis: Axis, ticks: number): Plot.ScaleOptions {
  return {
    ...axis,
    labelArrow: 'none',
    tickSize: 4,
    tickFormat: tickLabel,
    ticks: axis.type === 'log' ? logTicks(...axis.domain, ticks) : ticks,
  };
}

export class Figure {
  readonly root: HTMLElement;
  readonly host: HTMLElement;
  /** Of the whole plot, with its margins. */
  width = 0;
  height = 0;
  private legend = '';

  /** The style sheet sizes the plot. `redraw` is called when that size changes. */
  constructor(id: string, redraw: () => void) {
    this.root = byId(id);
    this.host = this.root.querySelector('.plot')!;
    // Measuring only here keeps a redraw from forcing a layout for each figure.
    const measure = (): boolean => {
      // A page in a hidden frame has no size, and the margins must still fit.
      const width = Math.max(SMALLEST, this.host.clientWidth);
      const height = Math.max(SMALLEST, this.host.clientHeight);
      const isNew = width !== this.width || height !== this.height;
      [this.width, this.height] = [width, height];
      return isNew;
    };
    measure();
    new ResizeObserver(() => measure() && redraw()).observe(this.host);
  }

  get inner(): { width: number; height: number } {
    return {
      width: this.width - MARGINS.marginLeft - MARGINS.marginRight,
      height: this.height - MARGINS.marginTop - MARGINS.marginBottom,
    };
  }

  draw({ x, y, marks, keys, grid, size: inner = this.inner }: Drawing): void {
    const svg = Plot.plot({
      width: inner.width + MARGINS.marginLeft + MARGINS.marginRight,
      height: inner.height + MARGINS.marginTop + MARGINS.marginBottom,
      ...MARGINS,
      x: { ...scaleOf(x, Math.max(3, inner.width / 80)), labelAnchor: 'center' },
      y: { ...scaleOf(y, Math.max(3, inner.height / 50)), labelOffset: 44, grid },
      marks: [Plot.frame({ stroke: '#d5d8de' }), ...marks],
    });
    svg.ariaHidden = 'true';
    // A new style sheet would make the browser restyle the whole page. Ours has the same rules.
    svg.querySelector('style')!.remove();
    this.host.querySelector('svg')?.remove();
    this.host.prepend(svg);

    const legend = JSON.stringify(keys);
    if (legend === this.legend) return;
    this.legend = legend;
    const more =
      keys.length > MOST_KEYS ? [make('li', '', `and ${keys.length - MOST_KEYS} more`)] : [];
    this.root
      .querySelector('.legend')!
      .replaceChildren(...keys.slice(0, MOST_KEYS).map(keyElement), ...more);
  }

  remark(...remarks: (Remark | false | undefined)[]): void {
    this.root
      .querySelector('.note')!
      .replaceChildren(
        ...remarks.flatMap((remark) =>
          remark ? [make(remark[1] ? 'strong' : 'span', '', remark[0]), ' '] : [],
        ),
      );
  }
}
