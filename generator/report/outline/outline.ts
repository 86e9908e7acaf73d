/** The analysis as a page: headings, sentences and formulas, which each format then sets in its own way. */
import type { Findings } from '../findings.js';
import { dynamicsSections } from './dynamics.js';
import { equilibriaSection } from './equilibria.js';
import type { Section } from './lines.js';
import { modelSections } from './model.js';
import { Namer } from './naming.js';
import { schemeSection } from './scheme.js';
import { spaceSection } from './space.js';
import { timelineSections } from './timeline.js';

export function outlineOf(findings: Findings): Section[] {
  const { space } = findings.plan.system.model;
  const namer = new Namer(findings.plan.system);
  const [model, ...derived] = modelSections(findings, namer.totals);
  return [
    model!,
    ...timelineSections(findings.plan.system),
    ...derived,
    equilibriaSection(findings, namer),
    ...dynamicsSections(findings, namer),
    ...(space ? [spaceSection(findings, space)] : []),
    schemeSection(findings, namer),
  ];
}
