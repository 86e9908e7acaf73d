import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { evaluate } from '../../generator/algebra/evaluate.js';
import { analyze, compile, parseModel, SpecError } from '../../generator/index.js';
import { decode } from '../../generator/spec/text/decode.js';
import { expression } from '../formulas.js';
import { caught, model } from '../models.js';

const at = new Map(Object.entries({ x: 0.5, y: 4, a: 2, b: 3, c: 5, d: 7, '@t': 1.5 }));

describe('formulas', () => {
  it.each([
    ['2x', 1],
    ['b x (1 - x)', 0.75],
    ['a(1 + x)(y)', 12],
    ['1/2 y', 2],
    ['a x y / (c + x)', 4 / 5.5],
    ['y**2 - y^-1', 15.75],
    ['-y^2', -16],
    ['2^3^2', 512],
    ['y² − a·x × b', 13],
    ['y⁻¹', 0.25],
    ['√(y)', 2],
    ['[a + b] x', 2.5],
    ['1e-3 + .5', 0.501],
    ['2e', 2 * Math.E],
    ['log(e) + ln(e^2) + log10(1000) + log(8, 2)', 9],
    ['cos(pi) + arctan(0)', -1],
    ['min(y, a, b) + max(x, 1) + abs(-a)', 5],
    ['floor(t) + ceil(t) + mod(d, b)', 4],
    ['t > 1 and not (x >= 1) ? a : b', 2],
    ['x < 0 or y ≤ 3 ? a : b', 3],
    ['1 < t < 2 ? 1 : 0', 1],
    ['(x == 0.5) * d + (x != 0.5)', 7],
  ])('%s is %d', (text, value) => expect(evaluate(expression(text), at)).toBeCloseTo(value, 13));

  it('let a declared name win over a built-in', () => {
    const parameters = { e: 2, pi: 3, t: 5, gamma: 7, i: 11, sin: 13, in: 17 };
    const out = new Float64Array(1);
    compile(
      parseModel({ parameters, equations: { E: 'log(e) + pi t + gamma(i) + sin(E) + in' } }),
    ).rhs(Float64Array.of(1), out);
    expect(out[0]).toBeCloseTo(Math.LN2 + 15 + 77 + 13 + 17, 12);
  });

  it('use definitions in any order, with their own arguments', () => {
    const spec = parseModel(
      'equations: {x: "g(h(x), 2)"}\ndefinitions:\n  g(x, y): x * y + k\n  h(y): y + x\n  k: 10',
    );
    expect(evaluate(spec.species[0].rate.value, new Map([['x', 3]]))).toBe(22);
  });
});

describe('specs', () => {
  it('have defaults', () => {
    const { name, species, scheme } = parseModel('equations: {x: -x}', 'dir/lynx.model.yaml');
    expect([name, species[0].initial, scheme.name]).toEqual(['lynx', 1, 'auto']);
  });

  it('have parameters and starts that follow others unless they are set', () => {
    const spec = parseModel({
      parameters: { c: '2 b', b: 'a + 1', a: 1 },
      equations: { x: 'c - x' },
      initial: { x: 'c / 2' },
    });
    expect(analyze(spec, { parameters: { a: 4 } }).parameters).toEqual({ a: 4, b: 5, c: 10 });
    const module = compile(spec);
    expect(module.resolveParameters({ a: 4 })).toEqual({ a: 4, b: 5, c: 10 });
    expect(module.resolveParameters({ a: 4, b: 1 }).c).toBe(2);
    expect([...module.initialState({ a: 4 })]).toEqual([5]);
  });

  it('read the same in every spelling and encoding', () => {
    const clean = analyze(
      parseModel('description: Größe – 1\nparameters: {µ: 0.5}\nequations:\n  x: µ * x - x^2\n'),
    );
    const text =
      'Description: Größe – 1\r\nPARAMETERS: {"µ": ".5"}\r\nEquations:\r\n  dx/dt: µ·x - x²\r\n';
    const windows = Buffer.from(text.replace('–', '\x96'), 'latin1');
    const utf16 = Buffer.from(`\ufeff${text}`, 'utf16le');
    for (const bytes of [
      Buffer.from(`\ufeff${text}`),
      utf16,
      Buffer.from(utf16).swap16(),
      utf16.subarray(2),
      windows,
    ]) {
      expect(analyze(parseModel(decode(bytes)))).toEqual(clean);
    }
    expect(parseModel(`{"equations": {"x'": "-x"}}`).species[0].name).toBe('x');
  });
});

describe('errors', () => {
  it('say where, what and what to do', () => {
    const error = caught(() =>
      parseModel(
        'parameters: {r: 1, K: 2}\nequations:\n  hare: r*hare*(1 - hare/Kk)\n',
        'lynx.yaml',
      ),
    );
    expect(error.message).toBe(
      [
        'lynx.yaml:3:26 error[unknown-name]: "Kk" is not a species, parameter or definition',
        '  3 |   hare: r*hare*(1 - hare/Kk)',
        '    |                          ^^ did you mean "K"?',
      ].join('\n'),
    );
  });

  it('come all at once', () => {
    const { diagnostics } = caught(() =>
      parseModel(
        'paramters: {}\nequations:\n  x: "x * (1 +"\n  y: >\n    x +\n    z\ninitial: {w: 1}',
      ),
    );
    expect(diagnostics.map(({ code, line, column }) => [code, line, column])).toEqual([
      ['unknown-key', 1, 1],
      ['syntax', 3, 11],
      ['unknown-name', 6, 5],
      ['unknown-name', 7, 11],
    ]);
  });

  it.each([
    ['', 'missing-equations', 'equations:'],
    ['- 1', 'wrong-type', 'name: value'],
    ['equations:\n\tx: 1', 'invalid-yaml', 'spaces'],
    ['equations:\n  x: t > 1 ? 1 : 0', 'invalid-yaml', 'quotes'],
    ['equations: {x: 1, x: 2}', 'duplicate-key', 'twice'],
    ['equations: {x: 1, y: xy}', 'unknown-name', 'x * y'],
    ['equations:\n  x: 0,5 * x', 'decimal-comma', '0.5'],
    ['parameters: {a: 0,5}\nequations: {x: a}', 'decimal-comma', 'decimal point'],
    ['equations: {x: 1 / x y, y: 1}', 'ambiguous-product', 'a / (b c)'],
    ['equations: {x: exp x}', 'syntax', 'exp(...)'],
    ['equations: {x: x * * x}', 'syntax', 'cannot stand here'],
    ['equations: {x: "process.exit(1)"}', 'syntax', 'no meaning'],
    ['equations: {x: "exp(x, 2)"}', 'wrong-arguments', '1 argument'],
    ['definitions: {p: q, q: p}\nequations: {x: p}', 'circular-definition', 'p → q → p'],
    ['parameters: {p: q, q: p}\nequations: {x: p}', 'circular-definition', 'itself'],
    ['parameters: {x: 1}\nequations: {x: 1}', 'duplicate-name', 'already a species'],
    ['parameters: {a: x}\nequations: {x: a}', 'misplaced-name', 'species "x"'],
    ['parameters: {a: {value: 2, range: [0, 1]}}\nequations: {x: a}', 'out-of-range', '[0, 1]'],
    ['equations: {2x: 1}', 'invalid-name', 'letter'],
    ['equations: {x: 1}\ninitial: {x: -1}', 'invalid-value', 'signed'],
    ['equations: {x: x / 0}', 'invalid-value', 'zero'],
    ['equations: {x: 1e999}', 'limit', 'too large'],
    ['equations: {x: x^5000}', 'limit', 'exponent'],
    [`equations: {x: ${'('.repeat(99)}x${')'.repeat(99)}}`, 'limit', 'nested'],
    [`equations: ${'['.repeat(5000)}`, 'limit', 'nested'],
    [
      `parameters: {a: 1}\ndefinitions: {d0: a, ${Array.from({ length: 40 }, (_, k) => `d${k + 1}: d${k} + sin(d${k})`)}}\nequations: {x: d40}`,
      'limit',
      'written out',
    ],
    [
      `a0: &a0 [1, 1]\n${Array.from({ length: 40 }, (_, k) => `a${k + 1}: &a${k + 1} [*a${k}, *a${k}]`).join('\n')}`,
      'limit',
      'aliases',
    ],
    ['equations: {x: 1}\nscheme: pesm', 'unknown-scheme', '"pesn"'],
    [
      'equations: {x: 1}\nscheme: {name: pesn, weights: [1]}',
      'invalid-option',
      'no option "weights"',
    ],
    ['equations: {x: 1}\nscheme: {name: mpdec, order: 9}', 'invalid-option', '2 to 8'],
    ['equations: {x: 1 - x}\nscheme: log-rk4', 'unsuitable-scheme', 'inflow'],
  ])('%#: have the code %s'.replace(' %s', ''), (text, code, advice) => {
    const error = caught(() => analyze(parseModel(text)));
    expect(error.code).toBe(code);
    expect(error.message).toContain(advice);
    expect(error.diagnostics[0].line).toBeGreaterThan(0);
  });

  it('name a setting that does not exist', () => {
    expect(() => analyze(model('plankton'), { parameters: { uptak: 1 } })).toThrow(
      'did you mean "uptake"',
    );
  });

  it('are all that a mangled spec can give', () => {
    const source =
      'parameters: { a: 2, d: { value: 0.2, range: [0, 1] } }\ndefinitions:\n  g(u): u / (1 + u)\nequations:\n  x: x (1 - x) - a g(x) y\n  y: "(t > 1 ? g(x) y : 0) - d y"\ninitial: { x: 1 }\nscheme: { name: pesn, q: 2 }\n';
    const edit = fc.tuple(
      fc.nat(source.length),
      fc.nat(4),
      fc.constantFrom(
        '',
        ...'()[]{}:,?^*-/&!"\'#\n \t0.xe²λ',
        '__proto__',
        'not ',
        'next(x)',
        '1e400',
        '/0',
      ),
    );
    fc.assert(
      fc.property(fc.array(edit, { maxLength: 3 }), (edits) => {
        const text = edits.reduce(
          (s, [start, length, insert]) => s.slice(0, start) + insert + s.slice(start + length),
          source,
        );
        let outcome;
        try {
          outcome = parseModel(text).species.length > 0;
        } catch (error) {
          outcome = error instanceof SpecError || error;
        }
        expect(outcome).toBe(true);
      }),
      { seed: 3, numRuns: 1500 },
    );
  });
});
