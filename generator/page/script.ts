/** The page's scripts: the generated modules, and our own code that runs them. */
import type { PageData } from '../../templates/page/data.js';
import { edgeOf } from '../analysis/positivity/region.js';
import { fromParameters, matrixFromParameters } from '../emit/code/javascript.js';
import { runtimeFor } from '../emit/link.js';
import { moduleSource, stepperSource } from '../emit/module.js';
import { prebuilt } from '../emit/prebuilt.js';
import { expressionOf } from '../emit/script.js';
import { stepCost } from '../schemes/auto.js';
import type { Plan } from '../schemes/plan.js';
import { steadyLags } from './subjects.js';

export interface Scripts {
  /** It declares `pageModel` for the two others. */
  readonly model: string;
  readonly page: string;
  readonly worker: string;
}

/** Neither of these may stand in a script element. In a string or a pattern `\x3c` means the same. */
const inert = (script: string): string => script.replace(/<(?=\/script|!--)/gi, '\\x3c');

/** A finite element has no step program. Its cost is that of a few Newton iterations. */
function costOf({ program, method: { elements }, system }: Plan): number {
  if (!elements) return Math.max(1, stepCost(program));
  const slopes = stepCost({
    assignments: [],
    next: [...system.rates, ...system.slopes.map(({ value }) => value)],
  });
  return 5 * ((elements.degree + 1) * (slopes + 20) + (elements.degree * system.names.length) ** 3);
}

/** `methods` step one cell, the chosen scheme first. `field` steps a spatial model's whole grid. */
export function pageScripts(data: PageData, methods: readonly Plan[], field?: Plan): Scripts {
  const sources = methods.map((plan, m) => (m === 0 ? moduleSource : stepperSource)(plan));
  const fieldSource = field && moduleSource(field);
  const entries = methods.map((plan, m) => {
    const isWhole = plan.method.elements?.wholeInterval ?? false;
    const facts = JSON.stringify({ name: plan.scheme.name, cost: costOf(plan), isWhole });
    return `{ ...${facts}, module: ${expressionOf(sources[m]!)} }`;
  });
  const { system } = methods[0]!;
  const edges = system.region.map((slack) => edgeOf(slack, system.names));
  const model = [
    'const pageModel = (() => {',
    '"use strict";',
    runtimeFor(
      [...sources, fieldSource].flatMap((source) => source?.uses ?? []),
      'bare',
    ),
    `return { ...${JSON.stringify(data)},`,
    `totals: (parameters) => ${matrixFromParameters(system.totals)},`,
    `edges: (parameters) => ${matrixFromParameters(edges)},`,
    `lags: (parameters) => [${steadyLags(system.model).map(fromParameters).join(', ')}],`,
    `methods: [${entries.join(',\n')}],`,
    ...(fieldSource ? [`field: ${expressionOf(fieldSource)},`] : []),
    '};',
    '})();',
  ];
  const { page, worker } = prebuilt('page-scripts');
  return { model: inert(model.join('\n')), page: inert(page), worker: inert(worker) };
}
