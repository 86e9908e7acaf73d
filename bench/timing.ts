/** Timings as ratios within one run. */
import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { table } from '../generator/report/text.js';

export const SCRATCH = resolve('.scratch/bench');
mkdirSync(SCRATCH, { recursive: true });

/** Does the work once, and may give its own time in seconds. */
export type Entrant = () => unknown;

export interface OwnTime {
  readonly seconds: number;
}

/**
 * The least seconds that each entrant takes. They are warmed up, and then take turns in short
 * rounds, so that a busy machine slows all of them alike.
 */
export function race(
  entrants: readonly Entrant[],
  rounds: number = 15,
  roundSeconds: number = 0.004,
): number[] {
  const time = (entrant: Entrant, repeats: number): number => {
    const began = performance.now();
    let result: unknown;
    for (let k = 0; k < repeats; k++) result = entrant();
    return (result as OwnTime | undefined)?.seconds ?? (performance.now() - began) / 1000 / repeats;
  };
  const repeats = entrants.map((entrant) => {
    let calls = 0;
    for (
      const began = performance.now();
      performance.now() - began < 40_000 * roundSeconds;
      calls++
    )
      entrant();
    return Math.ceil(calls / 40);
  });
  const best = entrants.map(() => Infinity);
  for (let round = 0; round < rounds; round++) {
    entrants.forEach((entrant, k) => (best[k] = Math.min(best[k]!, time(entrant, repeats[k]!))));
  }
  return best;
}

/** V8 takes longer to optimise a long function, on a thread of its own, than `race` waits. */
export function warmUp(entrant: Entrant): void {
  for (const began = performance.now(); performance.now() - began < 700;) entrant();
}

export function report(title: string, rows: readonly (readonly (string | number)[])[]): void {
  const text = (cell: string | number): string =>
    typeof cell === 'number' ? String(Number(cell.toPrecision(3))) : cell;
  console.log(`\n${title}\n${table(rows.map((row) => row.map(text))).trimEnd()}`);
}

/** Builds bench/subjects/hand.c, if there is a C compiler. The program prints its seconds and then its result. */
export function compiledC(): ((...args: string[]) => OwnTime & { result: number }) | undefined {
  const program = `${SCRATCH}/hand`;
  if (spawnSync('cc', ['-O2', '-o', program, 'bench/subjects/hand.c', '-lm']).status !== 0)
    return undefined;
  return (...args) => {
    const [seconds, result] = spawnSync(program, args, { encoding: 'utf8' })
      .stdout.split(' ')
      .map(Number) as [number, number];
    return { seconds, result };
  };
}

/** Two loops that are compared must compute the same thing. */
export function agree(what: string, a: number, b: number): void {
  if (!(Math.abs(a - b) <= 1e-9 * Math.abs(b))) throw new Error(`${what}: ${a} differs from ${b}`);
}

/** The wall time and the peak memory of the built command, from a cold start. */
export const commandCost = (...args: string[]): Cost => costIn('.', args);

export interface Cost {
  readonly seconds: number;
  readonly megabytes: number;
}

/** The same for the package in another folder. The cache is off. */
export function costIn(root: string, args: readonly string[]): Cost {
  const [probe, peak] = [`${SCRATCH}/probe.cjs`, `${SCRATCH}/peak`];
  writeFileSync(
    probe,
    `process.on('exit', () => require('fs').writeFileSync(${JSON.stringify(peak)}, String(process.resourceUsage().maxRSS)));`,
  );
  const began = performance.now();
  const { status, stderr } = spawnSync(
    process.execPath,
    ['--require', probe, `${root}/dist/generator/cli/main.js`, ...args],
    { stdio: ['ignore', 'ignore', 'pipe'], env: { ...process.env, STEPSMITH_CACHE: 'off' } },
  );
  if (status !== 0) throw new Error(String(stderr));
  return {
    seconds: (performance.now() - began) / 1000,
    megabytes: Number(readFileSync(peak, 'utf8')) / 1024,
  };
}

/** Writes a spec for the command. */
export function specFile(name: string, spec: object): string {
  writeFileSync(`${SCRATCH}/${name}.json`, JSON.stringify(spec));
  return `${SCRATCH}/${name}.json`;
}
