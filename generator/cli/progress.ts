/** How far a long job has got: one line that is redrawn on a terminal, and a line now and then in a log. */
import { complain, isScreen } from './terminal.js';

/** In seconds: the wait before the first line, and the time between lines. */
const TIMING = { terminal: { first: 0.5, period: 0.25 }, log: { first: 3, period: 10 } };

/** The time left follows the pace of about this many seconds, as parts of a job differ in cost. */
const MEMORY_SECONDS = 30;

/** Words for a job that has `done` of its `total` and does `pace` of that in a second. */
export type Wording = (done: number, total: number, pace: number) => string;

export const counted = (count: number): string => count.toLocaleString('en-US');

function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 90 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** The share that is done, and the time left if the pace is known. */
export const outlook: Wording = (done, total, pace) =>
  `(${Math.floor((100 * done) / total)}%)${pace > 0 ? `, ${duration((total - done) / pace)} left` : ''}`;

export function counting(things: string): Wording {
  return (done, total, pace) =>
    `${counted(done)} of ${counted(total)} ${things} ${outlook(done, total, pace)}`;
}

const now = (): number => performance.now() / 1000;

export class Progress {
  private readonly isLive = isScreen('errors') && process.env['TERM'] !== 'dumb';
  private readonly timing = TIMING[this.isLive ? 'terminal' : 'log'];
  private readonly marks: { seconds: number; done: number }[];
  private due: number;
  private isDrawn = false;

  /** `hasRowsOnScreen` silences it, because the rows themselves then show the progress. */
  constructor(
    private readonly wording: Wording,
    private readonly total: number,
    { done = 0, hasRowsOnScreen = false }: { done?: number; hasRowsOnScreen?: boolean } = {},
  ) {
    this.marks = [{ seconds: now(), done }];
    this.due = hasRowsOnScreen && this.isLive ? Infinity : now() + this.timing.first;
  }

  /** Cheap unless a line is due, so it may be called at every step. */
  readonly update = (done: number): void => {
    const { marks, total } = this;
    const seconds = now();
    if (seconds < this.due || done >= total) return;
    this.due = seconds + this.timing.period;
    // A mark is made only when work has been done, so slow parts are timed from one to the next.
    if (done > marks.at(-1)!.done) marks.push({ seconds, done });
    while (marks.length > 4 && marks[1]!.seconds < seconds - MEMORY_SECONDS) marks.shift();
    const line = this.wording(done, total, (done - marks[0]!.done) / (seconds - marks[0]!.seconds));
    if (this.isLive) complain(`\r${line}\x1b[K`, '');
    else complain(line);
    this.isDrawn = this.isLive;
  };

  /** For the next stage of the same job, whose line takes the place of this one. */
  next(wording: Wording, total: number, done: number): Progress {
    const { due, isDrawn } = this;
    return Object.assign(new Progress(wording, total, { done }), { due, isDrawn });
  }

  /** Call it before any other message, and at the end. */
  erase(): void {
    if (this.isDrawn) complain('\r\x1b[K', '');
    this.isDrawn = false;
  }
}
