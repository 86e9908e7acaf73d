/** GSL's rk8pd and CVODE, each compiled at -O2 with the model's rates and its analytic Jacobian. */
import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { type Expr, TIME_NAME, ZERO } from '../../generator/algebra/expression.js';
import { deriveSystem, type System } from '../../generator/analysis/system.js';
import { type Code, codeOf } from '../../generator/emit/code/code.js';
import { lower } from '../../generator/emit/lower/lower.js';
import { SCRATCH } from '../timing.js';
import { type Contender, modelOf, type Task } from './equal-error.js';

const LIBRARIES = {
  gsl: { debian: 'libgsl-dev', flags: '-DWITH_GSL -lgsl -lgslcblas' },
  cvode: {
    debian: 'libsundials-dev',
    flags: '-I/usr/include/suitesparse -lsundials_cvode -lsundials_sunlinsolklu',
  },
};

/** The absolute tolerance as a share of the relative one. Each is tried, and the quickest counts. */
const ABSOLUTE_SHARES = [1, 1e-3, 1e-6];

const ROUND_SECONDS = 0.01;

function inC(code: Code): string {
  switch (code.kind) {
    case 'number':
      return code.value.toExponential();
    case 'local':
      return code.name;
    case 'negative':
    case 'not':
      return `(${code.kind === 'not' ? '!' : '-'}${inC(code.operand)})`;
    case 'choice':
      return `(${inC(code.test)} ? ${inC(code.yes)} : ${inC(code.no)})`;
    case 'call':
      return `${code.name.replace(/^(min|max|abs)$/, 'f$1')}(${code.args.map(inC).join(', ')})`;
    case 'binary': {
      const operator = code.operator.replace('and', '&&').replace('or', '||');
      return `(${inC(code.left)} ${operator} ${inC(code.right)})`;
    }
  }
}

function functionInC({ model, names }: System, name: string, formulas: readonly Expr[]): string {
  const varying = new Set([...names, TIME_NAME]);
  const { setup, body, outputs } = lower([], formulas, { varying, hoists: true });
  const locals = [...setup, ...body];
  const identifiers = new Map([
    [TIME_NAME, 't'],
    ...names.map((each, i) => [each, `y[${i}]`] as const),
    ...model.parameters.map((each) => [each.name, `(${each.value.toExponential()})`] as const),
    ...locals.map((each, k) => [each.name, `v${k}`] as const),
  ]);
  const text = (e: Expr): string => inC(codeOf(e, (each) => identifiers.get(each)!));
  return [
    `static void ${name}(double t, const double *restrict y, double *restrict out) {`,
    ...locals.map(({ value }, k) => `  const double v${k} = ${text(value)};`),
    ...outputs.map((value, k) => `  out[${k}] = ${text(value)};`),
    '}',
  ].join('\n');
}

function headerOf({ spec, until }: Task): string {
  const model = modelOf(spec);
  const system = deriveSystem(model);
  const { names, jacobian } = system;
  const columns = names.map((_, j) =>
    [...names.keys()].filter((i) => i === j || jacobian[i]![j] !== ZERO),
  );
  const starts = [0, ...columns.map((_, j) => columns.slice(0, j + 1).flat().length)];
  const entries = columns.flatMap((rows, j) => rows.map((i) => jacobian[i]![j]!));
  return [
    `#define SIZE ${names.length}`,
    `#define ENTRIES ${entries.length}`,
    `#define UNTIL ${until.toExponential()}`,
    `static const double START[] = {${model.species.map(({ initial }) => initial).join()}};`,
    `static const int COLUMN_STARTS[] = {${starts.join()}};`,
    `static const int ROWS[] = {${columns.flat().join()}};`,
    functionInC(system, 'rates', system.rates),
    functionInC(system, 'jacobian', entries),
  ].join('\n');
}

const missing = new Set<string>();

function built(library: keyof typeof LIBRARIES, task: Task): string | undefined {
  const folder = `${SCRATCH}/native`;
  const { debian, flags } = LIBRARIES[library];
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}/model.h`, headerOf(task));
  const program = `${folder}/${library}`;
  const source = 'bench/solvers/native.c';
  const args = ['-O2', '-I', folder, '-o', program, source, ...flags.split(' '), '-lm'];
  if (spawnSync('cc', args).status === 0) return program;
  if (!missing.has(library))
    console.log(`Skipping ${library.toUpperCase()}: it needs a C compiler and ${debian}.`);
  missing.add(library);
  return undefined;
}

/** `method` is `rk8pd`, or CVODE's linear solver. There are none where the library is absent. */
export function nativeContenders(method: 'rk8pd' | 'dense' | 'klu', task: Task): Contender[] {
  const program = built(method === 'rk8pd' ? 'gsl' : 'cvode', task);
  if (program === undefined) return [];
  return (task.isRelative ? ABSOLUTE_SHARES : [1]).map((share) => {
    const call = (tolerance: number, seconds: number): Float64Array => {
      const args = [method, tolerance, share * tolerance, task.rows, seconds].map(String);
      const { status, stdout } = spawnSync(program, args, { maxBuffer: 1e8 });
      if (status !== 0) throw new Error(`${method} failed`);
      return new Float64Array(new Uint8Array(stdout).buffer);
    };
    return {
      rows: (tolerance) => call(tolerance, 0).subarray(1),
      timed: (tolerance) => ({ seconds: call(tolerance, ROUND_SECONDS)[0]! }),
    };
  });
}
