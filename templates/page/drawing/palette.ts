/** Colours and line styles that colour-blind readers can tell apart, for plots and for the page. */

/** Okabe and Ito's set, without the yellow that is lost on white. */
export const PALETTE: readonly string[] = [
  '#0072b2',
  '#d55e00',
  '#009e73',
  '#cc79a7',
  '#e69f00',
  '#56b4e9',
  '#333333',
];

const DASHES = [undefined, '7 3', '2 3', '8 3 2 3'];

export interface LineStyle {
  readonly stroke: string;
  readonly strokeDasharray?: string;
}

/** Once the colours run out they come round again with dashes. */
export function lineStyle(index: number): LineStyle {
  return {
    stroke: PALETTE[index % PALETTE.length]!,
    strokeDasharray: DASHES[Math.floor(index / PALETTE.length) % DASHES.length],
  };
}

/** An entry of a legend. */
export interface Key extends LineStyle {
  readonly label: string;
  /** The default is a line. */
  readonly shape?: 'line' | 'square' | 'dot' | 'ring';
}

export const INK = '#222222';
export const GREY = '#8a8f98';

/** For a line that marks a place, and is no result. */
export const GUIDE: LineStyle = { stroke: GREY, strokeDasharray: '3 3' };
