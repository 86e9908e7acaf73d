/** How far a sweep has got: one line that is redrawn on a terminal, and a line now and then in a log. */
import { complain } from './terminal.js';

const PERIOD_MILLISECONDS = { terminal: 250, log: 10_000 };

/** The time left follows the pace of about this many seconds, as points differ in cost. */
const MEMORY_SECONDS = 30;

export const counted = (count: number): string => count.toLocaleString('en-US');

function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 90 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** `pace` is in points a second. */
export function progressLine(done: number, total: number, pace: number): string {
  const left = pace > 0 ? `, ${duration((total - done) / pace)} left` : '';
  return `${counted(done)} of ${counted(total)} points (${Math.floor((100 * done) / total)}%)${left}`;
}

export class SweepProgress {
  private readonly timer?: NodeJS.Timeout;
  private readonly isLive = process.stderr.isTTY && process.env['TERM'] !== 'dumb';
  private isDrawn = false;
  private marks: { seconds: number; done: number }[] = [];

  /** `hasRowsOnScreen` silences it, because the rows themselves then show the progress. */
  constructor(
    public done: number,
    private readonly total: number,
    hasRowsOnScreen: boolean,
  ) {
    if (hasRowsOnScreen && this.isLive) return;
    this.marks.push({ seconds: performance.now() / 1000, done });
    const period = PERIOD_MILLISECONDS[this.isLive ? 'terminal' : 'log'];
    this.timer = setInterval(() => this.show(), period).unref();
  }

  stop(): void {
    clearInterval(this.timer);
    if (this.isDrawn) process.stderr.write('\r\x1b[K');
    this.isDrawn = false;
  }

  private show(): void {
    const { done, total } = this;
    const seconds = performance.now() / 1000;
    // A mark is made only when rows have come, so slow points are timed from one to the next.
    if (done > this.marks.at(-1)!.done) this.marks.push({ seconds, done });
    while (this.marks.length > 4 && this.marks[1]!.seconds < seconds - MEMORY_SECONDS)
      this.marks.shift();
    const oldest = this.marks[0]!;
    const line = progressLine(done, total, (done - oldest.done) / (seconds - oldest.seconds));
    if (this.isLive) process.stderr.write(`\r${line}\x1b[K`);
    else complain(line);
    this.isDrawn = this.isLive;
  }
}
