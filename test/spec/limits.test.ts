import { expect, it } from 'vitest';
import { parseModel } from '../../generator/index.js';
import { LIMITS } from '../../generator/model/limits.js';
import { caught } from '../models.js';

const repeat = (count, part, between = '\n') =>
  Array.from({ length: count }, (_, k) => part(k)).join(between);
const decay = 'equations: {x: -x}\n';
const rate = (formula) => `equations:\n  x: "${formula}"`;
const defined = (lines) => `${decay}definitions:\n${lines}`;

it.each([
  ['bytes', decay + '#'.repeat(LIMITS.fileBytes)],
  ['line ends', `${decay}signed: [${','.repeat(900_000)}]`],
  ['YAML is nested', repeat(70, (k) => `${' '.repeat(k)}a:`)],
  ['YAML is nested', repeat(3, (k) => ' '.repeat(60 * k) + '- '.repeat(30))],
  ['aliases', `${decay}name: &a x\nsigned: [${'*a,'.repeat(1001)}]`],
  ['characters', `${decay}? ${'p'.repeat(900_000)}\n: 1`],
  ['2000 species', `equations:\n${repeat(2001, (k) => ` x${k}: 1`)}`],
  ['2000 species', `interactions:\n${repeat(2001, (k) => `- {dies: x${k}, rate: 1}`)}`],
  ['20000 parameters', `${decay}parameters:\n${repeat(20_001, (k) => ` p${k}: 1`)}`],
  [
    '5000 interactions',
    `interactions: [{predator: y, attack: 1, prey: [${repeat(5001, (k) => `x${k}`, ',')}]}]`,
  ],
  ['a formula may have', rate('x+'.repeat(2001))],
  ['in all', defined(repeat(200, (k) => ` d${k}: ${'x+'.repeat(999)}x`))],
  ['nested 256', defined(repeat(300, (k) => ` d${k}: d${k + 1}`))],
  ['one another 256', `${decay}parameters:\n${repeat(300, (k) => ` p${k}: p${k + 1}`)}\n p300: 1`],
  ['may be nested', rate(repeat(500, () => 'x', '^'))],
  ['written out', defined(` f0(u): u + u\n${repeat(40, (k) => ` f${k + 1}(u): f${k}(f${k}(u))`)}`)],
  [
    'the spec has over',
    `interactions: [{predator: y, attack: 1, handling: 1, prey: [${repeat(999, (k) => `x${k}`, ',')}]}]`,
  ],
  ['chains', rate(`${'(1 < '.repeat(40)}x${' < 2)'.repeat(40)}`)],
  ['bits', rate(repeat(1000, (k) => `1.${k}7e-300`, '*'))],
  ['bits', rate(repeat(900, (k) => `1/${k + 1}${'7'.repeat(90)}`, '+'))],
  ['bits', defined(` d0: 1.000000001\n${repeat(13, (k) => ` d${k + 1}: d${k} * d${k}`)}`)],
  ['exponent', rate('((x^20)^20)^20')],
])('%#: a spec past a limit is refused with "%s"', (words, text) => {
  const { diagnostics } = caught(() => parseModel(text));
  expect(diagnostics.find(({ code }) => code === 'limit').message).toContain(words);
});

it('a spec at the limits is read', () => {
  const { species } = parseModel(`equations:\n${repeat(LIMITS.species, (k) => ` x${k}: 1`)}`);
  expect(species).toHaveLength(LIMITS.species);
});

it('an error stays short however long its subject', () => {
  expect(caught(() => parseModel(rate('p'.repeat(500_000)))).message.length).toBeLessThan(1500);
});
