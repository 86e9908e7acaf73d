import { defaults, solve, species } from './lynx.model.yaml';

const UNTIL = 100;
const slider = document.querySelector('input')!;

function draw(): void {
  const K = slider.valueAsNumber;
  const { t, y } = solve({ until: UNTIL, every: 0.2, parameters: { K } });
  const top = 1.05 * Math.max(...y.hare, ...y.lynx);
  for (const name of species) {
    const points = Array.from(y[name], (value, k) => [
      (600 * t[k]) / UNTIL,
      300 * (1 - value / top),
    ]);
    document.querySelector(`polyline.${name}`)!.setAttribute('points', points.join(' '));
  }
  document.querySelector('output')!.value = `${K} hares/km²`;
}

slider.valueAsNumber = defaults.K;
slider.addEventListener('input', draw);
draw();
