/** Long work in short slices, so that the sliders stay quick. */

/** Work starts when the controls have been still for this many milliseconds. */
export const STILLNESS = 150;
const SLICE = 8;
const BETWEEN_PREVIEWS = 500;

/** One result that takes long to find. `show` gets it when it is done, and now and then before. */
export class Background<T> {
  private timer?: number;
  private key?: string;
  private latest?: T;
  private readonly host: HTMLElement;
  private readonly show: (result: T) => void;

  constructor(host: HTMLElement, show: (result: T) => void) {
    this.host = host;
    this.show = show;
  }

  /** Starts `work` anew if its `inputs` have changed. Otherwise shows what it last gave. */
  request(inputs: unknown, work: () => Iterator<T, void>): void {
    const key = JSON.stringify(inputs);
    const isBusy = this.host.ariaBusy === 'true';
    if (key === this.key && isBusy) return;
    clearTimeout(this.timer);
    if (key === this.key) {
      this.timer = setTimeout(() => this.showLatest(), STILLNESS);
      return;
    }
    [this.key, this.host.ariaBusy] = [key, 'true'];
    this.timer = setTimeout(() => this.resume(work(), performance.now()), STILLNESS);
  }

  private showLatest(): void {
    if (this.latest !== undefined) this.show(this.latest);
  }

  private resume(steps: Iterator<T, void>, shownAt: number): void {
    const began = performance.now();
    do {
      const step = steps.next();
      if (step.done) {
        this.host.ariaBusy = 'false';
        return this.showLatest();
      }
      this.latest = step.value;
    } while (performance.now() < began + SLICE);
    const isDue = began > shownAt + BETWEEN_PREVIEWS;
    if (isDue) this.showLatest();
    this.timer = setTimeout(() => this.resume(steps, isDue ? began : shownAt));
  }
}
