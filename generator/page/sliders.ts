/** The sliders, as the page's template sets them. */
import type { SliderRange } from '../../templates/page/data.js';
import { latexName } from '../algebra/latex.js';
import type { Plan } from '../schemes/plan.js';
import { type Clock, startRange } from './ranges.js';
import { groupsOf } from './subjects.js';
import { typeset } from './typeset.js';
import type { PageView, SliderSet, SliderView } from './view.js';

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

export function slidersOf(
  plan: Plan,
  ranges: readonly SliderRange[],
  { until, step }: Clock,
): Pick<PageView, 'step' | 'until' | 'parameters' | 'starts'> {
  const { model } = plan.system;
  const setOf = (sliders: readonly SliderView[]): SliderSet => {
    const groups = groupsOf(
      model,
      sliders.map(({ name }) => name),
    ).map(({ name, members }) => ({ name, sliders: members.map((k) => sliders[k]!) }));
    return {
      single: groups.flatMap((group) => (group.sliders.length === 1 ? group.sliders : [])),
      arrays: groups.filter((group) => group.sliders.length > 1),
    };
  };
  return {
    step: logSliderView('step', 'h', 'Step size h', [
      Math.min(step / 4, until / 2000),
      Math.max(4 * step, until / 4),
    ]),
    until: logSliderView('until', 'T', 'Time span T', [until / 20, until * 20]),
    parameters: setOf(
      model.parameters.map(({ name, description, unit }, k) => {
        const remark = [description, unit && `(${unit})`].filter(Boolean).join(' ');
        return sliderView(`parameter-${k}`, ranges[k]!, `Parameter ${name}`, remark);
      }),
    ),
    starts: setOf(
      model.species.map((species, i) =>
        sliderView(`start-${i}`, startRange(species, i, plan), `Start of ${species.name}`),
      ),
    ),
  };
}
