/** A bifurcation diagram, with a panel for each species. */
import type { Bifurcations } from '../../templates/continuation/report.js';
import { diagramDomain, diagramLayer } from '../../templates/page/drawing/diagram.js';
import type { Chart } from './chart.js';

const MOST_PANELS = 6;

export function bifurcationChart(
  title: string,
  found: Bifurcations,
  isLogarithmic: boolean,
): Chart {
  const { parameter, species, from, to } = found;
  const shown = species.slice(0, MOST_PANELS);
  const layers = shown.map((name) =>
    diagramLayer(found, name, (value) => (isLogarithmic && !(value > 1e-300) ? NaN : value)),
  );
  return {
    title:
      shown.length < species.length
        ? `${title} (the first ${shown.length} of ${species.length} species)`
        : title,
    panels: shown.map((name, k) => ({
      plot: {
        height: 360,
        x: { label: parameter, type: found.logarithmic ? 'log' : 'linear', domain: [from, to] },
        y: {
          label: name,
          grid: true,
          ...(isLogarithmic ? { type: 'log' } : { domain: diagramDomain(found, name) }),
        },
        marks: layers[k]!.marks,
      },
    })),
    columns: shown.length === 4 ? 2 : Math.min(shown.length, 3),
    legend: layers[0]!.keys,
  };
}
