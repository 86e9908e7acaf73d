/** The page's scripts: the plotting library, and our browser code joined with the generated modules. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, posix } from 'node:path';
import type * as TsMorph from 'ts-morph';
import type { PageData } from '../../templates/page/data.js';
import { toJavaScript } from '../emit/javascript.js';
import { tsMorph } from '../emit/link.js';
import { moduleSource } from '../emit/render.js';
import { readPackageFile } from '../package.js';
import { stepCost } from '../schemes/auto.js';
import type { Expr } from '../algebra/expression.js';
import { edgeOf } from '../analysis/positivity/region.js';
import type { Plan } from '../schemes/plan.js';

const PLOT = '@observablehq/plot';
const ENTRY = 'page/browser/main.js';

/** Neither of these may stand in a script element. In a string or a pattern `\x3c` means the same. */
const inert = (script: string): string => script.replace(/<(?=\/script|!--)/gi, '\\x3c');

/** The parts of D3 that Plot calls for the page's marks, each after those that it needs. */
const D3_PARTS =
  'array axis color format geo interpolate path time time-format scale scale-chromatic selection shape';

/** D3 and Plot, as their packages build them for a script tag. */
export function libraryScripts(): string[] {
  const plot = createRequire(import.meta.url).resolve(PLOT);
  const d3 = createRequire(createRequire(plot).resolve('d3'));
  const built = (entry: string, file: string): string =>
    readFileSync(join(dirname(entry), '..', 'dist', file), 'utf8');
  const parts = D3_PARTS.split(' ').map((part) =>
    built(d3.resolve(`d3-${part}`), `d3-${part}.min.js`),
  );
  return [parts.join(';\n'), built(plot, 'plot.umd.min.js')].map(inert);
}

/** The body of a function of `exports` and `require`, without comments or indentation. */
function commonJs(source: string): string {
  const { ts } = tsMorph();
  const compilerOptions = {
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.CommonJS,
    newLine: ts.NewLineKind.LineFeed,
    removeComments: true,
    esModuleInterop: false,
  };
  return ts.transpileModule(source, { compilerOptions }).outputText.replace(/^ +/gm, '');
}

let bundled: string | undefined;

/** Every file under templates/ that the entry imports, and a `require` that finds them. */
function browserCode(): string {
  const bodies = new Map([[PLOT, 'Object.assign(exports, Plot);']]);
  const include = (path: string): void => {
    if (bodies.has(path)) return;
    bodies.set(path, '');
    const body = commonJs(readPackageFile('templates', path.replace(/\.js$/, '.ts')));
    const linked = body.replace(/require\("(\.[^"]+)"\)/g, (_, relative: string) => {
      const target = posix.join(posix.dirname(path), relative);
      include(target);
      return `require("${target}")`;
    });
    bodies.set(path, linked);
  };
  include(ENTRY);
  const files = [...bodies].map(([path, body]) => `"${path}": (exports) => {\n${body}},`);
  return [
    `const files = {\n${files.join('\n')}\n};`,
    'const loaded = {};',
    'function require(path) {',
    '  if (!loaded[path]) files[path]((loaded[path] = {}));',
    '  return loaded[path];',
    '}',
  ].join('\n');
}

/** The top-level declarations that `wanted` ones mention, directly or not. */
function reachable(source: string, wanted: readonly string[]): string {
  const { ts } = tsMorph();
  const file = ts.createSourceFile('module.ts', source, ts.ScriptTarget.ES2022);
  const declarations = file.statements.map((statement) => {
    const named = ts.isVariableStatement(statement)
      ? statement.declarationList.declarations
      : [statement as { name?: TsMorph.ts.Node }];
    const names = named.flatMap(({ name }) => (name && ts.isIdentifier(name) ? name.text : []));
    return { names, statement };
  });
  const kept = new Set<TsMorph.ts.Node>();
  const keep = (statement: TsMorph.ts.Node): void => {
    if (kept.has(statement)) return;
    kept.add(statement);
    visit(statement);
  };
  const seen = new Set<string>();
  const visit = (node: TsMorph.ts.Node): void => {
    if (!ts.isIdentifier(node)) return node.forEachChild(visit);
    if (seen.has(node.text)) return;
    seen.add(node.text);
    for (const { names, statement } of declarations) if (names.includes(node.text)) keep(statement);
  };
  for (const { names, statement } of declarations)
    if (names.length === 0 || names.some((name) => wanted.includes(name))) keep(statement);
  return file.statements.flatMap((each) => (kept.has(each) ? each.getText(file) : [])).join('\n');
}

/** What the page calls in each module, as templates/page/data.ts has it. The rest is cut away. */
const CALLED = {
  own: ['rhs', 'jacobian', 'resolveParameters', 'initialState', 'createStepper', 'stream'],
  baseline: ['createStepper'],
  field: ['createStepper', 'initialState', 'diffusion'],
};

function moduleOf(plan: Plan, wanted: readonly string[]): string {
  const body = commonJs(reachable(moduleSource(plan), wanted));
  return `((exports) => {\n${body}return exports;\n})({})`;
}

/** A finite element has no step program. Its cost is that of a few Newton iterations. */
function costOf({ program, method: { elements }, system }: Plan): number {
  if (!elements) return Math.max(1, stepCost(program));
  const slopes = stepCost({ assignments: [], next: [...system.rates, ...system.jacobian.flat()] });
  return 5 * ((elements.degree + 1) * (slopes + 20) + (elements.degree * system.names.length) ** 3);
}

/** `methods` step one cell, the chosen scheme first. `field` steps a spatial model's whole grid. */
export function pageScript(data: PageData, methods: readonly Plan[], field?: Plan): string {
  const entries = methods.map((plan, m) => {
    const isWhole = plan.method.elements?.wholeInterval ?? false;
    const facts = JSON.stringify({ name: plan.scheme.name, cost: costOf(plan), isWhole });
    return `{ ...${facts}, module: ${moduleOf(plan, m > 0 ? CALLED.baseline : CALLED.own)} }`;
  });
  const parameter = (name: string): string => `parameters[${JSON.stringify(name)}]`;
  const matrix = (rows: readonly (readonly Expr[])[]): string =>
    `(parameters) => [${rows.map((row) => `[${row.map((e) => toJavaScript(e, parameter)).join(', ')}]`).join(', ')}]`;
  const { totals, region, names } = methods[0]!.system;
  return inert(
    [
      '(() => {',
      '"use strict";',
      (bundled ??= browserCode()),
      `require("${ENTRY}").start({`,
      `...${JSON.stringify(data)},`,
      `totals: ${matrix(totals)},`,
      `edges: ${matrix(region.map((slack) => edgeOf(slack, names)))},`,
      `methods: [${entries.join(',\n')}],`,
      ...(field ? [`field: ${moduleOf(field, CALLED.field)},`] : []),
      '});',
      '})();',
    ].join('\n'),
  );
}
