import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fail, printable, Problems } from '../model/diagnostic.js';
import { filesOf, type Language } from '../run/files.js';
import { isMarked } from '../run/mark.js';
import type { ModelFlags } from './flags.js';
import { planFrom } from './spec.js';
import { complain, Sink } from './terminal.js';

interface Flags extends ModelFlags {
  readonly out: string;
  readonly lang: Language;
  readonly check?: boolean;
}

function specsIn(path: string): string[] {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [path];
  return readdirSync(path)
    .filter((name) => /\.(ya?ml|json)$/i.test(name))
    .sort()
    .map((name) => join(path, name));
}

export async function run(paths: string[], flags: Flags): Promise<boolean> {
  const problems = new Problems();
  const plans = paths
    .flatMap(specsIn)
    .flatMap((spec) => problems.attempt(() => planFrom(spec, flags)) ?? []);
  problems.raise();
  const files = (await Promise.all(plans.map((plan) => filesOf(plan, flags.lang))))
    .flat()
    .map(({ path, text }) => ({ path: join(flags.out, path), text }));
  const changed = files.filter(({ path, text }, k) => {
    if (files.findIndex((other) => other.path === path) < k)
      fail(
        'duplicate-name',
        `two specs would both write ${path}`,
        undefined,
        'give one of them another name',
      );
    const old = existsSync(path) ? readFileSync(path, 'utf8') : undefined;
    if (old !== undefined && !isMarked(old) && !flags.check)
      fail(
        'output',
        `${path} was not written by stepsmith`,
        undefined,
        'move it, or choose another --out',
      );
    return old !== text;
  });
  for (const { path, text } of changed) {
    if (flags.check) complain(`${printable(path)} is stale or missing`);
    else {
      new Sink(path).write(text).close();
      Sink.print(`Wrote ${printable(path)}\n`);
    }
  }
  return !flags.check || changed.length === 0;
}
