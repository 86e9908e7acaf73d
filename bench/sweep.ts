/** How `sweep` scales with cores, and whether its memory is flat. It runs the built command. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath } from '../generator/package.js';

interface Measurement {
  readonly seconds: number;
  /** From the header, which is printed once the model is compiled, to the end. */
  readonly sweepSeconds: number;
  /** For the second half of the output, by when the threads have warmed up. */
  readonly lateSeconds: number;
  readonly megabytes: number;
}

/** Threads share their process, so its peak covers them all. */
const REPORT_PEAK = `data:text/javascript,process.on('exit', () => console.error(process.resourceUsage().maxRSS))`;

async function measure(...flags: string[]): Promise<Measurement> {
  const started = performance.now();
  const child = spawn(process.execPath, [
    ...['--import', REPORT_PEAK, packagePath('dist/generator/cli/main.js')],
    ...['sweep', packagePath('spec/rosenzweig-macarthur.yaml'), ...flags],
  ]);
  const arrivals: { time: number; bytes: number }[] = [];
  let [bytes, messages] = [0, ''];
  child.stdout.on('data', ({ length }: Buffer) =>
    arrivals.push({ time: performance.now(), bytes: (bytes += length) }),
  );
  child.stderr.on('data', (text: Buffer) => (messages += text.toString()));
  const [code] = (await once(child, 'close')) as [number];
  if (code !== 0) throw new Error(`sweep failed: ${messages}`);
  const ended = performance.now();
  const since = (share: number): number =>
    (ended - (arrivals.find((arrival) => arrival.bytes > share * bytes)?.time ?? NaN)) / 1000;
  return {
    seconds: (ended - started) / 1000,
    sweepSeconds: since(0),
    lateSeconds: since(0.5),
    megabytes: Number(messages.trim().split('\n').at(-1)) / 1024,
  };
}

/** Every row of it costs about the same. */
const grid = (rows: number, columns: number): string[] => [
  `--vary=x=0.9:1:${rows}`,
  `--vary=c=0.2:1.2:${columns}`,
];

/** A trial sizes the grid, so that one thread takes about this long whatever the solver's speed. */
const ONE_CORE_SECONDS = 20;

const ROUNDS = 3;

async function scaling(): Promise<void> {
  const trial = await measure('--until=1000', ...grid(6, 100), '--jobs=1');
  const rows = Math.ceil((3 * ONE_CORE_SECONDS) / trial.lateSeconds);
  const sweep = (...flags: string[]): Promise<Measurement> =>
    measure('--until=1000', ...grid(rows, 100), ...flags);
  const one: Measurement[] = [];
  const two: Measurement[] = [];
  const apart: Measurement[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    one.push(await sweep('--jobs=1'));
    two.push(await sweep('--jobs=2'));
    // Processes that share nothing show what the machine's second core is worth.
    const halves = await Promise.all([1, 2].map((k) => sweep('--jobs=1', `--shard=${k}/2`)));
    apart.push(halves.sort((a, b) => b.sweepSeconds - a.sweepSeconds)[0]!);
  }
  const compare = (runs: Measurement[], key: 'seconds' | 'sweepSeconds'): string => {
    const least = (list: Measurement[]): number => Math.min(...list.map((run) => run[key]));
    return `${(least(one) / least(runs)).toFixed(2)}× (${least(one).toFixed(1)} s and ${least(runs).toFixed(1)} s)`;
  };
  console.log(`sweep, two threads over one, ${rows * 100} points to t = 1000`);
  console.log(`  once the model is compiled  ${compare(two, 'sweepSeconds')}`);
  console.log(`  the whole command           ${compare(two, 'seconds')}`);
  console.log(`  two processes, as the limit ${compare(apart, 'sweepSeconds')}`);
}

async function memory(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'stepsmith-bench-'));
  console.log('sweep, peak memory on two threads, to a file');
  try {
    for (const rows of [100, 1000]) {
      const out = `--out=${join(folder, `${rows}.csv`)}`;
      const { megabytes, seconds } = await measure(
        '--until=0.2',
        ...grid(rows, 1000),
        '--jobs=2',
        out,
      );
      const points = (rows * 1000).toLocaleString('en-US').padStart(9);
      console.log(`  ${points} points  ${megabytes.toFixed(0)} MB (${seconds.toFixed(1)} s)`);
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function run(): Promise<void> {
  await scaling();
  await memory();
}
