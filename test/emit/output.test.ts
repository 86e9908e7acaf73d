import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ts } from 'ts-morph';
import { afterAll, describe, expect, it } from 'vitest';
import { foodWeb } from '../../bench/subjects/food-web.js';
import { sharedFiles } from '../../generator/build/shared-files.js';
import { DIVIDER, importsFor } from '../../generator/emit/link.js';
import { moduleSource, stepperSource } from '../../generator/emit/module.js';
import { leanSolverSource, solverSource } from '../../generator/emit/solver.js';
import { compile, generate, parseModel, verify } from '../../generator/index.js';
import { configure } from '../../generator/spec/settings.js';
import { CATALOGUE } from '../../generator/schemes/catalogue.js';
import { planOf } from '../../generator/schemes/plan.js';
import { referenceOf } from '../../generator/verify/reference.js';
import { hardNames, last, model, relativeError, timedNames } from '../models.js';

mkdirSync('.scratch', { recursive: true });
const folder = resolve(mkdtempSync('.scratch/output-'));
afterAll(() => rmSync(folder, { recursive: true }));

let count = 0;
const written = (files) => {
  const place = join(folder, String(count++));
  mkdirSync(place);
  return files.map(({ path, text }) => (writeFileSync(join(place, path), text), join(place, path)));
};

const sourceOf = (spec, settings) => moduleSource(planOf(configure(spec, settings)));

function typeErrors(paths) {
  const options = {
    strict: true,
    noUncheckedIndexedAccess: true,
    noUnusedLocals: true,
    noUnusedParameters: true,
    noEmit: true,
    skipLibCheck: true,
    types: [],
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.NodeNext,
  };
  const host = {
    ...ts.createCompilerHost(options),
    getDefaultLibFileName: () => resolve('node_modules/typescript/lib/lib.es2022.d.ts'),
    getDefaultLibLocation: () => resolve('node_modules/typescript/lib'),
  };
  return ts
    .getPreEmitDiagnostics(ts.createProgram(paths, options, host))
    .map(
      ({ file, start, messageText }) =>
        `${file?.text.slice(start, start + 60)}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`,
    );
}

/** Large enough for its rates, its Jacobian and every step to be loops over tables. */
const SIZE = 125;
const web = parseModel(foodWeb(SIZE));

const ring = (size) => ({
  equations: Object.fromEntries(
    Array.from({ length: size }, (_, i) => [
      `x${i}`,
      `${1 + (((i + size - 1) % size) % 3)} x${(i + size - 1) % size} / (1 + x${i}) - ${1 + (i % 3)} x${i} / (1 + x${(i + 1) % size})`,
    ]),
  ),
});

describe('generated files', () => {
  it('pass the strictest compiler, for every scheme and every awkward model', async () => {
    const cases = [
      ...CATALOGUE.filter(({ name }) => name !== 'custom').map(({ name }) => [
        model('rosenzweig-macarthur'),
        { scheme: name },
      ]),
      ...[...hardNames, 'awkward-names', 'stocking-pulse'].map((name, k) => [
        model(name),
        { scheme: ['auto', 'pesn', 'hoang-ehrhardt'][k % 3] },
      ]),
      ...timedNames.map((name) => [model(name)]),
      ...['mprk22', 'pesn', 'galerkin'].flatMap((scheme) =>
        ['pest-control', 'lagged-table'].map((name) => [model(name), { scheme }]),
      ),
      [model('warm-lake')],
      ...['hare-lynx', 'awkward-names', 'stocking-pulse', 'pest-control', 'warm-lake'].map(
        (name) => [model(name), { slopes: true }],
      ),
      [parseModel({ equations: { x: 'x(t - 1) - x' } }), { slopes: true }],
      [parseModel({ equations: { x: 0 }, scheme: 'galerkin' }), { slopes: true }],
      [parseModel({ equations: { x: 'min(x, 1) - x y', y: 'x > 1 ? y : -y' } }), { slopes: true }],
      [parseModel({ ...ring(12), extinctBelow: 1e-9 }), { slopes: ['x0'] }],
      [model('stocking-pulse'), { scheme: 'hoang-ehrhardt' }],
      [model('budworm'), { scheme: { name: 'pesn', denominator: 'h / (1 + q h r)', q: 2 } }],
      [parseModel({ equations: { x: 'x sin(t)' }, extinctBelow: 1e-9, scheme: 'log-rk4' })],
      [parseModel({ equations: { x: '-x' }, scheme: 'log-rk4' })],
      [parseModel({ equations: { x: 0 } })],
      [web, { scheme: 'log-rk4' }],
      [model('rosenzweig-macarthur'), { scheme: 'mprk22', options: { simd: true } }],
      ...['u (1 - u)', 'u exp(-u)'].map((u) => [
        parseModel({
          equations: { u },
          space: { domain: { x: [0, 1] }, points: 8, diffusion: { u: 1 } },
        }),
        { options: { simd: true } },
      ]),
      ...[
        {
          boundary: 'dirichlet',
          edge: { u: 't + y' },
          velocity: { u: { y: 'a x' } },
          diffusion: { u: 'x' },
        },
        { boundary: 'dirichlet', edge: { u: 'a' }, method: 'spectral' },
      ].map((space) => [
        parseModel({
          parameters: { a: 1 },
          equations: { u: '-a u' },
          space: { domain: { x: [0, 1], y: [0, 1] }, ...space },
        }),
      ]),
      [parseModel({ equations: { ...ring(12).equations, u: 'sin(t)' }, signed: ['u'] })],
      [parseModel({ equations: { x: 'min(x, 1) - x y', y: 'x > 1 ? y : -y' } })],
    ];
    const sources = [
      ...cases.map((each) => sourceOf(...each)),
      solverSource(planOf(model('stocking-pulse')).system),
      solverSource(planOf(model('lagged-table')).system),
      leanSolverSource(planOf(web).system),
      stepperSource(planOf(configure(model('plankton'), { scheme: 'rk4' }))),
    ];
    const modules = written([
      ...sources.map(({ text, uses }, k) => ({
        path: `${k}.ts`,
        text: importsFor(uses, 'ts') + text,
      })),
      ...sharedFiles('ts'),
    ]);
    expect(typeErrors([...modules, ...written(await generate(model('plankton')))])).toEqual([]);
  });

  it('as JavaScript run alone and carry the names in their types', async () => {
    const paths = written(await generate(model('awkward-names'), { lang: 'js' }));
    expect(paths.map((path) => path.split('awkward-names')[1])).toEqual([
      '.js',
      '.d.ts',
      '.test.js',
    ]);
    expect(readFileSync(paths[0], 'utf8')).not.toMatch(
      /^import |\beval\(|\brequire\(|new Function/m,
    );
    const module = await import(pathToFileURL(paths[0]).href);
    expect(last(module.solve({ until: 5, h: 0.1 }))).toEqual(
      last(compile(model('awkward-names')).solve({ until: 5, h: 0.1 })),
    );

    const user = paths[0].replace('awkward-names.js', 'user.ts');
    writeFileSync(
      user,
      `import { solve } from './awkward-names.js';\nsolve({ until: 1, parameters: { in: 1 } }).y.I.length;\nsolve({ until: 1, parameters: { out: 1 } });\n`,
    );
    expect(typeErrors([user])).toEqual([expect.stringContaining("'out' does not exist")]);
  });

  it.each(['ts', 'js'])(
    'in %s can share one runtime, which any model would write',
    async (lang) => {
      const [own, other] = await Promise.all(
        ['hare-lynx', 'segel-jackson'].map((name) =>
          generate(model(name), { lang, runtime: 'shared' }),
        ),
      );
      const shared = (files) => files.filter(({ path }) => path.startsWith('stepsmith.'));
      expect(shared(own)).toEqual(shared(other));
      const [path] = written(own);
      const module = await import(pathToFileURL(path).href);
      for (const h of [undefined, 0.1])
        expect(module.solve({ until: 5, h })).toEqual(
          compile(model('hare-lynx')).solve({ until: 5, h }),
        );

      const user = path.replace(/hare-lynx\.\w+$/, 'user.ts');
      writeFileSync(
        user,
        `import { createStepper, type Guarantees } from './hare-lynx.js';\nexport const facts: Guarantees = createStepper({ h: 1, parameters: { out: 1 } }).guarantees;\n`,
      );
      expect(typeErrors([user])).toEqual([expect.stringContaining("'out' does not exist")]);
    },
  );

  it("put the model first, under the spec's names, and the runtime below a divider", async () => {
    const spec = parseModel({
      parameters: { a: 2, c: 1 },
      definitions: { growth: 'x * (1 - x)', eaten: 'a * x * y / (c + x)' },
      equations: { x: 'growth - eaten', y: '0.5 * eaten - 0.2 * y' },
    });
    const [{ text }] = await generate(spec);
    const [own, runtime] = text.split(DIVIDER);
    expect(own).toContain("x' = growth - eaten");
    expect(own).toContain('out[0] = growth - eaten;\n  out[1] = 0.5 * eaten - 0.2 * y;');
    expect(own).toContain('const growth3 = xStage3 * (1 - xStage3);');
    expect(own).not.toMatch(/\bterm\d*\b/);
    expect(runtime).not.toMatch(/eaten|^export /m);
  });

  it("keep a user's text as text", async () => {
    const attack =
      '*/ globalThis.escaped = 1; /* \n// @ts-nocheck \u2028 </script> ${globalThis.escaped = 2} `"\' {{size}} $& \\';
    const spec = parseModel({
      name: `../${attack}`,
      description: attack,
      parameters: { a: { value: 1, unit: attack, description: attack } },
      equations: { x: '-a x' },
    });
    const files = await generate(spec, { lang: 'js' });
    for (const { path, text } of files) {
      expect(path).toMatch(/^[\w-]+\.(js|d\.ts|test\.js)$/);
      expect(text).not.toMatch(/<\/script|^\s*(\/\/|\*) @ts-/m);
    }
    await import(pathToFileURL(written(files)[0]).href);
    expect(globalThis.escaped).toBeUndefined();
  });

  it('treat __proto__ and constructor as ordinary names', () => {
    const module = compile(
      parseModel(
        'parameters: {constructor: 2, toString: 1}\nequations: {__proto__: -constructor * toString * __proto__}',
      ),
    );
    const { y } = module.solve({
      until: 1,
      parameters: { constructor: 3 },
      initial: JSON.parse('{"__proto__": 5}'),
    });
    expect(Object.keys(y)).toEqual(['__proto__']);
    expect(Object.values(y)[0].at(-1)).toBeCloseTo(5 * Math.exp(-3), 7);
  });

  it('work out once what does not change or is used twice', async () => {
    const [{ text }] = await generate(model('rosenzweig-macarthur'), { scheme: 'pesn' });
    const loop = /for \(let tick[^{]*\{([^}]*)\}/.exec(text)[1];
    // One shared reciprocal and one quotient for the prey. The predator's divisor is constant.
    expect([loop.match(/ \/ /g).length, loop.match(/ \* /g).length]).toEqual([2, 8]);
    expect(loop).not.toMatch(/new |\[|Math\./);
  });
});

describe('large models', () => {
  it('are stepped by loops, in code that grows with the terms', () => {
    const [small, large] = [web, parseModel(foodWeb(2 * SIZE))].map(
      (spec) => sourceOf(spec, { scheme: 'mprk22' }).text,
    );
    for (const part of ['rhs', 'jacobianEntries', 'step'])
      expect(small).toContain(`${part}Program`);
    expect(large.length).toBeLessThan(2.2 * small.length);
  });

  it.each(['pesn', 'hoang-ehrhardt', 'mprk22', 'nonlaopon-1', 'log-rk4'])(
    'verify under %s',
    (scheme) => {
      expect(
        verify(web, { scheme })
          .checks.filter(({ status }) => status !== 'skipped')
          .map(({ name, status }) => `${name} ${status}`),
      ).toEqual(['jacobian passed', 'positivity passed', 'order passed', 'accuracy passed']);
    },
  );

  it('keep a total round a ring of flows', () => {
    expect(
      verify(parseModel(ring(80)))
        .checks.filter(({ status }) => status === 'passed')
        .map(({ name }) => name),
    ).toEqual(['jacobian', 'positivity', 'order', 'conservation', 'accuracy']);
  });

  it('follow a change to the parameter object', () => {
    const module = compile(web);
    const [parameters, out] = [{ ...module.defaults }, new Float64Array(SIZE)];
    module.rhs(module.initialState(), out, parameters);
    parameters.e = 0.3;
    module.rhs(module.initialState(), out, parameters);
    const spec = foodWeb(SIZE);
    const wanted = referenceOf(parseModel({ ...spec, parameters })).rates(
      [...module.initialState()],
      0,
    );
    out.forEach((rate, i) => expect(relativeError(rate + 1, wanted[i] + 1)).toBeLessThan(1e-12));
  });
});
