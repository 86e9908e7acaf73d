/** The report: one HTML file that needs nothing else, and runs the generated module itself. */
import { createHash } from 'node:crypto';
import type { PageData } from '../../templates/page/data.js';
import { probePosition } from '../analysis/space.js';
import { turingObstacle } from '../analysis/turing/turing.js';
import { branchObstacle } from '../dynamics/bifurcate.js';
import { prebuiltTemplates } from '../emit/prebuilt.js';
import { takesSimd } from '../emit/views/simd.js';
import { packageVersion, readPackageFile } from '../package.js';
import { type Findings, findingsOf } from '../report/findings.js';
import { compilePlan } from '../run/compile.js';
import type { CompiledField, CompiledModel } from '../run/module.js';
import type { Plan } from '../schemes/plan.js';
import { runChecks, type Verification } from '../verify/checks.js';
import { cellPlans } from './cell.js';
import { openingClock, openingFieldClock, parameterRange, tellingParameter } from './ranges.js';
import { pageScripts, type Scripts } from './script.js';
import { headlineEquations, pageSections } from './sections.js';
import { slidersOf } from './sliders.js';
import { groupsOf, openingAxes, steadyLags, tableCurves } from './subjects.js';
import { typesetStyle } from './typeset.js';
import type { PageView } from './view.js';

export interface PageOptions {
  /** Where the sliders for the time span and the step start. The defaults suit the model's rates. */
  readonly until?: number;
  readonly step?: number;
}

export interface Page {
  readonly html: string;
  readonly verification: Verification;
}

/**
 * A page may take so much for each species, counted between `fewest` and `most`. Formulas get what
 * the rest leaves of that. The frame is the styles, the fonts and the markup.
 */
const BYTES = { aSpecies: 500_000, fewest: 2, most: 4, frame: 160_000, leastForFormulas: 150_000 };

/** The browser itself then refuses any request, and any script but these. */
function policyFor({ model, page }: Scripts, simd?: boolean): string {
  const hashes = [model, page].map(
    (script) => `'sha256-${createHash('sha256').update(script).digest('base64')}'`,
  );
  return `default-src 'none'; script-src ${hashes.join(' ')}${simd ? " 'wasm-unsafe-eval'" : ''}; worker-src data:; style-src 'unsafe-inline'; font-src data:; img-src data:`;
}

function verdictOf({ checks }: Verification): string {
  const count = (status: string): number =>
    checks.filter((check) => check.status === status).length;
  const [number, word] = count('failed')
    ? [count('failed'), 'failed']
    : [count('passed'), 'passed'];
  return `${number} ${number === 1 ? 'check' : 'checks'} ${word}`;
}

function fieldView({ plan: { system, equilibria }, dispersions }: Findings): PageView['field'] {
  const { model, uniform } = system;
  return (
    model.space && {
      isPlanar: model.space.axes.length === 2,
      hasDispersion:
        dispersions.length > 0 || (equilibria.studied && !turingObstacle(system, model.space, [])),
      probe: uniform ? '' : [...probePosition(model)].map((at) => at.join(' = ')).join(', '),
    }
  );
}

function diagramView(findings: Findings, { system, equilibria }: Plan): PageView['diagram'] {
  if (branchObstacle(system) || system.model.parameters.length === 0) return undefined;
  const shown = Math.max(0, equilibria.points.at(-1)?.point.findIndex(Boolean) ?? 0);
  return { shown, varied: tellingParameter(findings) };
}

export function reportPage(plan: Plan, options: PageOptions = {}): Page {
  const { model, names, autonomous } = plan.system;
  const methods = cellPlans(plan);
  const [own, baseline] = methods as [Plan, Plan];
  const module = compilePlan<CompiledModel | CompiledField>(plan);
  const verification = runChecks(plan, module);
  const cell = { module, start: own.system.model.species.map(({ initial }) => initial) };
  const findings = findingsOf(plan);
  const clock = model.space
    ? openingFieldClock(findings, cell, options)
    : openingClock(plan, cell, baseline, options);
  const data: PageData = {
    ...clock,
    name: model.name,
    species: names,
    signed: model.species.map(({ signed }) => signed),
    groups: groupsOf(model, names),
    parameters: model.parameters.map((parameter) => parameterRange(parameter, module)),
    follows: model.delays ? 'past' : autonomous ? undefined : 'time',
    studied: own.equilibria.studied,
    seeds: own.equilibria.points.map(({ point }) => [...point]),
    tables: tableCurves(model),
    axes: model.space?.axes,
  };

  const scripts = pageScripts(data, methods, model.space && plan);
  const [equations, sliders] = [headlineEquations(plan), slidersOf(plan, data.parameters, clock)];
  const whole = BYTES.aSpecies * Math.max(BYTES.fewest, Math.min(BYTES.most, names.length));
  const room =
    whole - BYTES.frame - Buffer.byteLength(JSON.stringify([scripts, equations, sliders]));

  const content: Omit<PageView, 'style' | 'scripts' | 'policy'> = {
    ...verification,
    ...sliders,
    name: model.name,
    description: model.description.trim(),
    version: packageVersion(),
    scheme: plan.scheme.name,
    order: plan.order,
    isPositive: plan.positive,
    verdict: verdictOf(verification),
    warnings: findings.warnings,
    equations,
    sections: pageSections(findings, Math.max(room, BYTES.leastForFormulas)),
    species: names,
    baselines: methods.slice(1).map(({ scheme }) => scheme.name),
    parameterNames: model.parameters.map(({ name }) => name),
    field: fieldView(findings),
    portrait: names.length > 1 ? 'plane' : steadyLags(model).length > 0 ? 'delay' : 'phase-line',
    axes: names.length > 2 ? openingAxes(data.groups) : [],
    diagram: diagramView(findings, own),
    isStudied: data.studied,
  };
  const style =
    typesetStyle(JSON.stringify(content)) + readPackageFile('templates', 'page', 'page.css');
  const view: PageView = {
    ...content,
    style,
    scripts,
    policy: policyFor(scripts, takesSimd(model)),
  };
  const helpers = { same: (a: unknown, b: unknown) => a === b };
  return { html: prebuiltTemplates('page').get('page')!(view, { helpers }), verification };
}
