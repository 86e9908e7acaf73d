/** Panels, one above another on one horizontal axis, as an SVG. */
import * as Plot from '@observablehq/plot';
import type { Extent } from '../drawing/extent.js';
import { logTicks, tickLabel } from '../drawing/ticks.js';
import { makeSvg } from './elements.js';

export const MARGINS = { marginTop: 22, marginRight: 16, marginBottom: 38, marginLeft: 58 };

export interface Axis extends Extent {
  /** An axis with no label is not drawn. */
  readonly label?: string;
}

export interface Panel {
  readonly y: Axis;
  readonly marks: Plot.Markish[];
}

/** Of the plotted area, without the margins round it. */
export interface Size {
  readonly width: number;
  readonly height: number;
}

export const outerSize = ({ width, height }: Size): Size => ({
  width: width + MARGINS.marginLeft + MARGINS.marginRight,
  height: height + MARGINS.marginTop + MARGINS.marginBottom,
});

function scaleOf(axis: Axis, ticks: number): Plot.ScaleOptions {
  if (axis.label === undefined) return { ...axis, axis: null };
  return {
    ...axis,
    labelArrow: 'none',
    tickSize: 4,
    tickFormat: tickLabel,
    ticks: axis.type === 'log' ? logTicks(...axis.domain, Math.max(4, ticks)) : ticks,
  };
}

export function plotted(x: Axis, panels: readonly Panel[], inner: Size, grid: boolean): SVGElement {
  const pitch = (inner.height + MARGINS.marginTop) / panels.length;
  const outer = outerSize({ ...inner, height: pitch - MARGINS.marginTop });
  const parts = panels.map(({ y, marks }, k) => {
    const svg = Plot.plot({
      ...outer,
      ...MARGINS,
      x: {
        ...scaleOf(
          k === panels.length - 1 ? x : { ...x, label: undefined },
          Math.max(3, inner.width / 80),
        ),
        labelAnchor: 'center',
        labelOffset: 33,
      },
      y: { ...scaleOf(y, Math.max(3, pitch / 50)), labelOffset: panels.length > 1 ? 0 : 48, grid },
      clip: true,
      marks: [
        y.label === undefined ? null : Plot.frame({ stroke: '#d5d8de', clip: false }),
        ...marks,
      ],
    });
    // Plot's style sheet would make the browser restyle the whole page, and none of it is needed.
    const content = [...svg.children].filter(({ localName }) => localName !== 'style');
    return makeSvg('g', { transform: `translate(0,${Math.round(k * pitch)})` }, ...content);
  });
  return makeSvg(
    'svg',
    {
      ...outerSize(inner),
      fill: 'currentColor',
      'text-anchor': 'middle',
      'aria-hidden': 'true',
      overflow: 'visible',
    },
    ...parts,
  );
}
