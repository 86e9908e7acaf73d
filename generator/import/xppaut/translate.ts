/** An XPPAUT ODE file as the entries of a spec. A name is spelt as it is where it is declared. */
import { fail, Problems, type Source } from '../../model/diagnostic.js';
import { didYouMean } from '../../model/suggest.js';
import type { FileListener } from '../../spec/data/paths.js';
import { isNumber, number, type Term, TIME, total } from '../term.js';
import { Translation } from '../translation.js';
import { Formulas } from './formulas.js';
import { globalEvent } from './globals.js';
import { statementsOf } from './lines.js';
import { type Declaration, readStatement, refuse, type Statement } from './statements.js';

const ROLES = {
  variable: 'species',
  parameter: 'parameter',
  derived: 'parameter',
  fixed: 'definition',
  function: 'definition',
  aux: 'definition',
} as const;

const DESCRIPTIONS = {
  variable: 'a variable',
  parameter: 'a parameter',
  derived: 'a derived parameter',
  fixed: 'a fixed quantity',
  function: 'a function',
  aux: 'an aux quantity',
  start: 'an initial value',
  table: 'a table',
};

export function translateXppaut(source: Source, onFile?: FileListener): Translation {
  const translation = new Translation('XPPAUT', { source, start: 0, end: 0 });
  translation.description = openingComment(source);
  const problems = new Problems();
  const statements = statementsOf(source).flatMap(
    (line) => problems.attempt(() => readStatement(line)) ?? [],
  );
  const time = problems.attempt(() => applyOptions(statements, translation));
  problems.raise();

  const declarations = statements.filter((statement) => 'formula' in statement);
  const declared = declare(declarations, problems);
  for (const { name, args = [] } of declared.values())
    for (const own of [name, ...args]) translation.reserve(own);
  const formulas = new Formulas(declared, time!, translation, onFile);
  const starts = startsOf(declarations, declared, problems);

  for (const declaration of declarations) {
    const { kind, place, args } = declaration;
    if (kind === 'start' || kind === 'table') continue;
    problems.attempt(() => {
      const name = kind === 'aux' ? auxName(declaration, declared, translation) : declaration.name;
      if (!name) return;
      const formula = formulas.read(declaration.formula, declaration);
      const start =
        kind === 'variable' ? startOf(starts.get(declaration), formulas, translation) : undefined;
      translation.set({ name, role: ROLES[kind], formula, start, args, place });
    });
  }
  translation.events = statements.flatMap((statement) =>
    statement.kind === 'global'
      ? (problems.attempt(() => globalEvent(statement, declared, formulas, translation)) ?? [])
      : [],
  );
  problems.raise();
  addHistories(declarations, formulas, translation);
  if (translation.withRole('species').length === 0) {
    const advice = "add a line such as x'=r*x";
    fail('missing-equations', 'the file has no differential equation', translation.place, advice);
  }
  return translation;
}

/** `x(0)=` gives the past of a variable too. Without that XPPAUT takes it as zero, whatever `init` says. */
function addHistories(
  all: readonly Declaration[],
  formulas: Formulas,
  translation: Translation,
): void {
  const delayed = translation.delayed();
  for (const species of translation.withRole('species').filter(({ name }) => delayed.has(name))) {
    const given = all.findLast(
      ({ isHistory, name }) => isHistory && name.toLowerCase() === species.name.toLowerCase(),
    );
    const history = given ? formulas.read(given.formula, given) : number(0);
    if (history.kind === 'number' && isNumber(species.start!, history.value)) continue;
    translation.set({ ...species, history });
    if (!given)
      translation.notes.add(
        `Before the start "${species.name}" is 0, as it is in XPPAUT without a line ${species.name}(0)=.`,
      );
  }
}

/** The first comment that says more than the file's name. */
function openingComment({ text }: Source): string | undefined {
  return /^(?:\s*#.*)*/
    .exec(text)![0]
    .split('\n')
    .map((line) => line.replace(/^[\s#]+/, '').trim())
    .find((line) => /\p{L}/u.test(line) && !/^\S+\.ode$/i.test(line));
}

/** Most options are about plots and numerics. Gives what `t` means, which `t0` shifts. */
function applyOptions(statements: readonly Statement[], translation: Translation): Term {
  const options = new Map<string, Statement & { kind: 'option' }>();
  for (const statement of statements) {
    if (statement.kind === 'note') translation.notes.add(statement.text);
    if (statement.kind === 'option')
      options.set(statement.name.replace(/^meth.*/, 'meth'), statement);
  }
  const method = options.get('meth');
  if (method && /^d/i.test(method.value))
    refuse('a difference equation ("meth=discrete")', method.place);
  const valueOf = (name: string): number => parseFloat(options.get(name)?.value ?? '');
  const [length, origin] = [valueOf('total'), valueOf('t0')];
  if (length > 0 && length < Infinity) translation.until = length;
  if (options.has('fold'))
    translation.notes.add('Variables that XPPAUT folds onto a circle are left unwrapped.');
  if (valueOf('dt') < 0)
    translation.notes.add(
      'The file runs backward in time, with a negative dt. The spec runs forward.',
    );
  if (!origin || !Number.isFinite(origin)) return TIME;
  translation.notes.add(`The file starts at t0 = ${origin}. The spec counts time from there.`);
  return total([TIME, number(origin)]);
}

/** By name in lower case. An aux quantity may share the name of another, which formulas then mean. */
function declare(all: readonly Declaration[], problems: Problems): Map<string, Declaration> {
  const declared = new Map<string, Declaration>();
  for (const declaration of all.filter(({ kind }) => kind !== 'start' && kind !== 'aux')) {
    const { name, place, args = [] } = declaration;
    const earlier = declared.get(name.toLowerCase());
    if (/^(t|pi)$/i.test(name)) {
      problems.add('invalid-name', `"${name}" is reserved in XPPAUT`, place, 'rename it');
    } else if (earlier) {
      const message = `"${name}" is already ${DESCRIPTIONS[earlier.kind]}`;
      problems.add('duplicate-name', message, place, 'XPPAUT ignores case; rename one of them');
    } else if (new Set(args.map((arg) => arg.toLowerCase())).size < args.length) {
      problems.add('duplicate-name', `"${name}" repeats an argument`, place, 'rename one of them');
    } else declared.set(name.toLowerCase(), declaration);
  }
  for (const aux of all.filter(({ kind }) => kind === 'aux')) {
    const key = aux.name.toLowerCase();
    if (/^(?!t$|pi$)[a-z_]\w*$/.test(key) && !declared.has(key)) declared.set(key, aux);
  }
  problems.raise();
  return declared;
}

/** The last initial value given to each variable. */
function startsOf(
  all: readonly Declaration[],
  declared: ReadonlyMap<string, Declaration>,
  problems: Problems,
): Map<Declaration, Declaration> {
  const starts = new Map<Declaration, Declaration>();
  const variables = all.filter(({ kind }) => kind === 'variable').map(({ name }) => name);
  for (const start of all.filter(({ kind }) => kind === 'start')) {
    const { name, place } = start;
    const variable = declared.get(name.toLowerCase());
    if (variable?.kind === 'variable') starts.set(variable, start);
    else {
      const advice = didYouMean(name, variables) ?? 'give it an equation';
      problems.add('unknown-name', `"${name}" is not a variable`, place, advice);
    }
  }
  return starts;
}

function startOf(start: Declaration | undefined, formulas: Formulas, { notes }: Translation): Term {
  if (!start) return number(0);
  const value = formulas.read(start.formula, start);
  if (value.kind !== 'number')
    notes.add(
      `The initial value of "${start.name}" is a formula, of which XPPAUT reads only a leading number. The spec has it whole.`,
    );
  return value;
}

/** Nothing for `aux x=x`, which only asks for a column that a spec has anyway. */
function auxName(
  aux: Declaration,
  declared: ReadonlyMap<string, Declaration>,
  translation: Translation,
): string | undefined {
  const key = aux.name.toLowerCase();
  if (declared.get(key) === aux) return aux.name;
  if (aux.formula.kind === 'name' && aux.formula.name === key) return undefined;
  const plain = aux.name.replace(/\W+/g, '_').replace(/^(?=\d)/, '_');
  const name = translation.fresh(plain === aux.name ? `${plain}_aux` : plain);
  translation.notes.add(`The aux quantity "${aux.name}" is called "${name}".`);
  return name;
}
