/** A figure as a file of SVG or PNG, and its numbers as CSV. */
import { INK, type Key } from '../drawing/palette.js';
import { makeSvg } from './elements.js';

/** A heading and its numbers. */
export type Column = readonly [name: string, values: ArrayLike<number>];

export interface Picture {
  readonly title: string;
  readonly keys: readonly Key[];
  readonly width: number;
  readonly height: number;
  readonly parts: readonly Node[];
}

/** In pixels. A letter's width is a generous mean, since the fonts of whoever opens the file are not known. */
const SIZES = { margin: 12, line: 20, swatch: 26, letter: 7.4 };

/** Pixels of a PNG to each of the page's. */
const DENSITY = 2;

function download(name: string, content: Blob): void {
  const link = document.createElement('a');
  [link.href, link.download] = [URL.createObjectURL(content), name];
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Names are identifiers, and need no quotes. */
export function saveCsv(stem: string, columns: readonly Column[]): void {
  const rows = Array.from(columns[0]![1], (_, k) => columns.map(([, values]) => values[k]));
  const lines = [columns.map(([name]) => name), ...rows].map((row) => `${row.join()}\n`);
  download(`${stem}.csv`, new Blob(lines, { type: 'text/csv' }));
}

function swatchAt(
  x: number,
  y: number,
  { stroke, strokeDasharray, shape = 'line' }: Key,
): SVGElement {
  const fill = shape === 'ring' ? 'white' : stroke;
  if (shape === 'line')
    return makeSvg('path', {
      d: `M${x},${y}h20`,
      stroke,
      'stroke-width': 2.5,
      'stroke-dasharray': strokeDasharray,
    });
  const rx = shape === 'square' ? 0 : 5;
  return makeSvg('rect', { x: x + 8, y: y - 5, width: 10, height: 10, rx, stroke, fill });
}

function standalone({ title, keys, width, height, parts }: Picture): {
  text: string;
  size: [number, number];
} {
  const { margin, line, swatch, letter } = SIZES;
  let [x, y] = [margin, 2 * line + 4];
  const legend = keys.flatMap((key) => {
    const room = swatch + letter * key.label.length + margin;
    if (x > margin && x + room > width) [x, y] = [margin, y + line];
    const marks = [swatchAt(x, y - 4, key), makeSvg('text', { x: x + swatch, y }, key.label)];
    x += room;
    return marks;
  });
  const size: [number, number] = [
    Math.ceil(width + 2 * margin),
    Math.ceil(y + height + 2 * margin),
  ];
  const svg = makeSvg(
    'svg',
    {
      width: size[0],
      height: size[1],
      viewBox: `0 0 ${size.join(' ')}`,
      color: INK,
      fill: INK,
      'font-family': 'system-ui, sans-serif',
      'font-size': 12,
    },
    makeSvg('rect', { width: '100%', height: '100%', fill: 'white' }),
    makeSvg('text', { x: margin, y: line + 2, 'font-size': 15 }, title),
    ...legend,
    makeSvg('g', { transform: `translate(${margin},${y + margin})` }, ...parts),
  );
  return { text: new XMLSerializer().serializeToString(svg), size };
}

export function saveSvg(stem: string, picture: Picture): void {
  download(`${stem}.svg`, new Blob([standalone(picture).text], { type: 'image/svg+xml' }));
}

export async function savePng(stem: string, picture: Picture): Promise<void> {
  const { text, size } = standalone(picture);
  const [image, canvas] = [new Image(), document.createElement('canvas')];
  image.src = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(text)}`;
  await image.decode();
  [canvas.width, canvas.height] = [DENSITY * size[0], DENSITY * size[1]];
  canvas.getContext('2d')!.drawImage(image, 0, 0, canvas.width, canvas.height);
  canvas.toBlob((content) => download(`${stem}.png`, content!));
}
