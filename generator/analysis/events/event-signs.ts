/** Proofs that an event leaves each population non-negative, and the state inside the model's region. */
import { Budget } from '../../algebra/budget.js';
import { evaluate } from '../../algebra/evaluate.js';
import {
  call,
  type Expr,
  minus,
  reciprocal,
  scale,
  symbol,
  TIME_NAME,
} from '../../algebra/expression.js';
import { tidy } from '../../algebra/polynomials/ring.js';
import { print } from '../../algebra/print.js';
import type { Signs } from '../../algebra/sign.js';
import { mentions, rewriteParts, subexpressions, substitute } from '../../algebra/traverse.js';
import { fail, type Place } from '../../model/diagnostic.js';
import type { Model } from '../../model/model.js';
import type { ModelEvent } from '../../model/timeline.js';
import { holdsNow, type Orthant } from '../domain.js';
import { edgeText } from '../positivity/region.js';
import { proveNonNegative } from '../positivity/region-proof.js';
import {
  isClearlyNegative,
  pointText,
  trialPoints,
  withFreeSignals,
} from '../positivity/trial-points.js';
import { coordinateNames } from '../space.js';
import { conditionOf, isSmooth } from './conditions.js';
import { changedBy, isStale } from './jumps.js';

export interface EventProof {
  /** Formulas in the parameters that it takes as non-negative. */
  readonly conditions: readonly Expr[];
  /** What held at every point sampled, but is not proved. */
  readonly doubts: readonly string[];
}

/** Conditions, `min` and `max` are split into cases this deep, and one proof may look at so many terms. */
const EFFORT = { cases: 4, terms: 20_000 };

/** What is known where an event is worked out: formulas that are non-negative, and perhaps one that is zero. */
interface Known {
  readonly facts: readonly Expr[];
  readonly edge?: Expr;
}

/** The ways in which a condition may hold or, if it is `denied`, fail. */
function casesOf(test: Expr, denied: boolean = false): Known[] {
  const [a, b] = test.kind === 'call' ? test.args : [];
  const name = test.kind === 'call' ? test.name : '';
  if (name === 'not') return casesOf(a!, !denied);
  if (/^[<>]/.test(name))
    return [{ facts: [name.startsWith('>') !== denied ? minus(a!, b!) : minus(b!, a!)] }];
  if (name === (denied ? '!=' : '==')) return [{ facts: [], edge: minus(a!, b!) }];
  if (name !== 'and' && name !== 'or') return [{ facts: [] }];
  const [left, right] = [casesOf(a!, denied), casesOf(b!, denied)];
  const cases =
    (name === 'and') === denied
      ? [...left, ...right]
      : left.flatMap((one) => right.map((other) => both(one, other)));
  return cases.length > 2 ** EFFORT.cases ? [{ facts: [] }] : cases;
}

const both = (a: Known, b: Known): Known => ({
  facts: [...a.facts, ...b.facts],
  edge: a.edge ?? b.edge,
});

function all(proofs: readonly (() => Expr[] | undefined)[]): Expr[] | undefined {
  const conditions: Expr[] = [];
  for (const prove of proofs) {
    const found = prove();
    if (!found) return undefined;
    conditions.push(...found);
  }
  return conditions;
}

export class EventProver {
  private readonly varying: ReadonlySet<string>;
  private readonly signs: Signs;
  private readonly states: ReadonlySet<string>;
  private readonly unsigned: ReadonlySet<string>;

  constructor(
    private readonly model: Model,
    { signs, states }: Orthant,
    private readonly region: readonly Expr[],
  ) {
    this.signs = signs;
    this.states = states;
    this.varying = new Set([...states, TIME_NAME, ...coordinateNames(model)]);
    this.unsigned = new Set(model.species.flatMap(({ name, signed }) => (signed ? [] : name)));
  }

  /** For the new value of one species. */
  ofValue(event: ModelEvent, { name, value, place }: ModelEvent['set'][number]): EventProof {
    const conditions = this.unsigned.has(name) ? this.prove(event, value, name) : [];
    if (conditions) return { conditions, doubts: [] };
    const advice = `take a share of ${name}, write max(..., 0), or give the event a condition that leaves enough`;
    this.refute(event, value, place, advice, (point, found) => {
      const formula = value.size < 30 && value.kind !== 'number' ? `${print(value)} = ` : '';
      return `this event can make "${name}" negative: ${point}it sets it to ${formula}${found}`;
    });
    return { conditions: [], doubts: [`"${event.name}" leaves "${name}" non-negative`] };
  }

  ofRegion(event: ModelEvent): EventProof[] {
    const after = new Map(event.set.map(({ name, value }) => [name, value]));
    const changed = changedBy([event], this.model);
    return this.region
      .filter((slack) => mentions(slack, changed))
      .map((slack) => {
        const [goal, edge] = [substitute(slack, after), edgeText(slack, this.states)];
        const isKnown =
          !isStale(event, this.model) &&
          !mentions(slack, { has: (name) => changed.has(name) && !after.has(name) });
        const conditions = isKnown ? this.prove(event, goal) : undefined;
        if (conditions) return { conditions, doubts: [] };
        this.refute(
          event,
          goal,
          event.place,
          'keep the state inside that region',
          (point) =>
            `this model is positive only where ${edge}, and ${point}this event leads out of that`,
        );
        return { conditions: [], doubts: [`"${event.name}" keeps ${edge}`] };
      });
  }

  /** The condition, if it holds when the values are worked out. */
  private conditionAt({ trigger }: ModelEvent): Expr | undefined {
    const isAlone = this.model.events.length === 1 && !trigger?.after;
    return trigger && (trigger.isEager || !trigger.persistent || isAlone)
      ? conditionOf(trigger)
      : undefined;
  }

  /** A lone inequality that nothing can jump across turns true where its two sides are equal. */
  private edgeAt(event: ModelEvent, cases: readonly Known[]): Expr | undefined {
    const { trigger } = event;
    const test = this.conditionAt(event);
    if (
      test?.kind !== 'call' ||
      !/^[<>]/.test(test.name) ||
      trigger!.initially ||
      !trigger!.isEager
    )
      return undefined;
    const gap = cases[0]!.facts[0]!;
    const others = this.model.events.filter((other) => other !== event || trigger!.after);
    return isSmooth(gap) && !mentions(gap, changedBy(others, this.model)) ? gap : undefined;
  }

  private prove(event: ModelEvent, goal: Expr, own?: string): Expr[] | undefined {
    if (this.signs.isNonNegative(goal)) return [];
    const test = this.conditionAt(event);
    const cases = test ? casesOf(test) : [{ facts: [] }];
    const common = { facts: this.region, edge: this.edgeAt(event, cases) };
    return all(
      cases.map((known) => () => this.byCases(goal, both(known, common), EFFORT.cases, own)),
    );
  }

  private byCases(goal: Expr, known: Known, depth: number, own?: string): Expr[] | undefined {
    const proof = this.directly(goal, known, own);
    const fork = subexpressions([goal]).findLast(
      (e) => e.kind === 'call' && ['if', 'min', 'max'].includes(e.name),
    );
    if (proof || depth === 0 || fork?.kind !== 'call') return proof;
    const [a, b, c] = fork.args as [Expr, Expr, Expr];
    const [test, yes, no] =
      fork.name === 'if' ? [a, b, c] : [call(fork.name === 'min' ? '<' : '>', a, b), a, b];
    return all(
      [yes, no].flatMap((branch, k) =>
        casesOf(test, k === 1).map(
          (more) => () =>
            this.byCases(
              rewriteParts(goal, [fork], () => branch),
              both(known, more),
              depth - 1,
              own,
            ),
        ),
      ),
    );
  }

  private directly(goal: Expr, { facts, edge }: Known, own?: string): Expr[] | undefined {
    const { varying, model } = this;
    const signs = this.signs.assuming(facts);
    const forms = [
      goal,
      ...(own ? [scale(reciprocal(symbol(own)), goal)] : []),
      tidy(goal, { growth: Infinity }),
    ];
    if (forms.some((form) => signs.isNonNegative(form))) return [];
    const mayAssume = (condition: Expr): boolean => holdsNow(condition, model);
    const budget = new Budget(EFFORT.terms);
    const proof = proveNonNegative(goal, {
      signs,
      varying,
      slacks: facts,
      edge,
      mayAssume,
      budget,
    });
    const bound = forms
      .map((form) => signs.lowerBound(form, varying))
      .find((each) => each && mayAssume(each));
    return proof ?? (bound && [bound]);
  }

  private refute(
    event: ModelEvent,
    goal: Expr,
    place: Place,
    advice: string,
    message: (point: string, value: number) => string,
  ): void {
    const test = this.conditionAt(event);
    const { free, points } = trialPoints(this.model, [
      goal,
      ...(test ? [test] : []),
      ...this.region,
    ]);
    const [plain, holds] = [withFreeSignals(goal), test && withFreeSignals(test)];
    for (const values of points) {
      if (holds && !evaluate(holds, values)) continue;
      if (
        !isClearlyNegative(plain, values) ||
        this.region.some((slack) => evaluate(slack, values) < 0)
      )
        continue;
      const point = free.length > 0 ? `at ${pointText(free, values)} ` : '';
      fail(
        'not-positive',
        message(point, Number(evaluate(plain, values).toPrecision(6))),
        place,
        advice,
      );
    }
  }
}
