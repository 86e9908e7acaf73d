import { describe, expect, it } from 'vitest';
import { analyze, compile, parseModel, verify } from '../../generator/index.js';
import { findingsOf } from '../../generator/report/findings.js';
import { analysisText } from '../../generator/report/text.js';
import { planOf } from '../../generator/schemes/plan.js';
import { expectationsOf } from '../../generator/verify/expectations.js';
import { checkBound, checkIntegrals } from '../../templates/runtime/checks/invariants.js';
import { valueOf } from '../formulas.js';
import { model } from '../models.js';

const seir = parseModel({
  parameters: { L: 1, b: 0.4, s: 0.5, g: 0.25, m: 0.1 },
  equations: { S: 'L - b S I - m S', E: 'b S I - (s + m) E', I: 's E - (g + m) I', R: 'g I - m R' },
});
const tanner = parseModel({
  parameters: { r: 1, K: 10, a: 1, h: 1, s: 0.2 },
  equations: { x: 'r x (1 - x / K) - a x y / (h + x)', y: 's y (1 - y / x)' },
});
const lotka = parseModel({
  parameters: { a: 1, b: 0.1, c: 0.02, d: 0.5 },
  equations: { x: 'a x - b x y', y: 'c x y - d y' },
  initial: { x: 40, y: 5 },
});

describe('an epidemic', () => {
  const { equilibria, bound } = analyze(seir);
  const other = { L: 3, b: 0.7, s: 0.2, g: 0.9, m: 0.3 };

  it('has the reproduction number of the textbooks', () => {
    const [{ species, number, formula }] = equilibria[0].invasion;
    expect([species, number]).toEqual([
      ['E', 'I'],
      expect.closeTo((0.4 * 0.5 * 10) / (0.6 * 0.35), 10),
    ]);
    expect(valueOf(formula, other)).toBeCloseTo((0.7 * 0.2 * 10) / (0.5 * 1.2), 10);
  });

  it('is endemic and stable just when that is over 1', () => {
    expect(equilibria[0].stableWhen).toHaveLength(1);
    expect(equilibria[1]).toMatchObject({ stableWhen: [], existsWhen: [expect.any(String)] });
  });

  it('is bounded by births over deaths', () => {
    expect([bound.limit, valueOf(bound.formula, other)]).toEqual([10, expect.closeTo(10, 12)]);
  });
});

it('a host and a vector have a root for their number', () => {
  const equations = { H: 'a (1 - H) V - g H', V: 'b (1 - V) H - m V' };
  const spec = { parameters: { a: 2, b: 3, g: 0.5, m: 4 }, equations, initial: { H: 0.1, V: 0.1 } };
  const [{ number, formula }] = analyze(parseModel(spec)).equilibria[0].invasion;
  expect([number ** 2, valueOf(formula, { a: 1, b: 8, g: 1, m: 2 })]).toEqual([
    expect.closeTo(3, 10),
    2,
  ]);
});

it("Holling and Tanner's conditions follow the eigenvalues at other parameters", () => {
  const { stableWhen, localStableWhen } = analyze(tanner).equilibria.at(-1);
  const verdicts = [0.1, 0.25, 0.27, 2].map((s) => {
    const { parameters, equilibria } = analyze(tanner, { parameters: { s } });
    const { values, stability } = equilibria.at(-1);
    expect(stableWhen.every((test) => valueOf(test, parameters))).toBe(stability === 'stable');
    expect(localStableWhen.every((test) => valueOf(test, { ...parameters, ...values }))).toBe(
      stability === 'stable',
    );
    return stability;
  });
  expect(verdicts).toEqual(['unstable', 'unstable', 'stable', 'stable']);
});

it('the text has a triangular form, names for repeated parts, and totals as symbols', () => {
  const text = (spec) => analysisText(findingsOf(planOf(spec)));
  expect(text(tanner)).toMatch(/y solves .*y\^2.* = 0\n +x = y\n/);
  expect(text(model('beddington-deangelis'))).toMatch(/y = e \/ A\n[^]*where +A = /);
  expect(text(parseModel({ equations: { S: 'I - 2 S I', I: '2 S I - I' } }))).toMatch(
    /N = S \+ I = 2[^]*S = N\n/,
  );
});

it('the threshold of pesn has a formula for two species and for three', () => {
  const chain = parseModel({
    parameters: { l: 10, d: 0.1, k: 0.02, e: 0.5, p: 20, c: 3 },
    equations: { T: 'l - d T - k T V', I: 'k T V - e I', V: 'p I - c V' },
  });
  for (const spec of [tanner, chain]) {
    const { scheme, parameters } = analyze(spec, { scheme: 'pesn' });
    expect(valueOf(scheme.thresholdFormula, parameters) / scheme.threshold).toBeCloseTo(1, 7);
  }
});

it("the weights are the paper's |J11| / 2 and det J / |J11|", () => {
  const { weightFormulas } = analyze(model('rosenzweig-macarthur'), {
    scheme: 'hoang-ehrhardt',
  }).scheme;
  const [a, b, c, d] = [3, 2, 1.5, 0.25];
  const x = (c * d) / (1 - d);
  const y = (b * (1 - x) * (c + x)) / a;
  const [decay, det] = [x * (b - (a * y) / (c + x) ** 2), (a * x * c * y) / (c + x) ** 3];
  expect(['x', 'y'].map((name) => valueOf(weightFormulas[name].formula, { a, b, c, d }))).toEqual(
    [decay / 2, det / decay].map((value) => expect.closeTo(value, 12)),
  );
});

it("Volterra's integral is found, and no bound", () => {
  const { integrals, bound, parameters } = analyze(lotka);
  const own = (x, y) => 0.02 * x - 0.5 * Math.log(x) + 0.1 * y - Math.log(y);
  const [first, second] = [
    [3, 4],
    [50, 1],
  ].map(([x, y]) => valueOf(integrals[0], { ...parameters, x, y }) / own(x, y));
  expect([integrals.length, bound, first]).toEqual([1, null, expect.closeTo(second, 12)]);
});

it('a bound holds only where its weights do', () => {
  const mutual = { x: 'x (1 - x + 2 y)', y: 'y (1 - y + 2 x)' };
  expect(analyze(parseModel({ equations: mutual })).bound).toBeNull();
  expect(analyze(model('rosenzweig-macarthur')).bound).toMatchObject({
    weights: { x: 1, y: 2 },
    limit: 1.8,
  });
});

it('the checks of a bound and of an integral pass, and fail on wrong ones', () => {
  const status = (spec, name) => verify(spec).checks.find((check) => check.name === name).status;
  expect([status(seir, 'bound'), status(lotka, 'integrals')]).toEqual(['passed', 'passed']);
  const [low, bent] = [seir, lotka].map((spec) => expectationsOf(planOf(spec)));
  low.bound.limit *= 0.99;
  bent.integrals[0].linear[0] *= 1.001;
  expect([
    checkBound(compile(seir), low).status,
    checkIntegrals(compile(lotka), bent).status,
  ]).toEqual(['failed', 'failed']);
});

it('a web of nine has all its equilibria, and the text counts them', () => {
  // Under weak, even competition every set of species can live together.
  const web = parseModel({
    indices: { i: 9, j: 9 },
    equations: { 'x[i]': 'x[i] (1 - x[i] / 2 - sum(j, x[j]) / 2)' },
  });
  const findings = findingsOf(planOf(web));
  expect(findings.equilibria).toHaveLength(512);
  expect(findings.equilibria.at(-1)).toMatchObject({
    point: Array(9).fill(0.2),
    stability: 'stable',
  });
  expect(analysisText(findings)).toMatch(
    /The other 511 are not stable[^]*Proved: there are no more/,
  );
});
