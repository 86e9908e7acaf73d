/** What `page.html.hbs` is filled with. */
import type { SliderRange } from '../../templates/page/data.js';
import type { Verification } from '../verify/checks.js';
import type { PageSection } from './sections.js';

export interface SliderView extends SliderRange {
  readonly id: string;
  readonly title: string;
  readonly remark?: string;
  /** As HTML. */
  readonly symbol: string;
  readonly isLog?: boolean;
}

export interface PageView extends Verification {
  readonly name: string;
  readonly description: string;
  readonly version: string;
  readonly scheme: string;
  readonly order: number;
  readonly isPositive: boolean;
  readonly verdict: string;
  readonly warnings: readonly string[];
  /** As HTML. */
  readonly equations: readonly string[];
  readonly sections: readonly PageSection[];
  readonly species: readonly string[];
  readonly baselines: readonly string[];
  readonly parameterNames: readonly string[];
  /** The species and the parameter that the diagram of equilibria opens with. */
  readonly shown: number;
  readonly varied: number;
  readonly space: boolean;
  /** Where the one cell stands, if the rates depend on that. */
  readonly probe: string;
  readonly isPlanar: boolean;
  readonly isSingle: boolean;
  readonly isProjected: boolean;
  readonly isStudied: boolean;
  readonly hasBranches: boolean;
  readonly clock: readonly SliderView[];
  readonly parameters: readonly SliderView[];
  readonly starts: readonly SliderView[];
  readonly style: string;
  readonly scripts: readonly string[];
  readonly policy: string;
}
