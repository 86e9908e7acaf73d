/** The equilibria as code that holds for any parameters. */
import { type Expr, same, sum, symbol, times } from '../../../algebra/expression.js';
import { holds } from '../../../algebra/functions.js';
import { DOUBTFUL, roundingScale } from '../../../algebra/rounding.js';
import { symbolsOf } from '../../../algebra/traverse.js';
import { totalName } from '../../../analysis/equilibria/faces.js';
import { agreesWithAnalysis, isolatedCases } from '../../../analysis/equilibria/run-time-points.js';
import type { Plan } from '../../../schemes/plan.js';
import { toJavaScript } from '../../code/javascript.js';
import type { Names } from '../../lower/names.js';
import { runtimeName } from '../../template.js';
import { listOf, unpackParameters } from '../straight.js';

/** Formulas longer than this, in nodes, would take more room and time than the search does. */
const LONGEST = 6000;

export interface ClosedFormsView {
  readonly signature: string;
  readonly call: string;
  readonly lines: readonly string[];
}

/** The body of a function that returns every isolated equilibrium, or nothing where formulas fail. */
export function closedFormsView(
  { system, equilibria }: Plan,
  names: Names,
): ClosedFormsView | undefined {
  const { model } = system;
  const { solved } = equilibria.general;
  // A parameter on its own is covered by the test for zero below.
  const isParameter = (e: Expr): boolean => e.kind === 'symbol' && !e.name.startsWith('@');
  const pivots = equilibria.general.pivots.filter((pivot) => !isParameter(pivot));
  const cases = isolatedCases(equilibria.general);
  const formulas = [
    ...pivots,
    ...cases.flatMap(({ triangular }) => [
      ...triangular.positive,
      ...triangular.links.flatMap((link) => ('value' in link ? [link.value] : link.coefficients)),
    ]),
  ];
  if (!solved || formulas.reduce((size, e) => size + e.size, 0) > LONGEST) return undefined;
  if (!agreesWithAnalysis(system, equilibria)) return undefined;

  const text = (e: Expr): string => toJavaScript(e, names.of);
  const used = new Set(formulas.flatMap((e) => [...symbolsOf(e)]));
  const totals = system.totals.flatMap((weights, k) => {
    if (!used.has(totalName(k))) return [];
    const value = sum(weights.map((weight, i) => times(weight, symbol(`@start${i}`))));
    symbolsOf(value).forEach((name) => used.add(name));
    return [
      `const ${names.of(totalName(k))} = ${toJavaScript(value, (name) => (name.startsWith('@start') ? `start[${name.slice(6)}]!` : names.of(name)))};`,
    ];
  });

  // Elimination took each parameter to be zero, or not, as it is in the spec.
  const inRates = new Set(model.species.flatMap(({ rate }) => [...symbolsOf(rate.value)]));
  const excludesZero = (name: string): boolean =>
    system.assumptions.some(
      ({ value, relation, bound }) =>
        same(value, symbol(name)) && !holds(relation, -Math.sign(bound)),
    );
  const mayChange = model.parameters.filter(({ name }) => inRates.has(name) && !excludesZero(name));
  const degenerate = [
    ...mayChange.map(({ name, value }) => `${names.of(name)} ${value === 0 ? '!==' : '==='} 0`),
    ...pivots.map(
      (pivot) => `!(Math.abs(${text(pivot)}) > ${DOUBTFUL} * (${text(roundingScale(pivot))}))`,
    ),
  ];
  for (const { name } of mayChange) used.add(name);

  const blocks = cases.map(({ absent, triangular }) => {
    const isInline = (name: string): boolean =>
      !triangular.links.some((link) =>
        ('value' in link ? [link.value] : link.coefficients).some((e) => symbolsOf(e).has(name)),
      );
    const entries = system.names.map((name) => {
      const link = triangular.links.find((each) => each.name === name);
      return absent.includes(name)
        ? '0'
        : link && 'value' in link && isInline(name)
          ? text(link.value)
          : names.of(name);
    });
    let code = `points.push([${entries.join(', ')}]);`;
    let needsBraces = false;
    for (const link of triangular.links.toReversed()) {
      if ('coefficients' in link)
        code = `for (const ${names.of(link.name)} of ${runtimeName('realRoots')}([${link.coefficients.map(text).join(', ')}])) {\n${code}\n}`;
      else if (!isInline(link.name))
        code = `const ${names.of(link.name)} = ${text(link.value)};\n${code}`;
      needsBraces = 'value' in link && (needsBraces || !isInline(link.name));
    }
    const conditions = triangular.positive.map((e) => `${text(e)} > 0`).join(' && ');
    return conditions ? `if (${conditions}) {\n${code}\n}` : needsBraces ? `{\n${code}\n}` : code;
  });
  const unpack = unpackParameters(model, used, names);
  return {
    signature: listOf({
      'parameters: Parameters': unpack.length > 0,
      'start: readonly number[]': totals.length > 0,
    }),
    call: listOf({ parameters: unpack.length > 0, start: totals.length > 0 }),
    lines: [
      ...unpack,
      ...totals,
      ...(degenerate.length > 0 ? [`if (${degenerate.join(' || ')}) return undefined;`] : []),
      'const points: number[][] = [];',
      ...blocks,
      'return points.every((point) => point.every(Number.isFinite)) ? points : undefined;',
    ],
  };
}
