/** Long work in a worker, so that the sliders stay quick. */
import type { InputOf, JobName, ResultOf } from '../live/jobs.js';
import { byId } from './elements.js';

/** Work starts when the controls have been still for this many milliseconds. */
export const STILLNESS = 150;

let address: string | undefined;

/** The worker is made of the page's own scripts, so it needs no request. */
function startWorker(): Worker {
  const scripts = ['model-script', 'worker-script'].map((id) => byId(id).textContent);
  return new Worker(
    (address ??= `data:text/javascript;charset=utf-8,${encodeURIComponent(scripts.join('\n'))}`),
  );
}

/** One job, whose `host` is marked busy until the result for the latest input has been taken. */
export class Background<Name extends JobName> {
  result?: ResultOf<Name>;
  private key?: string;
  private timer?: number;
  private worker?: Worker;
  private isWorking = false;
  private isDone = false;

  constructor(
    private readonly name: Name,
    private readonly host: HTMLElement,
    private readonly done: () => void,
  ) {}

  /** Starts the job anew if `input` has changed, and tells whether `result` is for this input. */
  request(input: InputOf<Name>): boolean {
    const key = JSON.stringify(input);
    const isReady = key === this.key && this.isDone;
    if (this.host.ariaBusy !== String(!isReady)) this.host.ariaBusy = String(!isReady);
    if (key === this.key) return isReady;
    [this.key, this.isDone] = [key, false];
    if (this.isWorking) this.stop();
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.begin(input), STILLNESS);
    return false;
  }

  private stop(): void {
    this.worker!.onmessage = null;
    this.worker!.terminate();
    [this.worker, this.isWorking] = [undefined, false];
  }

  private begin(input: InputOf<Name>): void {
    const worker = (this.worker ??= startWorker());
    worker.onmessage = ({ data }: MessageEvent<ResultOf<Name>>) => {
      [this.result, this.isWorking, this.isDone] = [data, false, true];
      this.done();
    };
    worker.onerror = () => {
      this.stop();
      this.host.querySelector('.note')!.textContent =
        'This needs work in the background, which failed or is not allowed here.';
    };
    this.isWorking = true;
    worker.postMessage({ name: this.name, input });
  }
}
