/** The page's scripts: the plotting library, and our browser code joined with the generated modules. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { PageData } from '../../templates/page/data.js';
import { edgeOf } from '../analysis/positivity/region.js';
import { matrixFromParameters } from '../emit/code/javascript.js';
import { runtimeFor } from '../emit/link.js';
import { moduleSource, stepperSource } from '../emit/module.js';
import { prebuilt } from '../emit/prebuilt.js';
import { expressionOf } from '../emit/script.js';
import { stepCost } from '../schemes/auto.js';
import type { Plan } from '../schemes/plan.js';

const PLOT = '@observablehq/plot';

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
export function pageScript(data: PageData, methods: readonly Plan[], field?: Plan): string {
  const sources = methods.map((plan, m) => (m === 0 ? moduleSource : stepperSource)(plan));
  const fieldSource = field && moduleSource(field);
  const entries = methods.map((plan, m) => {
    const isWhole = plan.method.elements?.wholeInterval ?? false;
    const facts = JSON.stringify({ name: plan.scheme.name, cost: costOf(plan), isWhole });
    return `{ ...${facts}, module: ${expressionOf(sources[m]!)} }`;
  });
  const { totals, region, names } = methods[0]!.system;
  return inert(
    [
      '(() => {',
      '"use strict";',
      runtimeFor(
        [...sources, fieldSource].flatMap((source) => source?.uses ?? []),
        'bare',
      ),
      `${prebuilt('page-script')}({`,
      `...${JSON.stringify(data)},`,
      `totals: (parameters) => ${matrixFromParameters(totals)},`,
      `edges: (parameters) => ${matrixFromParameters(region.map((slack) => edgeOf(slack, names)))},`,
      `methods: [${entries.join(',\n')}],`,
      ...(fieldSource ? [`field: ${expressionOf(fieldSource)},`] : []),
      '});',
      '})();',
    ].join('\n'),
  );
}
