/** MathML as terms, and the model's function definitions. */
import { fail, type Place } from '../../model/diagnostic.js';
import { LIMITS } from '../../model/limits.js';
import { builtin, named, number, type Term, TIME } from '../term.js';
import type { Translation } from '../translation.js';
import { DELAY } from './delays.js';
import { OPERATORS } from './operators.js';
import { finiteNumber, identifier, nonFinite, valueIn } from './values.js';
import { childOf, type Element, textOf } from './xml.js';

/** What an identifier means where a formula stands. */
export type Lookup = (id: string, place: Place) => Term;

/** The value that SBML level 3 fixes, whatever has been measured since. */
const AVOGADRO = 6.02214179e23;

const CONSTANTS = new Map([
  ['true', number(1)],
  ['false', number(0)],
  ['pi', builtin('pi')],
  ['exponentiale', builtin('exp', number(1))],
]);

const symbolOf = (csymbol: Element): string | undefined =>
  /^https?:\/\/www\.sbml\.org\/sbml\/symbols\/(.+)$/.exec(
    textOf(csymbol, 'definitionURL') ?? '',
  )?.[1];

/** Level 2 has no `rateOf`, so tools write a function with this annotation and a body of NaN. */
function standsForRate(definition: Element | undefined): boolean {
  const symbols = childOf(childOf(definition, 'annotation'), 'symbols');
  return /\/wiki\/Derivative$/.test((symbols && textOf(symbols, 'definition')) ?? '');
}

function malformed(element: Element, expected: string): never {
  fail('syntax', `<${element.name}> must hold ${expected}`, element.place, 'check the MathML');
}

function only(element: Element): Element {
  return element.children.length === 1 ? element.children[0]! : malformed(element, 'one formula');
}

function unwrapped(element: Element): Element {
  if (element.name !== 'semantics') return element;
  return unwrapped(element.children[0] ?? malformed(element, 'a formula'));
}

/** The formula of a rule, law or assignment. Level 3 lets it be missing, and then it has no effect. */
export function mathOf(owner: Element | undefined): Element | undefined {
  const math = childOf(owner, 'math');
  if (!math || (math.children.length === 0 && !math.texts[0])) return undefined;
  return unwrapped(only(math));
}

function checkCount(name: string, count: number, [least, most]: readonly number[], place: Place) {
  if (count >= least! && count <= most!) return;
  const wanted =
    least === most ? least : most === Infinity ? `${least} or more` : `${least} or ${most}`;
  fail(
    'wrong-arguments',
    `"${name}" takes ${wanted} argument${most === 1 ? '' : 's'}, not ${count}`,
    place,
    'check the MathML',
  );
}

function readNumber(cn: Element): Term {
  const { texts, place } = cn;
  const type = textOf(cn, 'type') ?? 'real';
  const count = type === 'rational' || type === 'e-notation' ? 2 : 1;
  if (count === 1 && !['real', 'integer', 'double'].includes(type))
    fail('unsupported', `numbers of type "${type}" are not supported`, place, 'use a real number');
  if ((textOf(cn, 'base') ?? '10') !== '10')
    fail('unsupported', 'numbers in another base are not supported', place, 'write it in decimal');
  if (texts.length !== count)
    malformed(cn, count === 1 ? 'one number' : 'two numbers and a <sep/>');
  if (count === 1) return valueIn(texts[0]!, place);
  const [first, second] = texts.map((text) => finiteNumber(text, place)) as [number, number];
  if (type === 'rational') return builtin('/', number(first), number(second));
  const [digits, exponent] = first.toExponential().split('e');
  return number(finiteNumber(`${digits}e${Number(exponent) + second}`, place));
}

export class MathReader {
  private readonly calling: string[] = [];
  private readonly timeDependent = new Map<string, boolean>();
  private inlinedParts = 0;

  constructor(
    private readonly translation: Translation,
    private readonly functions: ReadonlyMap<string, Element>,
    private readonly rateOf: Lookup,
  ) {}

  /** The arguments and body of a function, unless it is written out wherever it is called. */
  definition(id: string): { args: string[]; formula: Term } | undefined {
    if (!mathOf(this.functions.get(id)) || this.usesTime(id)) return undefined;
    const { args } = this.lambda(id);
    return { args, formula: this.body(id, args.map(named)) };
  }

  read(node: Element, lookup: Lookup): Term {
    const element = unwrapped(node);
    const { name, place } = element;
    if (this.calling.length > 0 && ++this.inlinedParts > LIMITS.expandedModel)
      fail('limit', 'the functions are too large once written out', place, 'simplify them');
    switch (name) {
      case 'cn':
        return readNumber(element);
      case 'ci':
        return lookup(element.texts.join(''), place);
      case 'apply':
        return this.application(element, lookup);
      case 'piecewise':
        return this.piecewise(element, lookup);
      case 'infinity':
      case 'notanumber':
        return nonFinite(`<${name}>`, place);
      case 'csymbol':
        if (symbolOf(element) === 'time') return TIME;
        return symbolOf(element) === 'avogadro' ? number(AVOGADRO) : this.refuse(element);
      default:
        return CONSTANTS.get(name) ?? this.refuse(element);
    }
  }

  private refuse(element: Element): never {
    const { name, place } = element;
    if (name !== 'csymbol')
      fail('unsupported', `the MathML <${name}> is not supported here`, place, 'check the MathML');
    const symbol = symbolOf(element) ?? textOf(element, 'definitionURL') ?? '';
    fail('unsupported', `the csymbol "${symbol}" is not supported here`, place, 'remove it');
  }

  private application(apply: Element, lookup: Lookup): Term {
    const head = unwrapped(apply.children[0] ?? malformed(apply, 'an operator'));
    const operator = OPERATORS.get(head.name);
    const isRate =
      head.name === 'ci'
        ? standsForRate(this.functions.get(head.texts.join('')))
        : head.name === 'csymbol' && symbolOf(head) === 'rateOf';
    const isDelay = head.name === 'csymbol' && symbolOf(head) === 'delay';
    if (!operator && !isRate && !isDelay && head.name !== 'ci') this.refuse(head);
    const qualifier = operator?.qualifier ? childOf(apply, operator.qualifier) : undefined;
    const args = apply.children
      .slice(1)
      .filter((child) => child !== qualifier)
      .map((child) => this.read(child, lookup));
    if (operator) {
      checkCount(head.name, args.length, operator.arity, head.place);
      const { translation } = this;
      return operator.build({
        args,
        qualifier: qualifier && this.read(only(qualifier), lookup),
        translation,
      });
    }
    if (isDelay) {
      checkCount('delay', args.length, [2, 2], head.place);
      return builtin(DELAY, ...args);
    }
    if (!isRate) return this.call(head.texts.join(''), args, head.place);
    const [target] = args;
    if (args.length !== 1 || target?.kind !== 'name')
      fail('wrong-arguments', '"rateOf" takes one identifier', head.place, 'give it a single <ci>');
    return this.rateOf(target.name, head.place);
  }

  private piecewise({ children }: Element, lookup: Lookup): Term {
    const otherwise = children.find(({ name }) => name === 'otherwise');
    if (!otherwise)
      this.translation.notes.add('A piecewise with no <otherwise> is 0 where no piece applies.');
    return children
      .filter((child) => child !== otherwise)
      .map((piece) => {
        if (piece.name !== 'piece') this.refuse(piece);
        if (piece.children.length !== 2) malformed(piece, 'a value and a condition');
        return piece.children.map((child) => this.read(child, lookup)) as [Term, Term];
      })
      .reduceRight(
        (rest, [value, test]) => builtin('if', test, value, rest),
        otherwise ? this.read(only(otherwise), lookup) : number(0),
      );
  }

  private call(id: string, args: readonly Term[], place: Place): Term {
    if (!this.functions.has(id))
      fail('unknown-name', `"${id}" is not a function`, place, 'add a <functionDefinition> for it');
    const { length } = this.lambda(id).args;
    checkCount(id, args.length, [length, length], place);
    if (this.calling.includes(id))
      fail('circular-definition', `"${id}" calls itself`, place, 'break the circle');
    return this.usesTime(id) ? this.body(id, args) : { kind: 'call', name: id, args };
  }

  private lambda(id: string): { args: string[]; body: Element } {
    const definition = this.functions.get(id)!;
    const lambda = mathOf(definition);
    const [body, ...more] = lambda?.children.filter(({ name }) => name !== 'bvar') ?? [];
    if (lambda?.name !== 'lambda' || !body || more.length > 0)
      malformed(definition, 'a <lambda> with one formula');
    const args = lambda.children
      .filter(({ name }) => name === 'bvar')
      .map((bvar) => identifier(unwrapped(only(bvar)).texts.join(''), bvar.place));
    return { args, body };
  }

  private body(id: string, values: readonly Term[]): Term {
    const { args, body } = this.lambda(id);
    this.calling.push(id);
    try {
      return this.read(
        body,
        (name, place) =>
          values[args.indexOf(name)] ??
          fail(
            'unknown-name',
            `"${name}" is not an argument of the function "${id}"`,
            place,
            'pass it as an argument',
          ),
      );
    } finally {
      this.calling.pop();
    }
  }

  /** Time, `delay` and `rateOf` take their meaning from the place of the call. */
  private usesTime(id: string): boolean {
    const search = (element: Element): boolean => {
      const text = element.texts.join('');
      if (element.name === 'csymbol') return symbolOf(element) !== 'avogadro';
      if (element.name === 'ci') return this.functions.has(text) && this.usesTime(text);
      return element.children.some(search);
    };
    if (!this.timeDependent.has(id)) {
      this.timeDependent.set(id, false);
      const definition = this.functions.get(id)!;
      this.timeDependent.set(id, standsForRate(definition) || search(definition));
    }
    return this.timeDependent.get(id)!;
  }
}
