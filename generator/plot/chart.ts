/** Observable Plot options as a standalone picture, with a title and a legend or a colour bar. */
import * as Plot from '@observablehq/plot';
import { INK, type Key, PALETTE } from '../../templates/page/drawing/palette.js';
import { logTicks, tickLabel } from '../../templates/page/drawing/ticks.js';
import { drawingDocument } from './canvas.js';
import { element, escaped, FONT, markupOf, type SvgNode } from './svg.js';

export { type Key, lineStyle, PALETTE } from '../../templates/page/drawing/palette.js';

export interface Panel {
  readonly title?: string;
  /** Every mark works, `Plot.raster` too. `color.label` names the colour bar. */
  readonly plot: Plot.PlotOptions;
}

export interface Chart {
  readonly title?: string;
  /** Side by side. One with a continuous colour scale gets a colour bar. */
  readonly panels: readonly Panel[];
  /** Panels in a row. The default is all of them. */
  readonly columns?: number;
  /** The default is the first panel's categorical colour scale, if it has one. */
  readonly legend?: readonly Key[];
}

/** Part of a picture, with its top left corner at the origin. */
interface Block {
  readonly width: number;
  readonly height: number;
  readonly markup: string;
}

type Drawn = SvgNode & Plot.Plot & { getAttribute(name: string): string };

const FONT_SIZE = 12;
/** A generous mean, since the fonts of whoever opens an SVG cannot be measured here. */
const LETTER = 0.62;
const PADDING = 14;
const MARGINS = { marginTop: 20, marginRight: 22, marginBottom: 46, marginLeft: 72 };

const isCategorical = ({ type }: Plot.Scale): boolean =>
  ['ordinal', 'categorical', 'point', 'band'].includes(type!);

const placed = (x: number, y: number, markup: string): string =>
  element('g', { transform: `translate(${x},${y})` }, markup);

function shortened(text: string, width: number, size: number): string {
  const [letters, most] = [[...text], Math.floor(width / (LETTER * size))];
  return letters.length > most ? `${letters.slice(0, most - 1).join('')}…` : text;
}

function draw(options: Plot.PlotOptions): Drawn {
  return Plot.plot({ ...options, document: drawingDocument(), figure: false }) as Drawn;
}

function blockOf(svg: Drawn): Block {
  const marks = [...svg.childNodes].filter(({ localName }) => localName !== 'style');
  return {
    width: Number(svg.getAttribute('width')),
    height: Number(svg.getAttribute('height')),
    markup: element('g', { 'text-anchor': 'middle' }, ...marks.map(markupOf)),
  };
}

/** Plot's own labels are 20µ and 1,000, and its logarithmic axes are crowded with bare ticks. */
function axisOf(given: Plot.ScaleOptions | undefined, scale?: Plot.Scale): Plot.ScaleOptions {
  const domain = [...(scale?.domain ?? [])] as number[];
  const isNumeric = scale && !isCategorical(scale) && typeof domain[0] === 'number';
  return {
    labelAnchor: 'center',
    labelArrow: 'none',
    ...(isNumeric && { tickFormat: tickLabel, tickSpacing: 60 }),
    ...(scale?.type === 'log' && { ticks: logTicks(Math.min(...domain), Math.max(...domain)) }),
    ...given,
  };
}

/** On its side, a `u` would read as an `n`, so a short label stands upright at the top. */
const uprightIfShort = (label?: string | null): Plot.ScaleOptions =>
  label && label.length < 3 ? { labelAnchor: 'top', labelOffset: 30 } : {};

function colourBar(colour: Plot.Scale, label: string | undefined, [bottom, top]: number[]): Block {
  const domain = [...colour.domain!] as number[];
  const [low, high] = [Math.min(...domain), Math.max(...domain)];
  const type = colour.type!.endsWith('log') ? 'log' : 'linear';
  const at = (share: number): number =>
    type === 'log' ? low * (high / low) ** share : low + (high - low) * share;
  const [bands, height] = [128, bottom! - top!];
  const strips = Array.from({ length: bands }, (_, k) =>
    element('rect', {
      y: top,
      width: 16,
      // Each strip lies over the one before, so no seam shows between them.
      height: (height * (1 - k / bands)).toFixed(2),
      fill: String(colour.apply(at((k + 0.5) / bands))),
    }),
  );
  const scale = { type, domain: [low, high] } as const;
  const axis = draw({
    width: 100,
    height: bottom! + MARGINS.marginBottom,
    marginLeft: 0,
    marginRight: 84,
    marginTop: top,
    marginBottom: MARGINS.marginBottom,
    y: axisOf({ ...scale, axis: 'right', label: null }, Plot.scale({ y: scale })),
  });
  const block = blockOf(axis);
  const name = element('text', { y: top! - 9 }, escaped(shortened(label ?? '', 100, FONT_SIZE)));
  return { ...block, markup: name + strips.join('') + block.markup };
}

function panelBlock({ title, plot }: Panel, width: number): Block & { keys: Key[] } {
  const base = { width, height: 400, ...MARGINS, ...plot, title: undefined };
  // Which scales the marks call for is known only once they have been drawn.
  const trial = draw({ ...base, color: { ...plot.color, legend: false } });
  const inferred = trial.scale('color');
  const isChosen = plot.color?.scheme ?? plot.color?.range ?? plot.color?.interpolate;
  const colours: Plot.ScaleOptions =
    !inferred || isChosen
      ? {}
      : isCategorical(inferred)
        ? { range: PALETTE }
        : { scheme: 'viridis' };
  const svg = draw({
    ...base,
    x: axisOf(plot.x, trial.scale('x')),
    y: axisOf({ ...uprightIfShort(plot.y?.label), ...plot.y }, trial.scale('y')),
    color: { ...colours, ...plot.color, legend: false },
  });

  const body = blockOf(svg);
  const colour = plot.color?.legend === false ? undefined : svg.scale('color');
  const bar =
    colour && !isCategorical(colour)
      ? colourBar(colour, plot.color?.label ?? undefined, [
          body.height - base.marginBottom,
          base.marginTop,
        ])
      : undefined;
  const headroom = title === undefined ? 0 : 14;
  const heading = element(
    'text',
    { x: base.marginLeft, y: 20, 'font-size': 13 },
    escaped(shortened(title ?? '', body.width - base.marginLeft, 13)),
  );
  return {
    width: body.width + (bar?.width ?? 0),
    height: body.height + headroom,
    markup:
      (headroom ? heading : '') +
      placed(0, headroom, body.markup + (bar ? placed(body.width - 8, 0, bar.markup) : '')),
    keys:
      colour && isCategorical(colour)
        ? [...colour.domain!].map((value) => ({
            label: String(value),
            stroke: String(colour.apply(value)),
            shape: 'square',
          }))
        : [],
  };
}

function swatch({ stroke, strokeDasharray, shape = 'line' }: Key): string {
  if (shape === 'square')
    return element('rect', { x: 10, y: 3, width: 14, height: 14, fill: stroke });
  const pen = { stroke, 'stroke-width': shape === 'line' ? 2.5 : 1.5 };
  if (shape === 'line')
    return element('path', { d: 'M0,10h24', ...pen, 'stroke-dasharray': strokeDasharray });
  return element('circle', {
    cx: 17,
    cy: 10,
    r: 4.5,
    ...pen,
    fill: shape === 'dot' ? stroke : 'white',
  });
}

const TITLE_HEIGHT = 26;

const MOST_KEYS = 28;

function legendBlock(keys: readonly Key[], width: number): Block {
  const entries = keys.slice(0, MOST_KEYS).map((key) => ({ label: key.label, mark: swatch(key) }));
  if (keys.length > MOST_KEYS)
    entries.push({ label: `and ${keys.length - MOST_KEYS} more`, mark: '' });
  let [x, y, markup] = [0, 0, ''];
  for (const { label, mark } of entries) {
    const text = shortened(label, width - 30, FONT_SIZE);
    const room = 30 + Math.ceil([...text].length * LETTER * FONT_SIZE);
    if (x > 0 && x + room > width) [x, y] = [0, y + 20];
    markup += placed(x, y, mark + element('text', { x: 30, y: 14 }, escaped(text)));
    x += room + 16;
  }
  return {
    width,
    height: keys.length > 0 ? y + 24 : 0,
    markup: element('g', { 'aria-label': 'legend' }, markup),
  };
}

export function chartSvg({ title, panels, columns = panels.length, legend }: Chart): string {
  const blocks = panels.map((panel) => panelBlock(panel, columns > 1 ? 460 : 720));
  const across = Math.max(...blocks.map((block) => block.width));
  const down = Math.max(...blocks.map((block) => block.height));
  const width = across * Math.min(columns, blocks.length) + 2 * PADDING;
  const left = PADDING + MARGINS.marginLeft;
  const key = legendBlock(legend ?? blocks[0]!.keys, width - left - PADDING);
  const keyTop = PADDING + (title === undefined ? 0 : TITLE_HEIGHT);
  const top = keyTop + key.height;
  const height = top + down * Math.ceil(blocks.length / columns) + PADDING;
  return pictureSvg(width, height, title, [
    placed(left, keyTop, key.markup),
    ...blocks.map(({ markup }, k) =>
      placed(PADDING + across * (k % columns), top + down * Math.floor(k / columns), markup),
    ),
  ]);
}

/** The strip at the top of a chart that holds its title. */
export function titleSvg(title: string, width: number): string {
  return pictureSvg(width, PADDING + TITLE_HEIGHT, title, []);
}

function pictureSvg(
  width: number,
  height: number,
  title: string | undefined,
  parts: readonly string[],
): string {
  const left = PADDING + MARGINS.marginLeft;
  const heading = (text: string): string =>
    element(
      'text',
      { x: left, y: PADDING + 15, 'font-size': 15 },
      escaped(shortened(text, width - left - PADDING, 14)),
    );
  const svg = element(
    'svg',
    {
      xmlns: 'http://www.w3.org/2000/svg',
      'xmlns:xlink': 'http://www.w3.org/1999/xlink',
      width,
      height,
      viewBox: `0 0 ${width} ${height}`,
      role: 'img',
      'font-family': `${FONT}, Verdana, sans-serif`,
      'font-size': FONT_SIZE,
      color: INK,
      fill: INK,
    },
    ...(title === undefined ? [] : [element('title', {}, escaped(title))]),
    element('rect', { width, height, fill: 'white' }),
    ...(title === undefined ? [] : [heading(title)]),
    ...parts,
  );
  return `${svg}\n`;
}
