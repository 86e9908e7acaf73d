/** What `page.html.hbs` is filled with. */
import type { SliderRange } from '../../templates/page/data.js';
import type { Verification } from '../verify/checks.js';
import type { Scripts } from './script.js';
import type { PageSection } from './sections.js';

export interface SliderView extends SliderRange {
  readonly id: string;
  readonly title: string;
  readonly remark?: string;
  /** As HTML. */
  readonly symbol: string;
  readonly isLog?: boolean;
}

/** Each array's sliders are folded away. */
export interface SliderSet {
  readonly single: readonly SliderView[];
  readonly arrays: readonly { readonly name: string; readonly sliders: readonly SliderView[] }[];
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
  readonly field?: {
    readonly isPlanar: boolean;
    readonly hasDispersion: boolean;
    /** Where the single place stands, if the rates depend on that. */
    readonly probe: string;
  };
  readonly portrait: 'plane' | 'phase-line' | 'delay';
  /** With three species or more, those that the portraits open with. */
  readonly axes: readonly number[];
  /** The species and the parameter that it opens with. */
  readonly diagram?: { readonly shown: number; readonly varied: number };
  readonly isStudied: boolean;
  readonly step: SliderView;
  readonly until: SliderView;
  readonly parameters: SliderSet;
  readonly starts: SliderSet;
  readonly style: string;
  readonly scripts: Scripts;
  readonly policy: string;
}
