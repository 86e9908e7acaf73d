/** Links as terms of the species' rates, in the same syntax that typing them out would give. */
import { same } from '../../algebra/expression.js';
import { leaf, type Syntax } from '../../algebra/mathjs.js';
import { leafName, toExpression } from '../formulas/builtins.js';
import type { Problems } from '../../model/diagnostic.js';
import { looseText } from '../text/document.js';
import { readFormula } from '../formulas/formula.js';
import type { Link } from './links.js';
import type { Scope } from '../formulas/scope.js';

export interface Term {
  readonly effect: 'add' | 'subtract';
  readonly syntax: Syntax;
}

type Bindings = ReadonlyMap<string, Syntax>;

const apply = (name: string, ...args: Syntax[]): Syntax => ({ kind: 'apply', name, args });

const templates = new Map<string, Syntax>();

/** A law is parsed apart from the spec, so a parameter named `log` or `N` cannot change it. */
function fill(formula: string, bindings: Bindings): Syntax {
  if (!templates.has(formula)) {
    templates.set(
      formula,
      readFormula(looseText(formula, '<law>'), {
        isDeclared: () => false,
        timedRole: () => undefined,
        isFunction: (name) => name === 'exp' || name === 'log',
        value: leaf,
        apply: (name, args) => apply(name, ...args),
      }),
    );
  }
  const bind = (syntax: Syntax): Syntax =>
    syntax.kind === 'leaf'
      ? (bindings.get(syntax.name) ?? syntax)
      : apply(syntax.name, ...syntax.args.map(bind));
  return bind(templates.get(formula)!);
}

interface Bound {
  readonly link: Link;
  readonly bindings: Bindings;
  readonly busy?: Syntax;
  readonly crowding: Syntax;
}

function bindLink(link: Link, scope: Scope, problems: Problems): Bound {
  const bindings = new Map([['N', leaf(leafName(link.N.name))]]);
  if (link.P) bindings.set('P', leaf(leafName(link.P.name)));
  for (const [key, text] of link.quantities)
    bindings.set(key, problems.attempt(() => scope.read(text).syntax) ?? leaf('1'));
  const { busy, crowding = '1' } = link.law;
  return {
    link,
    bindings,
    busy: busy === undefined ? undefined : fill(busy, bindings),
    crowding: fill(crowding, bindings),
  };
}

/** A predator's handling time over its whole diet, multiplied through by `crowding`. */
function busyWith(diet: readonly Bound[], crowding: Syntax): Syntax {
  return diet
    .map((prey) =>
      same(toExpression(prey.crowding), toExpression(crowding))
        ? prey.busy!
        : apply('divide', apply('multiply', prey.busy!, crowding), prey.crowding),
    )
    .reduce((total, part) => apply('add', total, part));
}

/** The terms of each species that a link acts on. */
export function expand(
  links: readonly Link[],
  scope: Scope,
  problems: Problems,
): Map<string, Term[]> {
  const bound = links.map((link) => bindLink(link, scope, problems));
  const diets = new Map<string, Bound[]>();
  for (const each of bound) if (each.busy) append(diets, each.link.P!.name, each);

  const terms = new Map<string, Term[]>();
  for (const { link, bindings, busy, crowding } of bound) {
    const { kind, law, N, P, place } = link;
    const diet = busy ? diets.get(P!.name)! : [];
    scope.allowance.spend(4 * diet.length, place);
    const flow = fill(
      (diet.length === 1 && law.alone) || law.formula,
      busy ? new Map([...bindings, ['busy', busyWith(diet, crowding)]]) : bindings,
    );
    append(terms, N.name, { effect: kind.effect, syntax: flow });
    if (kind.feeds) {
      const gain = apply('multiply', bindings.get('efficiency')!, flow);
      append(terms, P!.name, { effect: 'add', syntax: gain });
    }
  }
  return terms;
}

function append<T>(lists: Map<string, T[]>, key: string, item: T): void {
  if (!lists.get(key)?.push(item)) lists.set(key, [item]);
}

/** A species' own equation, if it has one, with its terms. */
export function withTerms(own: Syntax | undefined, terms: readonly Term[]): Syntax {
  return terms.reduce(
    (total, { effect, syntax }) => apply(effect, total, syntax),
    own ?? leaf('0'),
  );
}
