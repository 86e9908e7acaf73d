/** The analysis as a page: headings, sentences and formulas, which each format then sets in its own way. */
import type { Findings } from '../findings.js';
import { equilibriaSection } from './equilibria.js';
import type { Section } from './lines.js';
import { modelSections } from './model.js';
import { schemeSection } from './scheme.js';
import { spaceSection } from './space.js';
import { timelineSections } from './timeline.js';

export function outlineOf(findings: Findings): Section[] {
  const { space } = findings.plan.system.model;
  const [model, ...derived] = modelSections(findings);
  return [
    model!,
    ...timelineSections(findings.plan.system),
    ...derived,
    equilibriaSection(findings),
    ...(space ? [spaceSection(findings, space)] : []),
    schemeSection(findings),
  ];
}
