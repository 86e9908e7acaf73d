import fc from 'fast-check';
import { ts } from 'ts-morph';
import { expect, it } from 'vitest';
import { compact } from '../../generator/emit/code/runs.js';
import { runtimeName } from '../../generator/emit/template.js';
import { listOf } from '../../templates/runtime/numerics/entries.js';
import { unpackDecimals } from '../../templates/runtime/numerics/packed.js';

function readBack(value) {
  const code = ts.transpile(`return (${compact(value).replaceAll(runtimeName(''), '')})`, {
    target: ts.ScriptTarget.ES2022,
  });
  return new Function('listOf', 'unpackDecimals', code)(listOf, unpackDecimals);
}

const rule = fc.constantFrom(
  (i) => i,
  (i) => 7 - 3 * i,
  (i) => ((i + 4) % 9) + 1,
  (i) => Math.floor(i / 5),
  (i) => i / 10,
  (i) => (i * i) % 17,
  () => -2,
);

it('data that is written by rules reads back the same', () => {
  const text = fc.constantFrom('x_', 'a`${b}\\', '0', '1.', '#"');
  const run = fc
    .tuple(fc.nat(60), rule, rule, text, fc.boolean())
    .map(([length, f, g, word, isFlat]) =>
      Array.from({ length }, (_, i) => (isFlat ? f(i) : { name: word + g(i), at: [f(i), g(i)] })),
    );
  fc.assert(
    fc.property(fc.array(run, { maxLength: 3 }), (runs) => {
      expect(readBack(runs.flat())).toEqual(runs.flat());
    }),
    { seed: 1, numRuns: 150 },
  );
});
