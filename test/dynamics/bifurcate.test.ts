import { describe, expect, it } from 'vitest';
import { bifurcate, parseModel } from '../../generator/index.js';
import { stretchesOf } from '../../templates/continuation/report.js';
import { valueOf } from '../formulas.js';
import { caught, model } from '../models.js';

const follow = (spec, name, from, to) =>
  bifurcate(typeof spec === 'string' ? model(spec) : parseModel(spec), {
    vary: { name, from, to },
  });
const listed = ({ points }) => points.map(({ kind, at }) => [kind, Number(at.toPrecision(6))]);
const cycles = ({ branches }) => branches.filter(({ kind }) => kind === 'cycle');

/** The figures are from AUTO-07p 0.9.2, with 200 intervals and tolerances of 1e-10. */
describe('against AUTO', () => {
  it('a subcritical Hopf point, and the fold of its cycles', () => {
    const equations = { x: 'x (1 - x / K) - y tanh(x)', y: 'y tanh(x) - 0.5 y' };
    const found = follow({ parameters: { K: 6 }, equations }, 'K', 1, 5);
    expect(listed(found)).toEqual([
      ['cycle-fold', 3.57955],
      ['hopf', 3.66964],
    ]);
    expect(found.points[0].period).toBeCloseTo(11.6625, 4);
    expect(found.points[1].supercritical).toBe(false);
    expect(stretchesOf(cycles(found)[0].rows).map(({ stable }) => stable)).toEqual([false, true]);
  });

  it("the folds and the Hopf point of Bazykin's model", () => {
    expect(listed(follow('bazykin', 'δ', 0.2, 0.7))).toEqual([
      ['hopf', 0.228509],
      ['fold', 0.263743],
      ['fold', 0.436544],
    ]);
  });

  it('the doublings and folds of a food chain', () => {
    expect(listed(follow('hastings-powell', 'b1', 2, 2.58))).toEqual(
      expect.arrayContaining([
        ['hopf', 2.11379],
        ['period-doubling', 2.29088],
        ['cycle-fold', 2.44661],
        ['period-doubling', 2.48781],
        ['period-doubling', 2.52357],
        ['cycle-fold', 2.55466],
      ]),
    );
  });
});

it('points have formulas, and the cycle has the period that shooting with SciPy gives', () => {
  const equations = { x: 'x (1 - x) - 2 x y / (c + x)', y: 'x y / (c + x) - d y' };
  const found = follow({ parameters: { c: 1, d: 0.2 }, equations }, 'c', 0.4, 5);
  expect(found.points).toMatchObject([
    { kind: 'hopf', at: expect.closeTo(2 / 3, 9), supercritical: true },
    { kind: 'transcritical', at: expect.closeTo(4, 9) },
  ]);
  expect(found.points.map(({ formula }) => valueOf(formula, { d: 0.25 }))).toEqual([0.6, 3]);
  expect(cycles(found)[0].rows.at(-1)).toMatchObject({
    at: 0.4,
    period: expect.closeTo(24.778558345, 6),
  });
  expect(found.branches).toHaveLength(4);
});

it("Lorenz's cycles end at his homoclinic orbit", () => {
  const equations = { x: '10 (y - x)', y: 'r x - y - x z', z: 'x y - 8 z / 3' };
  const found = follow({ parameters: { r: 28 }, signed: ['x', 'y', 'z'], equations }, 'r', 0.5, 30);
  expect(listed(found)).toEqual([
    ['pitchfork', 1],
    ...Array(2).fill(['hopf', Number((470 / 19).toPrecision(6))]),
  ]);
  // Sparrow (1982) gives 13.926.
  for (const { rows, ends } of cycles(found))
    expect([rows.at(-1).at, ends[1].reason]).toEqual([expect.closeTo(13.9265, 3), 'long-period']);
});

it('one branch of cycles joins two Hopf points', () => {
  const equations = { x: '0.1 - x + x^2 y', y: 'b - x^2 y' };
  const found = follow({ parameters: { b: 0.5 }, equations }, 'b', 0.01, 1.5);
  expect(found.points.map(({ at }) => at - 0.1 - (at + 0.1) ** 3)).toEqual(
    [0, 0].map((zero) => expect.closeTo(zero, 9)),
  );
  expect(cycles(found).map(({ rows }) => [rows[0].at, rows.at(-1).at])).toEqual([
    found.points.map(({ at }) => at),
  ]);
});

it('a closed branch is followed once, and every row is on it', () => {
  const found = follow(
    { parameters: { p: 1 }, equations: { x: 'x (0.25 - (x - 1)^2 - p^2)' } },
    'p',
    -1,
    1,
  );
  expect(listed(found)).toEqual([
    ['fold', -0.5],
    ['fold', 0.5],
  ]);
  const [, ring, ...others] = found.branches;
  expect([ring.ends[0].reason, others]).toEqual(['loop', []]);
  for (const { at, values, stable, isPoint } of ring.rows) {
    expect(Math.hypot(at, values.x - 1)).toBeCloseTo(0.5, 9);
    if (!isPoint) expect(stable).toBe(values.x > 1);
  }
});

it('two branches that nearly meet are not joined', () => {
  const found = follow(
    { parameters: { p: 1 }, equations: { x: '1e-8 - (x - 1) (x - p)' }, signed: ['x'] },
    'p',
    0.5,
    1.5,
  );
  expect(found.points).toEqual([]);
  expect(
    found.branches.map(({ rows }) => [...new Set(rows.map(({ stable }) => stable))]).sort(),
  ).toEqual([[false], [true]]);
});

it("May and Leonard's cycles all lie at one value, and have no points of their own", () => {
  const equations = {
    x: 'x (1 - x - a y - 1.3 z)',
    y: 'y (1 - 1.3 x - y - a z)',
    z: 'z (1 - a x - 1.3 y - z)',
  };
  expect(follow({ parameters: { a: 0.8 }, equations }, 'a', 0.5, 0.9).points).toMatchObject([
    { kind: 'hopf', at: expect.closeTo(0.7, 9), supercritical: null },
  ]);
});

it('two that do cross are told from those', () => {
  const spec = { parameters: { p: 1 }, equations: { x: '-(x - 1) (x - p)' }, signed: ['x'] };
  const found = follow(spec, 'p', 0.5, 1.6);
  expect([listed(found), found.branches.length]).toEqual([[['transcritical', 1]], 2]);
});

it('an epidemic with a conserved total starts where its reproduction number is 1', () => {
  const equations = { S: 'R - b S I', I: 'b S I - 2 I', R: '2 I - R' };
  const found = follow(
    { parameters: { b: 1 }, equations, initial: { S: 7, I: 1, R: 0 } },
    'b',
    0.1,
    1,
  );
  expect(listed(found)).toEqual([['transcritical', 0.25]]);
  expect(found.branches[1].rows.at(-1).values).toEqual({ S: 2, I: 2, R: 4 });
});

it('says that a continuum is not followed', () => {
  const equations = { S: '-b S I', I: 'b S I - I', R: 'I' };
  expect(follow({ parameters: { b: 1 }, equations }, 'b', 1, 2).warnings.join()).toMatch(
    /not isolated/,
  );
});

it.each([
  ['gestation', 'tau', 'unsupported', /past/],
  ['pest-control', 'r', 'unsupported', /events/],
  ['hare-lynx', 'hare', 'unknown-name', /not a parameter/],
])('%s cannot be followed in %s', (name, varied, code, message) => {
  expect(caught(() => follow(name, varied, 1, 2))).toMatchObject({
    code,
    message: expect.stringMatching(message),
  });
});

it('a branch of centres is not passed off as unstable, and a Hopf point is no such branch', () => {
  const centres = { parameters: { m: 1 }, equations: { x: 'x - x y', y: 'x y - m y' } };
  expect(follow(centres, 'm', 0.5, 2).warnings.join()).toMatch(/do not decide stability/);
  expect(follow('rosenzweig-macarthur', 'c', 0.1, 6).warnings).toEqual([]);
});

it('a rate that only sets a species’ pace gives no point, even from zero', () => {
  const equations = { x: 'r x (1 - x - 0.5 y)', y: 'y (1 - y - 0.5 x)' };
  expect(follow({ parameters: { r: 1 }, equations }, 'r', 0, 3).points).toEqual([]);
});
