import { describe, expect, it } from 'vitest';
import { foodWeb } from '../../bench/subjects/food-web.js';
import { analyze, parseModel } from '../../generator/index.js';
import { valueOf } from '../formulas.js';
import { model, reference, referenceNames } from '../models.js';

const pointsOf = (analysis) => analysis.equilibria.map(({ values }) => Object.values(values));
const interior = (equilibria) =>
  equilibria.find(({ formula }) => Object.values(formula).every((text) => text !== '0'));
const holds = (conditions, scope) => conditions.every((text) => valueOf(text, scope));

describe('equilibria', () => {
  it('of nine species are the roots of a cubic, stable ones included', () => {
    const { equilibria } = analyze(model('nine-species'));
    expect(equilibria.map(({ values, stability }) => [values.A, stability])).toEqual([
      [0, 'unstable'],
      [expect.closeTo(4 - Math.sqrt(11), 9), 'stable'],
      [expect.closeTo(2, 9), 'unstable'],
      [expect.closeTo(4 + Math.sqrt(11), 9), 'stable'],
    ]);
  });

  it.each(referenceNames.filter((name) => reference[name].equilibria))(
    'of %s are those of SciPy',
    (name) => {
      const { equilibria, complete } = analyze(model(name));
      expect(equilibria).toHaveLength(reference[name].equilibria.length);
      expect(complete).toBe(name !== 'nicholson-bailey');
      for (const wanted of reference[name].equilibria) {
        const found = equilibria.find(({ values }) =>
          Object.keys(values).every((key) => Math.abs(values[key] - wanted.values[key]) < 1e-9),
        );
        expect(found.stability).toBe(wanted.stability);
        const ordered = found.eigenvalues.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]).flat();
        wanted.eigenvalues.flat().forEach((part, k) => expect(ordered[k]).toBeCloseTo(part, 9));
      }
    },
  );

  it("have the papers' formulas, at other parameters too", () => {
    const check = (formula, scope, wanted) =>
      Object.entries(wanted).forEach(([name, text]) =>
        expect(valueOf(formula[name], scope)).toBeCloseTo(valueOf(text, scope), 11),
      );
    check(
      interior(analyze(model('rosenzweig-macarthur')).equilibria).formula,
      { a: 1.3, b: 0.7, c: 0.4, d: 0.35 },
      { x: 'c d / (1 - d)', y: 'b c (1 - d - c d) / (a (1 - d)^2)' },
    );
    check(
      interior(analyze(model('beddington-deangelis')).equilibria).formula,
      { a: 3.3, d: 1.7, e: 4.4 },
      { x: 'a d / (a e - e - a d)', y: 'e / (a e - e - a d)' },
    );

    const scope = {
      r: 0.9,
      k: 2,
      α0: 0.3,
      α1: 0.45,
      β0: 0.55,
      β1: 0.15,
      γ0: 0.25,
      γ1: 0.6,
      m1: 0.12,
      m2: 0.4,
    };
    const theta = '(r γ0 γ1 + k (α1 β0 γ1 - α0 β1 γ0))';
    check(interior(analyze(model('omnivory')).otherEquilibria).formula, scope, {
      η: `k * (r γ0 γ1 + β0 γ1 m1 - α0 γ0 m2) / ${theta}`,
      u: `(r γ0 m2 + k * (α1 β0 m2 - β0 β1 m1 - r β1 γ0)) / ${theta}`,
      v: `(k * (r α1 γ1 + α0 β1 m1 - α0 α1 m2) - r γ1 m1) / ${theta}`,
    });
  });

  it('have conditions that switch at the transcritical and the Hopf bifurcation', () => {
    const { existsWhen, stableWhen } = interior(analyze(model('rosenzweig-macarthur')).equilibria);
    // With d = 0.2 the predator invades for c < 4, and the focus is stable for c > 2/3.
    const at = (c) => ({ a: 2, b: 1, c, d: 0.2 });
    expect([3.99, 4.01].map((c) => holds(existsWhen, at(c)))).toEqual([true, false]);
    expect([0.66, 0.67].map((c) => holds(stableWhen, at(c)))).toEqual([false, true]);
  });

  it('have Routh-Hurwitz conditions for three species', () => {
    // Goodwin's loop with equal rates k loses stability where the gain passes 8 k³.
    const spec = parseModel({
      parameters: { g: 1, k: 1 },
      equations: { x: '-g z - k x', y: 'x - k y', z: 'y - k z' },
      signed: ['x', 'y', 'z'],
    });
    const [{ stableWhen }] = analyze(spec).equilibria;
    expect([7.9, 8.1].map((g) => holds(stableWhen, { g, k: 1 }))).toEqual([true, false]);
  });

  it('can be several in the interior', () => {
    const analysis = analyze(model('budworm'));
    // u³ - 10 u² + 21 u - 10 = (u - 2)(u² - 8 u + 5)
    [0, 4 - Math.sqrt(11), 2, 4 + Math.sqrt(11)].forEach((u, k) =>
      expect(pointsOf(analysis)[k][0]).toBeCloseTo(u, 13),
    );
    expect(analysis.equilibria.map(({ stability }) => stability)).toEqual([
      'unstable',
      'stable',
      'unstable',
      'stable',
    ]);
    expect(analysis.complete).toBe(true);
    expect(analyze(model('toggle')).equilibria.map(({ kind }) => kind)).toEqual([
      'node',
      'saddle',
      'node',
    ]);
  });

  it('are found where two curved nullclines cross', () => {
    // x² + y² = 5 and x y = 2
    const analysis = analyze(
      parseModel({ equations: { x: 'x (5 - x^2 - y^2)', y: 'y (x^2 y^2 - 4)' } }),
    );
    expect(pointsOf(analysis)).toEqual([
      [0, 0],
      [Math.sqrt(5), 0],
      [1, 2],
      [2, 1],
    ]);
  });

  it('can be none, or a continuum', () => {
    expect(analyze(parseModel({ equations: { x: '1 + x^2' } }))).toMatchObject({
      equilibria: [],
      complete: true,
    });
    expect(analyze(model('sir'))).toMatchObject({
      complete: false,
      continua: [{ formula: { I: '0' } }],
    });
  });

  it('lie on the plane that the initial state fixes', () => {
    // M + 2 D = 4 and 3 M² = D / 2
    const [{ values, eigenvalues }] = analyze(model('dimer'), { initial: { M: 4 } }).equilibria;
    expect(values.M).toBeCloseTo((Math.sqrt(193) - 1) / 24, 13);
    expect(eigenvalues).toHaveLength(1);
  });

  it('have an exact zero recognised, and a tiny real part not mistaken for one', () => {
    expect(analyze(model('lotka-volterra')).equilibria[1]).toMatchObject({
      stability: 'non-hyperbolic',
      kind: 'centre',
    });
    const at = (c) =>
      analyze(model('rosenzweig-macarthur'), { parameters: { c, d: 0.25 } }).equilibria[2]
        .stability;
    expect([0.5999999999, 0.6, 0.6000000001].map(at)).toEqual([
      'unstable',
      'non-hyperbolic',
      'stable',
    ]);
    expect(
      analyze(parseModel({ equations: { x: '-x * (x^2 - 2)^2' } })).equilibria[1].stability,
    ).toBe('non-hyperbolic');
  });

  it('say where a rate is undefined', () => {
    expect(analyze(model('ratio-dependent')).equilibria[0]).toMatchObject({
      values: { x: 0, y: 0 },
      kind: 'singular',
      eigenvalues: [],
    });
    expect(analyze(model('leslie-gower')).notes.join()).toContain('undefined where x = 0');
  });

  it('have closed forms through an exponential', () => {
    const { formula } = interior(analyze(model('ivlev')).equilibria);
    expect(valueOf(formula.x, { r: 1, K: 3, a: 1.5, k: 0.5, e: 0.6, m: 0.3 })).toBeCloseTo(
      -Math.log(1 - 0.3 / 0.9) / 0.5,
      13,
    );
  });

  it('of a large model come from a search, which says so', () => {
    const { complete, notes, equilibria } = analyze(parseModel(foodWeb(20)));
    expect(complete).toBe(false);
    expect(notes.join()).toContain('left out');
    expect(equilibria.some(({ stability }) => stability === 'stable')).toBe(true);
  });
});
