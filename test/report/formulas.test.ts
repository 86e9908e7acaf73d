import { expect, it } from 'vitest';
import { power, symbol, constant } from '../../generator/algebra/expression.js';
import { latex, latexName } from '../../generator/algebra/latex.js';
import { configure } from '../../generator/spec/settings.js';
import { stepFormulas } from '../../generator/report/outline/scheme.js';
import { typeset } from '../../generator/page/typeset.js';
import { planOf } from '../../generator/schemes/plan.js';
import { model } from '../models.js';

it.each([
  ['@x1:Stage2', '{x_{1}}^{(2)}'],
  ['@x:Source1', '\\text{source}^{(1)}_{x}'],
  ['@N:To:P2:1', '\\text{flow}^{(1)}_{N \\to P_{2}}'],
  ['@N:Into:P:', '\\text{sent}_{N \\to P}'],
  ['@N:Whole2', '\\text{whole}^{(2)}_{N}'],
])('%s is set with its stage above and its species below', (name, expected) => {
  expect(latexName(name)).toBe(expected);
});

it('a power of what has a raised mark gets brackets', () => {
  const square = (base) => latex(power(base, constant(2)));
  expect(square(symbol('@x:Stage2'))).toBe('{({x}^{(2)})}^{2}');
  expect(square(symbol('x1'))).toBe('{x_{1}}^{2}');
  expect(latex(power(power(symbol('x'), symbol('a')), symbol('b')))).toBe('{({x}^{a})}^{b}');
});

it.each(['mprk43', 'mpdec', 'hoang-ehrhardt', 'rk4'])(
  'no two locals of %s look alike',
  (scheme) => {
    const { program, system } = planOf(configure(model('plankton'), { scheme }));
    const names = stepFormulas(program, system.names).map(({ name }) => latexName(name));
    expect(new Set(names).size).toBe(names.length);
    expect(typeset(names.join(','), 'html')).not.toMatch(/katex-error|:<|@/);
  },
);
