import { expect, test } from 'vitest';
import { Signs } from '../../generator/algebra/sign.js';
import { NON_NEGATIVE } from '../../generator/algebra/interval.js';
import { parseModel } from '../../generator/index.js';
import { csymbol, fromSbml, lambda, mathml, parameter, rule, valuesOf } from './files.js';

const [x, y, m] = [0.4, 2.5, -7];
const parameters = Object.entries({ x, y, m, n: 5, big: 25 }).map((p) => parameter(...p));
const valueOf = (tree, functions = []) =>
  valuesOf(
    fromSbml({
      FunctionDefinitions: functions,
      Parameters: [...parameters, '<parameter id="z"/>'],
      Rules: [rule('assignment', 'z', tree)],
    }),
    3,
  ).z;
const piece = (value, test) => `<piece>${mathml(value)}${mathml(test)}</piece>`;

test.each([
  [['plus'], 0],
  [['times'], 1],
  [['minus', 'x', ['minus', 'y', 'm']], x - (y - m)],
  [['minus', ['plus', 'x', 'y']], -(x + y)],
  [['minus', ['minus', -2]], -2],
  [['divide', 'x', ['times', 'y', 'm']], x / (y * m)],
  [['divide', 'x', ['divide', 'y', -2]], x / (y / -2)],
  [['power', -2, 2], 4],
  [['power', ['power', 'y', 2], ['minus', 'x']], (y ** 2) ** -x],
  [['root', 'y'], Math.sqrt(y)],
  [['root', '<degree><cn>3</cn></degree>', 'm'], Math.cbrt(m)],
  [['log', 'y'], Math.log10(y)],
  [['log', '<logbase><cn>2</cn></logbase>', 'y'], Math.log2(y)],
  [['ln', '<exponentiale/>'], 1],
  [['ceiling', 'y'], 3],
  [['factorial', 0], 1],
  [['factorial', 'n'], 120],
  [['factorial', 'big'], 1.5511210043330986e25],
  [['quotient', 'm', 2], -3],
  [['rem', 'm', 2], -1],
  [['rem', 'n', -3], 2],
  [['max', 'x'], x],
  [['min', 'x', 'y', 'm'], m],
  [['sec', 'x'], 1 / Math.cos(x)],
  [['coth', 'x'], 1 / Math.tanh(x)],
  [['cos', ['arcsec', 'y']], 1 / y],
  [['tan', ['arccot', 'm']], 1 / m],
  [['arccot', 0], Math.PI / 2],
  [['sinh', ['arccsch', 'm']], 1 / m],
  [['arccoth', 'y'], Math.log((y + 1) / (y - 1)) / 2],
  [['lt', 'm', 'x', 'y'], 1],
  [['lt', 'm', 'y', 'x'], 0],
  [['eq', ['lt', 'y', 'x'], '<false/>'], 1],
  [['and'], 1],
  [['or', 'y'], 1],
  [['and', ['or', 'x', 0], 0], 0],
  [['xor', 'x', 'y', '<true/>'], 1],
  [['xor', 'x', ['gt', 'y', 0]], 0],
  [['implies', ['gt', 'x', 'y'], '<false/>'], 1],
  [['plus', ['not', ['gt', 'x', 'y']], ['gt', 'y', 'x']], 2],
  [`<piecewise>${piece(1, ['gt', 'x', 1])}${piece(2, 'x')}${piece(3, 'y')}</piecewise>`, 2],
  ['<piecewise><otherwise><pi/></otherwise></piecewise>', Math.PI],
  ['<cn type="e-notation"> 1.5 <sep/> -3 </cn>', 0.0015],
  [['power', '<cn type="rational">-1<sep/>3</cn>', 2], 1 / 9],
  ['<semantics><ci>y</ci><annotation>y</annotation></semantics>', y],
  [csymbol('avogadro'), 6.02214179e23],
  [csymbol('time'), 3],
])('%j is %d', (tree, expected) => {
  expect(Math.abs(valueOf(tree) - expected)).toBeLessThanOrEqual(1e-13 * Math.abs(expected));
});

test('arguments hide other names, and functions may come in any order', () => {
  const functions = [
    lambda('f', ['y', 'exp', 'g'], ['plus', ['<ci>g</ci>', 'y', 'g'], ['exp', 'exp']]),
    lambda('g', ['x', 'y'], ['minus', 'x', 'y']),
    lambda('seven', [], 7),
    lambda('age', ['t'], ['minus', csymbol('time'), 't']),
  ];
  expect(valueOf(['<ci>f</ci>', 'x', 1, ['<ci>seven</ci>']], functions)).toBeCloseTo(
    x - 7 + Math.E,
    12,
  );
  expect(valueOf(['<ci>age</ci>', 'y'], functions)).toBe(3 - y);
});

test('the sign of a long chain of conditions takes work in proportion to its length', () => {
  const links = Array.from({ length: 16 }, (_, k) => `x < ${k + 1} ? ${k + 1} - x : `);
  const [{ rate }] = parseModel({ equations: { x: `${links.join('')}x` } }).species;
  let visits = 0;
  expect(new Signs(() => (visits++, NON_NEGATIVE)).isNonNegative(rate.value)).toBe(true);
  expect(visits).toBeLessThan(100);
});
