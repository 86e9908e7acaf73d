/** A figure of the page: a plot that can be moved and saved, its legend, and a note under it. */
import type { Point } from '../drawing/curves.js';
import type { Key } from '../drawing/palette.js';
import { Zoom } from '../drawing/zoom.js';
import { byId, make } from './elements.js';
import { type Gestures, MAGNIFICATION, type Picker, watchGestures } from './gestures.js';
import { type Axis, MARGINS, outerSize, type Panel, plotted, type Size } from './plotting.js';
import { type Column, type Picture, saveCsv, savePng, saveSvg } from './saving.js';
import type { Card } from './stage.js';

export interface Drawing {
  readonly x: Axis;
  readonly panels: readonly Panel[];
  readonly keys: readonly Key[];
  readonly grid?: boolean;
  /** If it is to be smaller than there is room for. It is then centred. */
  readonly size?: Size;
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

export function remark(root: HTMLElement, ...remarks: (Remark | false | undefined)[]): void {
  const parts = remarks.flatMap((each) =>
    each ? [make(each[1] ? 'strong' : 'span', '', each[0]), ' '] : [],
  );
  root.querySelector('.note')!.replaceChildren(...parts);
}

export class Figure implements Gestures {
  readonly host: HTMLElement;
  readonly zoom = new Zoom();
  /** The room for the plotted area. */
  inner: Size = { width: 0, height: 0 };
  /** Where the plotted area is in the host. */
  frame = { left: 0, top: MARGINS.marginTop, width: 1, height: 1 };
  picker?: Picker;
  /** What the CSV button saves, on a figure that has one. */
  columns?: () => Column[];
  /** What a saved picture needs besides the plot, such as the pixels of a field. */
  backdrop?: () => Pick<Picture, 'keys' | 'parts'>;
  private keys: readonly Key[] = [];

  /** The style sheet sizes the plot. A change to any of the `scales`, or of the card's menus, shows the whole again. */
  constructor(
    private readonly card: Card,
    scales: readonly string[] = [],
  ) {
    const { root, address, redraw } = card;
    this.host = root.querySelector('.plot')!;
    this.measure();
    new ResizeObserver(() => this.measure() && redraw()).observe(this.host);
    watchGestures(this.host, this, (at) => this.showCursor(at));
    address.keep(`view.${root.id}`, {
      read: () => this.zoom.text,
      write: (text) => (this.zoom.text = text),
    });
    for (const choice of [...root.querySelectorAll('select.axis'), ...scales.map((id) => byId(id))])
      choice?.addEventListener('change', () => this.showWhole());
    const stem = `${card.model.name} ${root.id}`.replace(/[^\p{L}\p{N}]+/gu, '-').replace(/^-/, '');
    const actions: Record<string, () => unknown> = {
      in: () => this.magnify(MAGNIFICATION, [0.5, 0.5]),
      out: () => this.magnify(1 / MAGNIFICATION, [0.5, 0.5]),
      whole: () => this.showWhole(),
      svg: () => saveSvg(stem, this.picture()),
      png: () => savePng(stem, this.picture()),
      csv: () => saveCsv(stem, this.columns!()),
    };
    for (const button of root.querySelectorAll<HTMLButtonElement>('.tools button'))
      button.addEventListener(
        'click',
        () => this.host.querySelector('svg') && actions[button.value]!(),
      );
  }

  /** Measuring only when the size changes keeps a redraw from forcing a layout for each figure. */
  private measure(): boolean {
    const margins = outerSize({ width: 0, height: 0 });
    // A page in a hidden frame has no size, and the margins must still fit.
    const width = Math.max(SMALLEST, this.host.clientWidth) - margins.width;
    const height = Math.max(SMALLEST, this.host.clientHeight) - margins.height;
    const isNew = width !== this.inner.width || height !== this.inner.height;
    this.inner = { width, height };
    return isNew;
  }

  placeOf(x: number, y: number): Point {
    const [box, { left, top, width, height }] = [this.host.getBoundingClientRect(), this.frame];
    return [(x - box.left - left) / width, 1 - (y - box.top - top) / height];
  }

  /** A view may put something else in its place, such as a brush. */
  drag: Gestures['drag'] = (_, by) => this.pan(by);

  pan(by: Point): void {
    this.zoom.move(1, [0, 0], by);
    this.card.redraw();
  }

  magnify(factor: number, about: Point): void {
    this.zoom.move(factor, about);
    this.card.redraw();
  }

  showWhole(): void {
    this.zoom.text = '';
    this.card.redraw();
  }

  private showCursor(at: Point): void {
    if (!this.picker) return;
    const cursor = this.host.querySelector<HTMLElement>('.cursor')!;
    const { left, top, width, height } = this.frame;
    cursor.style.cssText = `left: ${left + at[0] * width}px; top: ${top + (1 - at[1]) * height}px`;
    cursor.className = `cursor placed${at[0] > 0.5 ? ' flipped' : ''}`;
    cursor.firstElementChild!.textContent = this.picker.describe(at);
  }

  private picture(): Picture {
    const { keys = this.keys, parts = [] } = this.backdrop?.() ?? {};
    const plot = this.host.querySelector('svg')!.cloneNode(true) as SVGElement;
    plot.removeAttribute('style');
    const title = `${this.card.model.name}: ${this.host.dataset.title}`;
    return { title, keys, ...outerSize(this.frame), parts: [...parts, plot] };
  }

  draw({ x, panels, keys, grid = false, size = this.inner }: Drawing): void {
    const { root } = this.card;
    const svg = plotted(x, panels, size, grid);
    const offset = Math.round((this.inner.width - size.width) / 2);
    svg.style.left = `${offset}px`;
    this.frame = { ...this.frame, ...size, left: offset + MARGINS.marginLeft };
    this.host.querySelector('svg')?.remove();
    this.host.prepend(svg);
    this.host.style.setProperty('--panels', String(panels.length));
    this.host.classList.toggle('moved', this.zoom.isMoved);
    root.querySelector<HTMLButtonElement>('[value=whole]')!.disabled = !this.zoom.isMoved;

    const shown = keys.slice(0, MOST_KEYS);
    if (JSON.stringify(shown) === JSON.stringify(this.keys)) return;
    this.keys = shown;
    const more =
      keys.length > MOST_KEYS ? [make('li', '', `and ${keys.length - MOST_KEYS} more`)] : [];
    root
      .querySelector('.legend')!
      .replaceChildren(...shown.map((key) => make('li', '', swatchOf(key), key.label)), ...more);
  }

  remark(...remarks: (Remark | false | undefined)[]): void {
    remark(this.card.root, ...remarks);
  }
}
