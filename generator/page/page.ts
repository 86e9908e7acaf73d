/** The report: one HTML file that needs nothing else, and runs the generated module itself. */
import { createHash } from 'node:crypto';
import type { PageData, SliderRange } from '../../templates/page/data.js';
import { constant } from '../algebra/expression.js';
import { latexName } from '../algebra/latex.js';
import { substitute } from '../algebra/traverse.js';
import { probePosition } from '../analysis/space.js';
import { turingObstacle } from '../analysis/turing.js';
import { prebuiltTemplates } from '../emit/prebuilt.js';
import { takesSimd } from '../emit/views/simd.js';
import type { Formula, Model, Species } from '../model/model.js';
import { packageVersion, readPackageFile } from '../package.js';
import { compilePlan } from '../run/compile.js';
import type { CompiledField, CompiledModel } from '../run/module.js';
import { type Plan, planOf } from '../schemes/plan.js';
import { runChecks, type Verification } from '../verify/checks.js';
import { findingsOf } from '../report/findings.js';
import {
  openingClock,
  openingFieldClock,
  parameterRange,
  startRange,
  tellingParameter,
} from './ranges.js';
import { libraryScripts, pageScript } from './script.js';
import { headlineEquations, pageSections } from './sections.js';
import { typeset, typesetStyle } from './typeset.js';
import type { PageView, SliderView } from './view.js';

export interface PageOptions {
  /** Where the sliders for the time span and the step start. The defaults suit the model's rates. */
  readonly until?: number;
  readonly step?: number;
}

export interface Page {
  readonly html: string;
  readonly verification: Verification;
}

const BASELINES = ['euler', 'rk4'];

/** Formulas get what the scripts leave of the page. The frame is the styles, the fonts and the markup. */
const BYTES = { page: 1_000_000, frame: 150_000, leastForFormulas: 100_000 };

/** A spatial model's reaction alone, at the place where its module probes it. */
function cellModel({ system: { model, totals }, equilibria }: Plan): Model {
  // The mean of a field is often an equilibrium, from which a single cell would show nothing.
  const isAtRest = equilibria.points.some(({ point }) =>
    model.species.every(
      ({ initial }, i) => Math.abs(initial - point[i]!) <= 0.05 * Math.abs(initial),
    ),
  );
  const displaced = (species: Species, i: number): Species => {
    if (i > 0 || !isAtRest || totals.length > 0) return species;
    const initial = Number((1.3 * species.initial).toPrecision(2));
    return { ...species, initial, start: constant(initial) };
  };
  const place = new Map([...probePosition(model)].map(([name, value]) => [name, constant(value)]));
  const placed = (formula: Formula): Formula => ({
    ...formula,
    value: substitute(formula.value, place),
  });
  // Only the field takes SIMD. A lone cell would be refused it where the field is not.
  const options = { ...model.scheme.options, simd: undefined };
  return {
    ...model,
    space: undefined,
    species: model.species
      .map(displaced)
      .map((each) => ({ ...each, rate: placed(each.rate), field: undefined })),
    scheme: { ...model.scheme, options: { ...options, rates: options.rates?.map(placed) } },
  };
}

/** The chosen scheme and then the baselines, each for one well-mixed cell. */
function cellPlans(plan: Plan): Plan[] {
  const { model } = plan.system;
  const own = model.space ? planOf(cellModel(plan)) : plan;
  const baselines = BASELINES.filter((name) => name !== plan.scheme.name).map((name) =>
    planOf({ ...own.system.model, scheme: { name, options: {}, places: {} } }, own),
  );
  return [own, ...baselines];
}

function sliderView(id: string, range: SliderRange, title: string, remark?: string): SliderView {
  const symbol = typeset(latexName(range.name), 'html');
  return { ...range, id, title, remark, symbol };
}

/** A slider in powers of ten, with twenty positions in each. */
function logSliderView(
  id: string,
  name: string,
  title: string,
  ends: [number, number],
): SliderView {
  const [min, max] = [Math.floor(20 * Math.log10(ends[0])), Math.ceil(20 * Math.log10(ends[1]))];
  const range = { name, min: min / 20, max: max / 20, step: 0.05 };
  return { ...sliderView(id, range, title), isLog: true };
}

/** The browser itself then refuses any request, and any script but these. */
function policyFor(scripts: readonly string[], simd?: boolean): string {
  const hashes = scripts.map(
    (script) => `'sha256-${createHash('sha256').update(script).digest('base64')}'`,
  );
  return `default-src 'none'; script-src ${hashes.join(' ')}${simd ? " 'wasm-unsafe-eval'" : ''}; style-src 'unsafe-inline'; font-src data:; img-src data:`;
}

function verdictOf({ checks }: Verification): string {
  const count = (status: string): number =>
    checks.filter((check) => check.status === status).length;
  const [number, word] = count('failed')
    ? [count('failed'), 'failed']
    : [count('passed'), 'passed'];
  return `${number} ${number === 1 ? 'check' : 'checks'} ${word}`;
}

export function reportPage(plan: Plan, options: PageOptions = {}): Page {
  const { model, names, autonomous } = plan.system;
  const methods = cellPlans(plan);
  const module = compilePlan<CompiledModel | CompiledField>(plan);
  const verification = runChecks(plan, module);
  const cell = { module, start: methods[0]!.system.model.species.map(({ initial }) => initial) };
  const findings = findingsOf(plan);
  const { until, step } = model.space
    ? openingFieldClock(findings, cell, options)
    : openingClock(plan, cell, methods[1]!, options);
  const data: PageData = {
    species: names,
    signed: model.species.map(({ signed }) => signed),
    parameters: model.parameters.map((parameter) => parameterRange(parameter, module)),
    until,
    step,
    autonomous,
    studied: methods[0]!.equilibria.studied,
    seeds: methods[0]!.equilibria.points.map(({ point }) => [...point]),
    space: model.space && {
      axes: model.space.axes,
      obstacle:
        findings.dispersions.length > 0 ? undefined : turingObstacle(plan.system, model.space, []),
    },
  };

  const scripts = [...libraryScripts(), pageScript(data, methods, model.space && plan)];
  const equations = headlineEquations(plan);
  const room = BYTES.page - BYTES.frame - Buffer.byteLength([...scripts, ...equations].join(''));

  const content = {
    name: model.name,
    description: model.description.trim(),
    version: packageVersion(),
    scheme: plan.scheme.name,
    order: plan.order,
    isPositive: plan.positive,
    ...verification,
    verdict: verdictOf(verification),
    warnings: findings.warnings,
    equations,
    sections: pageSections(findings, Math.max(room, BYTES.leastForFormulas)),
    species: names,
    baselines: methods.slice(1).map(({ scheme }) => scheme.name),
    parameterNames: model.parameters.map(({ name }) => name),
    shown: Math.max(0, plan.equilibria.points.at(-1)?.point.findIndex(Boolean) ?? 0),
    varied: tellingParameter(findings),
    space: model.space !== undefined,
    probe: plan.system.uniform
      ? ''
      : [...probePosition(model)].map((at) => at.join(' = ')).join(', '),
    isPlanar: model.space?.axes.length === 2,
    isSingle: names.length === 1,
    isProjected: names.length > 2,
    isStudied: data.studied,
    hasBranches: data.studied && model.parameters.length > 0,
    clock: [
      logSliderView('step', 'h', 'Step size h', [
        Math.min(step / 4, until / 2000),
        Math.max(4 * step, until / 4),
      ]),
      logSliderView('until', 'T', 'Time span T', [until / 20, until * 20]),
    ],
    parameters: model.parameters.map(({ name, description, unit }, k) => {
      const remark = [description, unit && `(${unit})`].filter(Boolean).join(' ');
      return sliderView(`parameter-${k}`, data.parameters[k]!, `Parameter ${name}`, remark);
    }),
    starts: model.species.map((species, i) =>
      sliderView(`start-${i}`, startRange(species, i, plan), `Start of ${species.name}`),
    ),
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
