/** The mouse, fingers and keys on a plot. Every place and move is in shares of its axes. */
import type { Point } from '../drawing/curves.js';

export interface Gestures {
  /** Where a point of the screen is. */
  placeOf(x: number, y: number): Point;
  drag(to: Point, by: Point): void;
  magnify(factor: number, about: Point): void;
  showWhole(): void;
  /** A plot in which a point can be picked has a cursor, which the arrow keys move. In any other they drag. */
  picker?: Picker;
}

export interface Picker {
  pick(at: Point): void;
  describe(at: Point): string;
  clear?(): void;
}

export const MAGNIFICATION = 1.6;

/** In pixels: a press that moves less is a click. The wheel's turn that doubles the size. */
const SLIP = 5;
const DOUBLING = 200;

const ARROWS: Readonly<Record<string, Point | undefined>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

const isInside = (at: Point): boolean => at.every((share) => share >= 0 && share <= 1);

function watchPointers(host: HTMLElement, gestures: Gestures): void {
  const held = new Map<number, Point>();
  let isDragging = false;
  host.addEventListener('pointerdown', ({ pointerId, clientX, clientY, button }) => {
    if (button !== 0) return;
    held.set(pointerId, [clientX, clientY]);
    isDragging = held.size > 1;
    host.setPointerCapture(pointerId);
  });
  host.addEventListener('pointermove', ({ pointerId, clientX, clientY }) => {
    const from = held.get(pointerId);
    const distanceTo = ([x, y]: Point): number => Math.hypot(clientX - x, clientY - y);
    if (!from || !(isDragging ||= distanceTo(from) > SLIP)) return;
    held.set(pointerId, [clientX, clientY]);
    const other = [...held].find(([id]) => id !== pointerId)?.[1];
    if (other) {
      const spread = distanceTo(other) / Math.hypot(from[0] - other[0], from[1] - other[1]);
      return gestures.magnify(Math.max(0.5, Math.min(2, spread || 1)), gestures.placeOf(...other));
    }
    const [before, now] = [gestures.placeOf(...from), gestures.placeOf(clientX, clientY)];
    gestures.drag(now, [now[0] - before[0], now[1] - before[1]]);
  });
  host.addEventListener('pointerup', ({ pointerId, clientX, clientY }) => {
    const at = gestures.placeOf(clientX, clientY);
    if (held.delete(pointerId) && !isDragging && isInside(at)) gestures.picker?.pick(at);
  });
  host.addEventListener('pointercancel', ({ pointerId }) => held.delete(pointerId));
  host.addEventListener(
    'wheel',
    (event) => {
      // The wheel alone scrolls the page. A pinch on a touchpad comes as the wheel with Ctrl.
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      gestures.magnify(
        2 ** (-event.deltaY / DOUBLING),
        gestures.placeOf(event.clientX, event.clientY),
      );
    },
    { passive: false },
  );
}

function watchKeys(host: HTMLElement, gestures: Gestures, showCursor: (at: Point) => void): void {
  let cursor: Point = [0.5, 0.5];
  host.addEventListener('focus', () => showCursor(cursor));
  host.addEventListener('keydown', (event) => {
    const { key, shiftKey, ctrlKey, metaKey, altKey } = event;
    if (ctrlKey || metaKey || altKey) return;
    const { picker } = gestures;
    const move = ARROWS[key]?.map((sign) => sign * (shiftKey ? 0.01 : 0.05)) as Point | undefined;
    if (move && picker)
      cursor = cursor.map((share, k) => Math.max(0, Math.min(1, share + move[k]!))) as Point;
    else if (move) gestures.drag(cursor, [-move[0], -move[1]]);
    else if (key === '+' || key === '=') gestures.magnify(MAGNIFICATION, cursor);
    else if (key === '-') gestures.magnify(1 / MAGNIFICATION, cursor);
    else if (key === '0') gestures.showWhole();
    else if (picker && (key === 'Enter' || key === ' ')) picker.pick(cursor);
    else if (picker?.clear && key === 'Escape') picker.clear();
    else return;
    event.preventDefault();
    showCursor(cursor);
  });
}

export function watchGestures(
  host: HTMLElement,
  gestures: Gestures,
  showCursor: (at: Point) => void,
): void {
  watchPointers(host, gestures);
  watchKeys(host, gestures, showCursor);
}
