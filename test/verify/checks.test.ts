import { describe, expect, it } from 'vitest';
import { parseModel, verify } from '../../generator/index.js';
import { configure } from '../../generator/spec/settings.js';
import { planOf } from '../../generator/schemes/plan.js';
import { runChecks } from '../../generator/verify/checks.js';
import { hardNames, model } from '../models.js';
import { corrupted } from '../sources.js';

const failures = ({ checks }) =>
  checks.filter(({ status }) => status === 'failed').map(({ name }) => name);

describe('a corrupted module', () => {
  it.each([
    ['a flipped sign', 'pesn', /\+ phiA \* y/g, '- phiA * y', 'positivity'],
    ['a dropped term', 'pesn', / \+ phiB \* x/g, '', 'equilibria'],
    [
      'a slightly wrong clock',
      'pesn',
      'const { phi } = guard;',
      'const phi = 1.01 * guard.phi;',
      'order',
    ],
    ['a lost order', 'hoang-ehrhardt', /xBend \/ xRate/g, '0', 'order'],
    [
      'a negative value only at large h',
      'hoang-ehrhardt',
      'state[1] = y;',
      'state[1] = phi > 1e5 ? -1e-30 : y;',
      'positivity',
    ],
    [
      'NaN only at large h',
      'hoang-ehrhardt',
      'state[1] = y;',
      'state[1] = phi > 1e5 ? NaN : y;',
      'positivity',
    ],
    ['a lost guard', 'pesn', 'const q = qFor(bound);', 'const q = 0;', 'stability'],
    ['a wrong slope', 'pesn', /out\[1\] = -/, 'out[1] = ', 'jacobian'],
    ['a wrong batch', 'pesn', 'states[lane] = xNext', 'states[lane] = x; xNext', 'order'],
  ])('fails on %s', (_, scheme, pattern, replacement, check) => {
    const plan = planOf(configure(model('rosenzweig-macarthur'), { scheme }));
    expect(failures(runChecks(plan, corrupted(plan, pattern, replacement)))).toContain(check);
  });

  it('fails when it has lost an equilibrium', () => {
    const plan = planOf(model('lost-equilibrium'));
    const module = corrupted(plan, '(field, points,', '(field, points.filter((y) => !y[1]),');
    expect(failures(runChecks(plan, module))).toContain('stability');
  });

  it('fails on a leak', () => {
    const plan = planOf(model('plankton'));
    expect(
      failures(runChecks(plan, corrupted(plan, 'state[0] = N;', 'state[0] = N * (1 - 1e-10);'))),
    ).toContain('conservation');
  });
});

it.each(['euler', 'rk4'])('%s fails positivity and stability, and nothing else', (scheme) => {
  expect(failures(verify(model('rosenzweig-macarthur'), { scheme }))).toEqual([
    'positivity',
    'stability',
  ]);
});

it('fails a step that makes an unstable focus attract', () => {
  expect(failures(verify(model('unstable-attracts'), { options: { guard: 'none' } }))).toEqual([
    'stability',
  ]);
});

it.each(['cell-quota', 'dying-epidemic', 'large-start', 'reduced-epidemic', 'saddle'])(
  'passes the sound stepper of %s',
  (name) => expect(failures(verify(model(name)))).toEqual([]),
);

it('passes a total beside a species that overflows with the model', () => {
  expect(failures(verify(parseModel({ equations: { x: 'x', a: 'b - a', b: 'a - b' } })))).toEqual(
    [],
  );
});

it.each([
  [1e-5, 1e7],
  [1e4, 1e-6],
])('gives the same verdicts with rates times %d and densities times %d', (r, K) => {
  const scaled = parseModel({
    parameters: { r, K },
    equations: {
      x: 'r * (x * (1 - x / K) - 2 * x * y / (K + x) * K)',
      y: 'r * (x * y / (K + x) - 0.2 * y)',
    },
    initial: { x: K, y: 0.3 },
  });
  expect(failures(verify(scaled, { scheme: 'pesn' }))).toEqual([]);
  expect(failures(verify(scaled, { scheme: 'euler' }))).toEqual(['positivity', 'stability']);
});

it('reports unbounded growth as overflow', () => {
  expect(verify(model('samardzija')).checks[1]).toMatchObject({
    status: 'passed',
    detail: expect.stringContaining('overflow'),
  });
});

it('skips what does not apply, with the reason', () => {
  expect(verify(model('seasonal')).checks[3]).toMatchObject({
    name: 'stability',
    status: 'skipped',
    detail: expect.stringContaining('depend on time'),
  });
});

// Each model meets the default scheme and one other in turn.
const others = ['pesn', 'hoang-ehrhardt', 'nonlaopon-2', 'mprk43', 'wood-kojouharov'];
it.each(
  [
    ...hardNames,
    'awkward-names',
    'absent-predator',
    'fractional-hill',
    'ratio-dependent',
    'stocking-pulse',
  ].map((name, k) => [name, others[k % others.length]]),
)('%s verifies under auto and %s', (name, other) => {
  for (const scheme of ['auto', other])
    expect(
      verify(model(name), { scheme }).checks.filter(({ status }) => status === 'failed'),
    ).toEqual([]);
});
