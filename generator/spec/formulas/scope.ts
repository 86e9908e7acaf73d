/** The names of a spec. A definition is read once, and is one shared node in every formula that uses it. */
import { TIME_NAME } from '../../algebra/expression.js';
import { leaf, type Syntax } from '../../algebra/mathjs.js';
import { Allowance, checkDepth, checkFormula } from './bounds.js';
import { builtinFunction, FUNCTION_NAMES, leafName, TIME_LEAF, toExpression } from './builtins.js';
import { fail, halt, type Place, SpecError } from '../../model/diagnostic.js';
import type { Text } from '../text/document.js';
import { readFormula } from './formula.js';
import type { Names } from './resolve.js';
import { Indices, labelOf } from '../indices/indices.js';
import { pastSource, tableSource } from '../../algebra/signal.js';
import { type Formula, nextName } from '../../model/model.js';
import { LIMITS } from '../../model/limits.js';
import { NOISE_NAME } from '../../model/space.js';
import { didYouMean, runTogether } from '../../model/suggest.js';

export type Declaration = { readonly place: Place } & (
  | { readonly role: 'species' | 'parameter' | 'coordinate' | 'table' }
  | { readonly role: 'definition'; readonly args: readonly string[]; readonly body: Text }
);

export interface Extras {
  /** Names that hide the spec's own in this formula, and the symbols that they stand for. */
  readonly locals?: ReadonlyMap<string, string>;
  /** Whether `next(x)` may be used. */
  readonly next?: boolean;
}

const BUILTIN_VALUES = new Map([
  ['t', TIME_LEAF],
  ['pi', 'pi'],
  ['π', 'pi'],
  ['e', 'e'],
]);
const signal = (source: string, time: Syntax): Syntax => ({
  kind: 'apply',
  name: 'signal',
  args: [leaf(leafName(source)), time],
});
const argumentLeaf = (index: number): string => `argument${index}`;

export class Scope {
  private readonly bodies = new Map<string, Syntax | SpecError>();
  private readonly definitionNames = new Map<Syntax, string>();
  private readonly reading: string[] = [];

  readonly allowance = new Allowance();

  constructor(
    readonly declarations: ReadonlyMap<string, Declaration>,
    private readonly indices: Indices = new Indices(),
  ) {}

  read(text: Text, extras: Extras = {}): Formula {
    const locals = new Map([...(extras.locals ?? [])].map(([name, as]) => [name, leafName(as)]));
    return this.formula(this.parse(text, locals, extras.next ?? false), text.place);
  }

  /** `own` is the name of the definition that it is, if it is one. */
  formula(syntax: Syntax, place: Place, own?: string): Formula {
    const value = toExpression(checkDepth(syntax, place), (e) => this.allowance.spendOn(e, place));
    const named = rewritten(syntax, (part) => {
      const name = this.definitionNames.get(part);
      return name === undefined || name === own ? undefined : leaf(leafName(name));
    });
    const formula = { value, written: toExpression(named), syntax, place };
    checkFormula(formula, {
      has: (name) => name === TIME_NAME || this.declarations.get(name)?.role === 'species',
    });
    return formula;
  }

  /** Checks a definition, and gives its formula unless it is a function. */
  definition(name: string): Formula | undefined {
    const declaration = this.declarations.get(name) as Declaration & { role: 'definition' };
    const body = this.body(name, declaration.place);
    return declaration.args.length === 0
      ? this.formula(body, declaration.body.place, name)
      : undefined;
  }

  private parse(text: Text, locals: ReadonlyMap<string, string>, next: boolean): Syntax {
    const isDeclared = (name: string): boolean => locals.has(name) || this.declarations.has(name);
    const names: Names = {
      indices: this.indices,
      isDeclared,
      isStrange: (name) => !isDeclared(name) && this.isStrange(name, locals),
      timedRole: (name) => (locals.has(name) ? undefined : this.timedRole(name)),
      isFunction: (name) =>
        isDeclared(name)
          ? !locals.has(name) && this.arity(name) > 0
          : builtinFunction(name) !== undefined || (next && name === 'next') || name === 'noise',
      value: (name, place) =>
        locals.has(name) ? leaf(locals.get(name)!) : this.value(name, place, locals),
      apply: (name, args, place) => this.apply(name, args, place),
      valueAt: (name, time, place) => {
        this.value(name, place, locals);
        return signal(
          this.timedRole(name) === 'table' ? tableSource(name) : pastSource(name),
          time,
        );
      },
      onTerm: (place) => this.allowance.spend(1, place),
    };
    try {
      return checkDepth(readFormula(text, names), text.place);
    } catch (error) {
      // A long chain of definitions, powers or conditions recurses once for each link.
      if (!(error instanceof RangeError) || this.reading.length > 0) throw error;
      fail('limit', 'the formula is nested too deeply', text.place, 'simplify it');
    }
  }

  private timedRole(name: string): 'species' | 'table' | undefined {
    const first = this.indices.shapes.get(name)?.map((index) => labelOf(index, 1)) ?? [];
    const role = this.declarations.get([name, ...first].join('_'))?.role;
    return role === 'species' || role === 'table' ? role : undefined;
  }

  private isStrange(name: string, locals: ReadonlyMap<string, string>): boolean {
    if (BUILTIN_VALUES.has(name) || this.indices.byName.has(name)) return false;
    const known = [...locals.keys(), ...this.declarations.keys()];
    return !runTogether(name, known) && !didYouMean(name, known);
  }

  private arity(name: string): number {
    const declaration = this.declarations.get(name);
    return declaration?.role === 'definition' ? declaration.args.length : 0;
  }

  private value(name: string, place: Place, locals: ReadonlyMap<string, string>): Syntax {
    const declaration = this.declarations.get(name);
    if (declaration?.role === 'table') return signal(tableSource(name), leaf(TIME_LEAF));
    if (declaration)
      return declaration.role === 'definition' ? this.body(name, place) : leaf(leafName(name));
    const builtin = BUILTIN_VALUES.get(name);
    if (builtin) return leaf(builtin);
    const known = [...locals.keys(), ...this.declarations.keys()];
    const array = [...this.indices.shapes.keys()].find((each) => name.startsWith(`${each}_`));
    if (array)
      fail(
        'unknown-name',
        `no line gives "${name}" a value`,
        place,
        `add one for all of "${array}", as in ${array}[i]`,
      );
    const parts = runTogether(name, known);
    const advice = parts
      ? `write ${parts.join(' * ')} for a product`
      : (didYouMean(name, [...known, ...this.indices.shapes.keys(), ...FUNCTION_NAMES]) ??
        'declare it under parameters or definitions');
    fail('unknown-name', `"${name}" is not a species, parameter or definition`, place, advice);
  }

  private apply(name: string, args: readonly Syntax[], place: Place): Syntax {
    if (name === 'noise' && !this.declarations.has(name)) {
      if (args.length > 0)
        fail('wrong-arguments', '"noise" takes no arguments', place, 'write 0.1 * noise()');
      return leaf(leafName(NOISE_NAME));
    }
    const builtin = this.declarations.has(name) ? undefined : builtinFunction(name);
    const count = this.arity(name) || 1;
    const [least, most] = builtin?.arity ?? [count, count];
    if (args.length < least || args.length > most) {
      const wanted =
        least === most ? least : most === Infinity ? `${least} or more` : `${least} or ${most}`;
      fail(
        'wrong-arguments',
        `"${name}" takes ${wanted} argument${most === 1 ? '' : 's'}, not ${args.length}`,
        place,
        'separate arguments with commas, and write decimals with a point',
      );
    }
    if (builtin) return { kind: 'apply', name: builtin.name, args };
    if (this.declarations.has(name)) {
      const body = this.body(name, place);
      const applied = rewritten(body, (part) => {
        this.allowance.spend(1, place);
        return this.definitionNames.has(part)
          ? part
          : args.find((_, i) => argumentLeaf(i) === part.name);
      });
      return checkDepth(applied, place);
    }
    const species = [...this.declarations].find(
      ([other, { role }]) => role === 'species' && leafName(other) === args[0]!.name,
    );
    if (!species)
      fail('wrong-arguments', '"next" takes the name of a species', place, 'write next(x)');
    return leaf(leafName(nextName(species[0])));
  }

  private body(name: string, usedAt: Place): Syntax {
    if (this.reading.includes(name)) {
      const cycle = [...this.reading.slice(this.reading.indexOf(name)), name].join(' → ');
      fail(
        'circular-definition',
        `"${name}" is defined in terms of itself: ${cycle}`,
        usedAt,
        'break the circle',
      );
    }
    if (this.reading.length > 4 * LIMITS.nesting) {
      halt(
        'limit',
        `definitions may be nested ${4 * LIMITS.nesting} deep`,
        usedAt,
        'merge some of them',
      );
    }
    if (!this.bodies.has(name)) {
      const { args, body } = this.declarations.get(name) as Declaration & { role: 'definition' };
      this.reading.push(name);
      try {
        const syntax = this.parse(
          body,
          new Map(args.map((arg, i) => [arg, argumentLeaf(i)])),
          false,
        );
        this.bodies.set(name, syntax);
        if (args.length === 0 && !this.definitionNames.has(syntax))
          this.definitionNames.set(syntax, name);
      } catch (error) {
        if (error instanceof SpecError) this.bodies.set(name, error);
        else if (error instanceof RangeError && this.reading.length === 1)
          fail('limit', 'the definition is nested too deeply', body.place, 'simplify it');
        else throw error;
      } finally {
        this.reading.pop();
      }
    }
    const found = this.bodies.get(name)!;
    if (found instanceof SpecError) throw found;
    return found;
  }
}

/** `syntax` with each part that `replacement` gives another for. What is shared stays shared. */
function rewritten(syntax: Syntax, replacement: (part: Syntax) => Syntax | undefined): Syntax {
  const results = new Map<Syntax, Syntax>();
  const visit = (part: Syntax): Syntax => {
    let result = results.get(part) ?? replacement(part);
    if (!result && part.kind === 'apply') {
      const args = part.args.map(visit);
      if (args.some((arg, i) => arg !== part.args[i])) result = { ...part, args };
    }
    results.set(part, (result ??= part));
    return result;
  };
  return visit(syntax);
}
