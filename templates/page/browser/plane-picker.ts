/** Choosing a point of a plot, with a pointer or with the arrow keys. */
import { type Figure, MARGINS } from './figure.js';

const MOVES: Readonly<Record<string, [number, number] | undefined>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

export interface PickerActions {
  /** `u` and `v` are shares of the way along each axis. */
  pick(u: number, v: number): void;
  describe(u: number, v: number): string;
  clear(): void;
}

export function pickPoints(figure: Figure, actions: PickerActions): void {
  const cursor = figure.host.querySelector<HTMLElement>('.cursor')!;
  let [u, v] = [0.5, 0.5];
  const place = (): void => {
    cursor.style.left = `${MARGINS.marginLeft + u * figure.inner.width}px`;
    cursor.style.top = `${MARGINS.marginTop + (1 - v) * figure.inner.height}px`;
    cursor.classList.toggle('flipped', u > 0.5);
    cursor.firstElementChild!.textContent = actions.describe(u, v);
  };
  figure.host.addEventListener('focus', place);
  figure.host.addEventListener('click', ({ clientX, clientY }) => {
    const { left, top } = figure.host.getBoundingClientRect();
    const across = (clientX - left - MARGINS.marginLeft) / figure.inner.width;
    const up = 1 - (clientY - top - MARGINS.marginTop) / figure.inner.height;
    if (across < 0 || across > 1 || up < 0 || up > 1) return;
    [u, v] = [across, up];
    place();
    actions.pick(u, v);
  });
  figure.host.addEventListener('keydown', (event) => {
    const move = MOVES[event.key];
    if (move) {
      const moved = (share: number, by: number): number =>
        Math.max(0, Math.min(1, share + by * (event.shiftKey ? 0.01 : 0.05)));
      [u, v] = [moved(u, move[0]), moved(v, move[1])];
      place();
    } else if (event.key === 'Enter' || event.key === ' ') actions.pick(u, v);
    else if (event.key === 'Escape') actions.clear();
    else return;
    event.preventDefault();
  });
}
