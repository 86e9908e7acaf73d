import fc from 'fast-check';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { compile, generate, parseModel, SpecError } from '../../generator/index.js';
import { decode } from '../../generator/spec/text/decode.js';
import { CODES } from '../../generator/model/diagnostic.js';
import { namesIn, PARAMETER_KEYS, SCHEME_KEYS, SECTIONS } from '../../generator/spec/keys.js';
import { keysOf, KINDS } from '../../generator/spec/interactions/laws.js';
import { SPACE_KEYS } from '../../generator/spec/space/space.js';

const RUNS = Number(process.env.FUZZ_RUNS ?? 300);

/** Gives the outcomes that were seen. Anything but a model or coded errors fails the test. */
function fuzz(specs) {
  const outcomes = new Set();
  const read = (spec) => {
    try {
      outcomes.add(parseModel(spec).species.length > 0 && 'model');
    } catch (error) {
      if (!(error instanceof SpecError)) throw error;
      for (const { code, text } of error.diagnostics) {
        if (!CODES.includes(code) || /(?!\n)\p{Cc}/u.test(text)) throw error;
        outcomes.add(code);
      }
    }
  };
  fc.assert(fc.property(specs, read), { seed: 7, numRuns: RUNS });
  return [...outcomes];
}

const atom = fc.constantFrom(
  ...'x x k g 0 1 2 .5 1e308 1e-320 t e pi x(t) ½ noise() next(x) __proto__'.split(' '),
);
const sign = fc.constantFrom(...'+ - * / ^ ** < >= == and or'.split(' '), ' ');
const call = fc.constantFrom(...'exp log sqrt abs floor tan min mod pow g not - √'.split(' '), '');
const { formula } = fc.letrec((tie) => ({
  formula: fc.oneof(
    { maxDepth: 4 },
    atom,
    fc.tuple(tie('formula'), sign, tie('formula')).map((parts) => parts.join(' ')),
    fc
      .tuple(call, fc.array(tie('formula'), { minLength: 1, maxLength: 2 }))
      .map(([f, args]) => `${f}(${args.join(', ')})`),
    fc
      .tuple(tie('formula'), tie('formula'), tie('formula'))
      .map(([a, b, c]) => `(${a} ? ${b} : ${c})`),
  ),
}));
const withRate = (x) => ({
  parameters: { k: 2 },
  definitions: { 'g(u)': 'u / (1 + u)' },
  equations: { x },
});

it('formulas give a model or coded errors', () => {
  const soup = fc.array(fc.oneof(atom, sign, call, fc.constantFrom(...'()[]?:,²⁻\x1b')), {
    maxLength: 8,
  });
  const formulas = fc.oneof(
    formula,
    soup.map((parts) => parts.join('')),
  );
  expect(fuzz(formulas.map(withRate))).toEqual(
    expect.arrayContaining(['model', 'syntax', 'unknown-name', 'wrong-arguments']),
  );
});

it('specs of any shape give a model or coded errors', () => {
  const word = fc.constantFrom(
    'x',
    'k',
    'constructor',
    '__proto__',
    'toString',
    'g(u)',
    'ivlev',
    'custom',
    '',
    0,
    -1,
    null,
  );
  const record = (keys, value) => fc.dictionary(fc.constantFrom(...keys), value, { maxKeys: 4 });
  const leaf = fc.oneof(word, formula);
  const named = (value) => fc.dictionary(word.map(String), value, { maxKeys: 2 });
  const small = fc.oneof(
    leaf,
    fc.array(leaf, { maxLength: 3 }),
    named(fc.oneof(leaf, fc.array(leaf, { maxLength: 2 }))),
  );
  const interaction = fc.oneof(
    ...Object.keys(KINDS).map((kind) =>
      fc
        .tuple(word, record(keysOf(kind), small))
        .map(([subject, rest]) => ({ [kind]: subject, ...rest })),
    ),
  );
  const section = fc.oneof(
    record(namesIn(SECTIONS), small),
    fc.record({ parameters: named(record(namesIn(PARAMETER_KEYS), small)) }),
    fc.record({ interactions: fc.array(interaction, { maxLength: 2 }) }),
    fc.record({ scheme: record(namesIn(SCHEME_KEYS), small) }),
    record(SPACE_KEYS, small).map((rest) => ({ space: { domain: { s: [0, 1] }, ...rest } })),
  );
  expect(fuzz(section.map((each) => ({ ...withRate('-x'), ...each })))).toEqual(
    expect.arrayContaining(['model', 'wrong-type', 'missing-key', 'invalid-name']),
  );
});

it('bytes give a model or coded errors', () => {
  const pieces = [
    'equations:',
    ' x: 1',
    '\n',
    ' ',
    '- ',
    '? ',
    '&a ',
    '*a',
    '!',
    '|',
    '>',
    '%',
    '---',
    '\xff\xfe',
    '\0',
    '\x02',
    '\x1f',
    ...'[]{}:,"\'\\#\t\xe9',
  ];
  const bytes = fc.array(fc.constantFrom(...pieces), { maxLength: 12 });
  expect(fuzz(bytes.map((parts) => decode(Buffer.from(parts.join(''), 'latin1'))))).toEqual(
    expect.arrayContaining(['invalid-yaml', 'wrong-type']),
  );
});

it("a user's text never becomes code", async () => {
  const endings = [
    '*/',
    '**//',
    '"',
    "'",
    '`',
    '\\',
    '\\"',
    '\n',
    '\r',
    '\u2028',
    '${',
    '</script>',
  ];
  const text = endings.map((ending) => `${ending};leak();`).join('');
  const model = parseModel(
    {
      description: text,
      parameters: { k: { value: 1, unit: text, description: text } },
      equations: { x: '-k x' },
    },
    `${text.replaceAll('/', '')}.yaml`,
  );
  const files = [
    ...(await generate(model)),
    ...(await generate({ ...model, name: `../${text}` }, { lang: 'js' })),
  ];
  for (const file of files) {
    const source = ts.createSourceFile(file.path, file.text, ts.ScriptTarget.Latest);
    const identifiers = new Set();
    const visit = (node) =>
      void (ts.isIdentifier(node) ? identifiers.add(node.text) : node.forEachChild(visit));
    visit(source);
    expect(file.path).toMatch(/^[\w-]+(\.\w+)+$/);
    expect(file.text).toContain('leak');
    expect([
      source.parseDiagnostics,
      identifiers.has('leak'),
      identifiers.has('Float64Array'),
    ]).toEqual([[], false, true]);
  }
});

it('__proto__ and constructor are ordinary names', () => {
  const module = compile(
    parseModel(
      'parameters: { constructor: 2, toString: 3 }\ninitial: { __proto__: 5 }\ninteractions:\n  - { dies: __proto__, rate: constructor }\n  - { immigrates: valueOf, rate: toString }',
    ),
  );
  const y = new Map(Object.entries(module.solve({ until: 1, parameters: { toString: 4 } }).y));
  expect(y.get('__proto__').at(-1)).toBeCloseTo(5 * Math.exp(-2), 6);
  expect(y.get('valueOf').at(-1)).toBeCloseTo(5, 6);
});
