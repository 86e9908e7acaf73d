/** Finite elements: time and memory against the number of elements. */
import { compile, loadModel } from '../generator/index.js';
import { commandCost, race, report } from './timing.js';

function errorTable(): void {
  const counts = [200, 400, 800, 1600, 3200, 6400];
  const schemes = [
    ['feom', 1],
    ['feom', 2],
    ['galerkin', 1],
    ['galerkin', 2],
    ['galerkin', 3],
    ['galerkin', 4],
  ] as const;
  const rows = ['samardzija', 'samardzija-b'].flatMap((spec) =>
    schemes.map(([name, degree]) => {
      const module = compile(loadModel(`spec/${spec}.yaml`), { scheme: { name, degree } });
      const errors = counts.map((count) => {
        const [{ y }, accurate] = [
          module.solve({ until: 8, h: 8 / count }),
          module.solve({ until: 8, every: 8 / count, tolerance: 1e-14 }),
        ];
        const error = Math.max(
          ...module.species.map((species) =>
            y[species]!.reduce(
              (most, value, k) => Math.max(most, Math.abs(value - accurate.y[species]![k]!)),
              0,
            ),
          ),
        );
        return error < 1e-10
          ? '<1e-10'
          : error < 1e-3
            ? error.toExponential(1)
            : error.toPrecision(2);
      });
      return [spec, `${name} ${degree}`, ...errors];
    }),
  );
  report('Largest nodal error, by the number of elements', [
    ['model', 'scheme', ...counts.map(String)],
    ...rows,
  ]);
}

export function run(): void {
  errorTable();
  const spec = 'spec/samardzija.yaml';
  const counts = [800, 1000, 10_000, 100_000];
  const rows = ['feom', 'galerkin'].flatMap((name) => {
    const module = compile(loadModel(spec), { scheme: { name, degree: 2 } });
    const times = race(
      counts.map((count) => () => module.solve({ until: 8, h: 8 / count })),
      3,
    );
    const memory = counts.map(
      (count) =>
        commandCost(
          'simulate',
          spec,
          '--until',
          '8',
          '--every',
          '8',
          '--step',
          String(8 / count),
          '--scheme',
          name,
          '--option',
          'degree=2',
        ).megabytes,
    );
    return counts.map((count, k) => [
      name,
      String(count),
      times[k]! * 1000,
      (times[k]! * 1e6) / count,
      memory[k]!,
    ]);
  });
  report('Quadratic elements on samardzija', [
    ['scheme', 'elements', 'ms', 'µs an element', 'MB of the command'],
    ...rows,
  ]);
}
