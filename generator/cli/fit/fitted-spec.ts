/** The spec that `fit --out` writes. */
import type { Fit } from '../../fit/result.js';
import { fail, Problems } from '../../model/diagnostic.js';
import { type Model, speciesNames } from '../../model/model.js';
import { planOf } from '../../schemes/plan.js';
import type { Draft } from '../../spec/draft.js';
import { readSpecFile } from '../../spec/load.js';
import { rewrittenSpec } from '../../spec/rewrite.js';
import { configure, quantitiesNamed, type Settings } from '../../spec/settings.js';
import { decode } from '../../spec/text/decode.js';
import { Sink } from '../sink.js';
import { note } from '../terminal.js';

/** A value is written to this many digits more than its standard error leaves it, and to `fewest` at least. */
const DIGITS = { spare: 4, fewest: 7, all: 17 };

export function checkSpecName(path: string): void {
  if (!/\.(csv|tsv|svg|png|xml|sbml|ode|xpp)$/i.test(path)) return;
  const advice = 'end it with .yaml; --json prints the estimates, and --plot draws them';
  fail('usage', `--out writes a spec, which "${path}" is no name for`, undefined, advice);
}

/** The values that `settings` gave go in too, since the fit is for those. */
export function writeFitted(
  spec: string,
  model: Model,
  settings: Settings,
  { estimates, from }: Fit,
  out: string,
): void {
  const species = speciesNames(model);
  const given = Object.entries({ ...settings.parameters, ...settings.initial })
    .map(([name, value]) => ({ names: quantitiesNamed(model, [name]), value: String(value) }))
    .sort((a, b) => b.names.length - a.names.length)
    .flatMap(({ names, value }) => names.map((name) => [name, value] as const));
  const textWith = (isRounded: boolean): string => {
    const values = new Map(given);
    for (const [name, { value, standardError }] of Object.entries(estimates)) {
      const known = Math.ceil(Math.log10(Math.abs(value) / (standardError ?? Infinity))) || 0;
      const digits = Math.min(DIGITS.all, Math.max(DIGITS.fewest, known + DIGITS.spare));
      values.set(name, String(isRounded ? Number(value.toPrecision(digits)) : value));
    }
    const part = (isSpecies: boolean): Record<string, string> =>
      Object.fromEntries([...values].filter(([name]) => species.includes(name) === isSpecies));
    const wanted = configure(model, { parameters: part(false), initial: part(true) });
    planOf(wanted);
    return rewrittenSpec(model, wanted, values, out);
  };
  // Rounding may take a value over a bound that it rests on.
  const text = new Problems().attempt(() => textWith(true)) ?? textWith(false);
  const { source } = model.draft as Draft;
  const bytes = readSpecFile(spec, Infinity);
  const original = decode(bytes);
  const isOwn = original.replace(/\r\n?/g, '\n') === source.text;
  const mark = isOwn && bytes[0] === 0xef && bytes[1] === 0xbb ? '\ufeff' : '';
  const ending = (isOwn && /\r\n?/.exec(original)?.[0]) || '\n';
  new Sink(out).write(mark + text.replaceAll('\n', ending)).close();
  if (from !== 0)
    note(`The initial values in ${out} are those at t = ${from}: run it with --from ${from}.`);
}
