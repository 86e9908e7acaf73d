/** `bifurcate` from a cold start, and `analyze` against the last release. */
import { BASELINE, builtBaseline } from './baseline.js';
import { commandCost, costIn, race, report, specFile } from './timing.js';

const SPECS = {
  subcritical: {
    parameters: { K: 6 },
    equations: { x: 'x * (1 - x / K) - y * tanh(x)', y: 'y * tanh(x) - 0.5 * y' },
  },
  chain: {
    parameters: { b: 3 },
    definitions: { f: '5 * x * y / (1 + b * x)', g: '0.1 * y * z / (1 + 2 * y)' },
    equations: { x: 'x * (1 - x) - f', y: 'f - g - 0.4 * y', z: 'g - 0.01 * z' },
    initial: { x: 0.8, y: 0.2, z: 8 },
  },
  seir: {
    parameters: { L: 1, b: 0.4, s: 0.5, g: 0.25, m: 0.1 },
    equations: {
      S: 'L - b * S * I - m * S',
      E: 'b * S * I - (s + m) * E',
      I: 's * E - (g + m) * I',
      R: 'g * I - m * R',
    },
  },
};

const pathOf = (name: string): string =>
  name in SPECS ? specFile(name, SPECS[name as keyof typeof SPECS]) : `spec/${name}.yaml`;

const RANGES = { 'hare-lynx': 'K=0.1:20', subcritical: 'K=0.2:10', chain: 'b=1.5:3.2' };
const ANALYSED = [
  'rosenzweig-macarthur',
  'beddington-deangelis',
  'hare-lynx',
  'omnivory',
  'plankton',
  'seir',
  'chain',
];

export function run(): void {
  report('bifurcate, from a cold start', [
    ['model', 'range', 'seconds'],
    ...Object.entries(RANGES).map(([name, range]) => [
      name,
      range,
      race([() => commandCost('bifurcate', pathOf(name), '--vary', range)], 3, 1e-6)[0]!,
    ]),
  ]);
  report(`analyze, from a cold start, over ${BASELINE}`, [
    ['model', 'seconds', 'ratio'],
    ...ANALYSED.map((name) => {
      const entrants = [builtBaseline(), '.'].map(
        (root) => () => costIn(root, ['analyze', pathOf(name)]),
      );
      const [before, now] = race(entrants, 4, 1e-6) as [number, number];
      return [name, now, now / before];
    }),
  ]);
}
