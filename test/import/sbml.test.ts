import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { convert } from '../../generator/import/convert.js';
import { compile } from '../../generator/index.js';
import { caught, last } from '../models.js';
import {
  csymbol,
  fromSbml,
  lambda,
  math,
  parameter,
  reaction,
  rule,
  sbml,
  signedIn,
  startsAt,
  valuesOf,
} from './files.js';

const TIME = csymbol('time');
const cell = '<compartment id="cell" size="2"/>';
const species = (id, rest) => `<species id="${id}" compartment="cell" ${rest}/>`;
const decay = {
  Compartments: [cell],
  Species: [species('A', 'initialAmount="6"'), species('B', 'initialConcentration="1"')],
  Parameters: [parameter('k', 0.5)],
  Reactions: [reaction('J', ['A'], ['B'], ['times', 'cell', 'k', 'A'])],
};

describe('what an id means', () => {
  test.each([2, 3])('a species is a concentration at level %d', (level) => {
    const imported = fromSbml(decay, { level });
    expect(parse(imported.spec)).toEqual({
      parameters: { cell: 2, k: 0.5 },
      definitions: { J: 'cell * k * A' },
      equations: { A: '-J / cell', B: 'J / cell' },
      initial: { A: '6 / cell', B: 1 },
    });
    expect(imported.notes).toEqual([]);
  });

  test('amounts, boundary species and catalysts', () => {
    const imported = fromSbml({
      Compartments: [cell, '<compartment id="dot" spatialDimensions="0"/>'],
      Species: [
        species('A', 'initialConcentration="3" hasOnlySubstanceUnits="true"'),
        species('X', 'initialAmount="10" boundaryCondition="true"'),
        species('E', 'initialAmount="1"'),
        '<species id="P" compartment="dot" initialAmount="4"/>',
      ],
      Reactions: [reaction('J', ['X', 'E'], ['A', 'A', 'E', 'P'], ['times', 'X', 'E'])],
    });
    expect(valuesOf(imported)).toMatchObject({ A: 6, X: 5, "A'": 5, "E'": 0, P: 4, "P'": 2.5 });
    expect(imported.model.parameters.map(({ name }) => name)).toContain('X');
  });

  test('a local parameter hides a global id, and its new name takes none', () => {
    const locals =
      '<listOfLocalParameters><localParameter id="B" value="7"/></listOfLocalParameters>';
    const imported = fromSbml({
      ...decay,
      Parameters: [parameter('J_B', 100)],
      Reactions: [reaction('J', ['A'], ['B'], ['times', 'B', 'A'], locals)],
    });
    expect(valuesOf(imported)).toMatchObject({ J: 21, J_B: 100, J_B_2: 7 });
  });

  test("a species' conversion factor wins over the model's", () => {
    const Species = [decay.Species[0], species('B', 'initialAmount="0" conversionFactor="own"')];
    const Parameters = [parameter('k', 0.5), parameter('all', 4), parameter('own', 10)];
    const imported = fromSbml(
      { ...decay, Species, Parameters },
      { model: 'conversionFactor="all"' },
    );
    expect(valuesOf(imported)).toMatchObject({ J: 3, "A'": -6, "B'": 15 });
  });

  test('a stoichiometry may vary, in the way of either level', () => {
    const making = (reference) => [reaction('J', [], [reference], 4)];
    const count = ['plus', 1, TIME];
    const byId = fromSbml({
      ...decay,
      Rules: [rule('assignment', 'n', count)],
      Reactions: making('<speciesReference id="n" species="B" stoichiometry="9"/>'),
    });
    const inner = `<stoichiometryMath>${math(count)}</stoichiometryMath>`;
    const byMath = fromSbml(
      { ...decay, Reactions: making(`<speciesReference species="B">${inner}</speciesReference>`) },
      { level: 2 },
    );
    expect([byId, byMath].map((imported) => valuesOf(imported, 2)["B'"])).toEqual([6, 6]);
  });

  test('initial assignments see every other value at time zero, and follow parameters', () => {
    const imported = fromSbml({
      ...decay,
      Parameters: [...decay.Parameters, '<parameter id="p"/>', '<parameter id="q"/>'],
      InitialAssignments: [startsAt('p', ['plus', 'q', 'J']), startsAt('B', ['times', 'A', 'k'])],
      Rules: [rule('assignment', 'q', ['plus', 'B', TIME])],
    });
    expect(valuesOf(imported, 5, { A: 0, B: 0 })).toMatchObject({ p: 4.5, q: 5 });
    expect([...compile(imported.model).initialState({ k: 2, cell: 3 })]).toEqual([2, 4]);
  });

  test('rateOf is the rate of a variable and zero for a constant, also through a function', () => {
    const imported = fromSbml({
      FunctionDefinitions: [lambda('slope', ['u'], [csymbol('rateOf'), 'u'])],
      ...decay,
      Parameters: [...decay.Parameters, ...['p', 'q'].map((id) => `<parameter id="${id}"/>`)],
      InitialAssignments: [startsAt('p', [csymbol('rateOf'), 'A'])],
      Rules: [rule('assignment', 'q', ['plus', ['<ci>slope</ci>', 'B'], [csymbol('rateOf'), 'k']])],
    });
    expect(valuesOf(imported, 0, { A: 8 })).toMatchObject({ p: -1.5, q: 4 });
  });

  test('ids that a spec has built in are kept', () => {
    const imported = fromSbml({
      Parameters: ['t', 'pi', 'e', 'not', 'log', 'null', 'sin'].map((id) => parameter(id, 2)),
      Rules: [
        rule('rate', 'null', ['plus', 't', TIME, 'pi', '<pi/>', ['ln', 'log'], ['not', 'not']]),
        rule('assignment', 'e', ['times', ['sin', 'sin'], '<exponentiale/>']),
      ],
    });
    const values = valuesOf(imported, 0, { time: 10 });
    expect(values["null'"]).toBeCloseTo(14 + Math.PI + Math.LN2, 12);
    expect(values.e).toBeCloseTo(Math.sin(2) * Math.E, 12);
    expect(values).toMatchObject({ t: 2, pi: 2, log: 2, sin_: 2, "time'": 1 });
  });
});

describe('a compartment that grows as 2 + t', () => {
  const Species = [...decay.Species, species('X', 'initialAmount="8" boundaryCondition="true"')];
  test.each([
    ['rate', 1],
    ['assignment', ['plus', 2, TIME]],
  ])('dilutes its species under its %s rule', (kind, formula) => {
    const imported = fromSbml({ ...decay, Species, Rules: [rule(kind, 'cell', formula)] });
    const end = last(compile(imported.model).solve({ until: 3 }));
    const state = Object.fromEntries(imported.model.species.map(({ name }, i) => [name, end[i]]));
    const { A, B, X } = valuesOf(imported, 3, state);
    expect(A).toBeCloseTo((6 * Math.exp(-1.5)) / 5, 7);
    expect(B).toBeCloseTo((8 - 6 * Math.exp(-1.5)) / 5, 7);
    expect(X).toBeCloseTo(8 / 5, 7);
    expect(signedIn(imported)).toEqual([]);
  });
});

test('a given concentration may set the size that it is in', () => {
  const imported = fromSbml({
    ...decay,
    InitialAssignments: [startsAt('k', 'B')],
    Rules: [rule('rate', 'k', 1), rule('assignment', 'cell', ['times', 4, 'k'])],
  });
  expect(valuesOf(imported)).toMatchObject({ k: 1, cell: 4, B: 1, B_amount: 4, A: 1.5 });
});

test('only what can go negative is signed, with a note', () => {
  const imported = fromSbml({
    Parameters: [parameter('a', 1), parameter('b', 0), parameter('c', 1), parameter('d', -1)],
    Rules: [
      rule('rate', 'b', 'a'),
      rule('rate', 'a', -1),
      rule('rate', 'c', ['times', 'a', 'c']),
      rule('rate', 'd', 1),
    ],
  });
  expect(signedIn(imported)).toEqual(['a', 'b', 'd']);
  expect(imported.notes.join()).toContain('"a", "b", "d" can go negative');
  const [a, b, c, d] = last(compile(imported.model).solve({ until: 4 }));
  expect([a, b, Math.log(c), d]).toEqual([-3, -4, -4, 3].map((v) => expect.closeTo(v, 6)));
});

test('names and units stay text', () => {
  const name = 'a, b: {c} #d&#10;signed: [A]&#x2028;&quot;';
  const { spec } = fromSbml(
    {
      ...decay,
      Species: [species('A', `initialAmount="6" name="${name}"`), decay.Species[1]],
      Parameters: [`<parameter id="k" value="1" name="${name}" units="per_s"/>`],
    },
    { model: `name="${name}"` },
  );
  const description = 'a, b: {c} #d signed: [A] "';
  expect(parse(spec)).toMatchObject({
    description,
    parameters: { k: { description, unit: 'per_s' } },
  });
  expect(parse(spec).signed).toBeUndefined();
});

describe('refusals', () => {
  const withLaw = (law) => sbml({ ...decay, Reactions: [reaction('J', ['A'], [], law)] });
  const withRules = (...Rules) => sbml({ ...decay, Rules });
  const space = (name) => `xmlns:p="http://www.sbml.org/sbml/level3/version1/${name}/version1"`;
  const plain = sbml(decay);
  test.each([
    [
      'unsupported',
      /algebraic/,
      '<algebraicRule',
      withRules(`<algebraicRule>${math('k')}</algebraicRule>`),
    ],
    ['unsupported', /delay/, '<kineticLaw', withLaw([csymbol('delay'), 'A', 'A'])],
    ['unsupported', /fast/, '<reaction', plain.replace('id="J"', 'id="J" fast="true"')],
    [
      'unsupported',
      /"comp"/,
      '<p:listOfSubmodels',
      sbml(decay, { root: `${space('comp')} p:required="true"` }).replace(
        '</model>',
        '<p:listOfSubmodels/></model>',
      ),
    ],
    [
      'unsupported',
      /"fbc"/,
      '<p:listOfObjectives',
      sbml(decay, { root: `${space('fbc')} p:required="false"` })
        .replace(/<kineticLaw>[^]*<\/kineticLaw>/, '')
        .replace('</model>', '<p:listOfObjectives/></model>'),
    ],
    ['unsupported', /level 1/, '"1"', sbml(decay, { level: 1 })],
    ['unsupported', /infinity/, '"INF"', plain.replace('"0.5"', '"INF"')],
    ['unsupported', /<diff>/, '<diff', withLaw(['diff', 'A'])],
    ['unsupported', /not SBML/, '<html', '<html/>'],
    ['unsupported', /entity/, '<!ENTITY', `<!DOCTYPE sbml [<!ENTITY e SYSTEM "e.txt">]>\n${plain}`],
    ['syntax', /well-formed/, '', plain.slice(0, -20)],
    ['syntax', /well-formed/, '', ''],
    ['unknown-name', /"Kk"/, '<ci> Kk', withLaw(['times', 'Kk', 'A'])],
    ['wrong-arguments', /divide/, '<divide', withLaw(['divide', 'A'])],
    ['duplicate-name', /"A"/, '"A" value', plain.replace('id="k"', 'id="A"')],
    ['invalid-value', /no value/, '<parameter', plain.replace(' value="0.5"', '')],
    ['invalid-value', /"1,5"/, '"1,5"', plain.replace('"0.5"', '"1,5"')],
    ['invalid-value', /no initial/, '<species id="A"', plain.replace('initialAmount="6"', '')],
    ['invalid-value', /rule and reactions/, '<rateRule', withRules(rule('rate', 'A', 1))],
    ['invalid-value', /divides by zero/, '<kineticLaw', withLaw(['divide', 'A', 0])],
    ['circular-definition', /k/, '<', withRules(rule('assignment', 'k', 'J'))],
  ])('%s: %s', (code, message, culprit, text) => {
    const [found] = caught(() => convert(text, 'cell.xml', 'sbml')).diagnostics;
    expect(found).toMatchObject({
      code,
      file: 'cell.xml',
      message: expect.stringMatching(message),
    });
    const from = text.split('\n')[found.line - 1].slice(found.column - 1);
    expect(from.slice(0, culprit.length)).toBe(culprit);
  });

  test.each([
    ['required but not used', `${space('comp')} p:required="true"`, ''],
    ['used but not required', `${space('fbc')} p:required="false"`, '<p:listOfObjectives/>'],
    [
      'of level 2',
      'xmlns:p="http://projects.eml.org/bcb/sbml/level2" p:required="false"',
      '<p:listOfLayouts/>',
    ],
  ])('a package that is %s changes nothing', (_, root, content) => {
    const text = sbml(decay, { root }).replace('</model>', `${content}</model>`);
    const { spec, notes } = convert(text, 'cell.xml', 'sbml');
    expect(parse(spec)).toEqual(parse(fromSbml(decay).spec));
    expect(notes).toHaveLength(content ? 1 : 0);
  });

  test('what has no finite value is left out, where no rate depends on it', () => {
    const imported = fromSbml({
      FunctionDefinitions: [lambda('f', ['z'], '<notanumber/>')],
      ...decay,
      Species: [...decay.Species, species('mud', 'boundaryCondition="true"'), species('ash', '')],
      Parameters: [
        ...decay.Parameters,
        parameter('top', 'INF'),
        '<parameter id="room" constant="false"/>',
      ],
      Rules: [rule('assignment', 'room', ['minus', 'top', 'A'])],
      Reactions: [reaction('J', ['A'], ['B', 'mud', 'ash'], ['times', 'cell', 'k', 'A'])],
    });
    expect(parse(imported.spec)).toEqual(parse(fromSbml(decay).spec));
    expect(imported.notes.map((note) => note.split('"')[1]).sort()).toEqual([
      'ash',
      'f',
      'mud',
      'room',
      'top',
    ]);
  });

  test("level 2's rateOf is an annotated function", () => {
    const annotation =
      '<annotation><symbols xmlns="http://sbml.org/annotations/symbols" definition="http://en.wikipedia.org/wiki/Derivative"/></annotation>';
    const parts = {
      FunctionDefinitions: [
        lambda('d', ['z'], '<notanumber/>').replace('<math', `${annotation}<math`),
      ],
      ...decay,
      Parameters: [...decay.Parameters, '<parameter id="slope" constant="false"/>'],
      Rules: [rule('assignment', 'slope', ['<ci>d</ci>', 'A'])],
    };
    expect(valuesOf(fromSbml(parts, { level: 2 }))).toMatchObject({ slope: -1.5 });
  });

  test.each([8, 60])('a function may have %d long arguments', (count) => {
    const args = Array.from({ length: count }, (_, k) => `the_scale_of_the_loss_term_${k}`);
    const imported = fromSbml({
      FunctionDefinitions: [lambda('f', args, ['times', args[0], args.at(-1)])],
      ...decay,
      Reactions: [
        reaction('J', ['A'], ['B'], ['<ci>f</ci>', 'A', ...args.slice(1).map((_, k) => k + 2)]),
      ],
    });
    expect(valuesOf(imported)).toMatchObject({ J: 3 * count });
  });

  test('a drawing is left out with a note, and annotations are not searched', () => {
    const text = sbml(decay, { root: `${space('layout')} p:required="false"` }).replace(
      '</model>',
      '<p:listOfLayouts/><annotation><event/></annotation></model>',
    );
    expect(convert(text, 'cell.xml', 'sbml').notes).toEqual([expect.stringContaining('"layout"')]);
  });
});
