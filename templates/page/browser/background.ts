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
  private wanted?: { readonly key: string; readonly input: InputOf<Name> };
  private doneKey?: string;
  private timer?: number;
  private worker?: Worker;
  private isWorking = false;

  /** A short job `keepsUp`: it starts at once, and is let finish. A long one waits for stillness, and is dropped for a new input. */
  constructor(
    private readonly name: Name,
    private readonly host: HTMLElement,
    private readonly done: () => void,
    private readonly keepsUp: boolean = false,
  ) {}

  /** Starts the job anew if `input` has changed, and tells whether `result` is for this input. */
  request(input: InputOf<Name>): boolean {
    const key = JSON.stringify(input);
    const isReady = key === this.doneKey;
    if (this.host.ariaBusy !== String(!isReady)) this.host.ariaBusy = String(!isReady);
    if (key === this.wanted?.key) return isReady;
    this.wanted = { key, input };
    clearTimeout(this.timer);
    if (this.keepsUp) this.begin();
    else {
      if (this.isWorking) this.stop();
      this.timer = setTimeout(() => this.begin(), STILLNESS);
    }
    return isReady;
  }

  private stop(): void {
    this.worker!.onmessage = null;
    this.worker!.terminate();
    [this.worker, this.isWorking] = [undefined, false];
  }

  private begin(): void {
    const { key, input } = this.wanted!;
    if (this.isWorking || key === this.doneKey) return;
    const worker = (this.worker ??= startWorker());
    worker.onmessage = ({ data }: MessageEvent<ResultOf<Name>>) => {
      [this.result, this.doneKey, this.isWorking] = [data, key, false];
      this.done();
      this.begin();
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
