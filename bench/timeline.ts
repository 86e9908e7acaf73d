/** What events cost beyond the steps that they force, the memory of a past, and a long ring. */
import { compile, type CompiledModel, parseModel } from '../generator/index.js';
import { commandCost, race, report, SCRATCH, specFile, warmUp } from './timing.js';

/** Its cycle has a period of 17.4. */
const CYCLE = {
  definitions: { eaten: 'hare * lynx / (1 + hare)' },
  equations: { hare: 'hare * (1 - hare / 3) - eaten', lynx: 'eaten - 0.4 * lynx' },
  initial: { hare: 2, lynx: 1 },
};
const UNTIL = 1740;
const set = { lynx: '0.999 * lynx' };
const EVENTS = { 'at times': { every: 17.39, set }, 'on a condition': { when: 'hare > 1', set } };

function eventCosts(): (string | number)[][] {
  const moduleOf = (events: object[]): CompiledModel => compile(parseModel({ ...CYCLE, events }));
  const plain = moduleOf([]);
  return Object.entries(EVENTS).flatMap(([kind, event]) => {
    const timed = moduleOf([event]);
    return [undefined, 0.02].map((h) => {
      const [steps, forced] = [plain, timed].map((module) => module.solve({ until: UNTIL, h }));
      const { length: count } = (forced as unknown as { events: unknown[] }).events;
      const runs = [plain, timed].map(
        (module) => () => module.solve({ until: UNTIL, h, every: UNTIL }),
      );
      runs.forEach(warmUp);
      const [without, withEvents] = race(runs) as [number, number];
      const more = (forced!.t.length + (h ? count : 0)) / steps!.t.length;
      const ratio = withEvents / without;
      return [kind, h ?? 'adaptive', count, withEvents * 1000, ratio, more, ratio / more];
    });
  });
}

export function run(): void {
  report('A run with events, over one without', [
    ['events', 'step', 'count', 'ms', 'time', 'steps', 'time for a step'],
    ...eventCosts(),
  ]);

  const delayed = specFile('delayed', {
    equations: { x: '1.8 x (1 - x(t - 1))' },
    initial: { x: 0.5 },
  });
  report('Megabytes with a delay', [
    ['step', '1,000 delays', '100,000 delays'],
    ...[[], ['--step', '0.02']].map((flags) => [
      flags[1] ?? 'adaptive',
      ...['1e3', '1e5'].map(
        (until) =>
          commandCost('simulate', delayed, '--until', until, '--every', until, ...flags).megabytes,
      ),
    ]),
  ]);

  const ring = specFile('ring', {
    indices: { i: { size: 500, wrap: true } },
    parameters: { 'K[i]': '1 + 0.002 i' },
    definitions: { 'eaten[i]': 'x[i] y[i] / (1 + x[i])' },
    equations: {
      'x[i]': 'x[i] (1 - x[i] / K[i]) - 2 eaten[i] + 0.1 (x[i - 1] - 2 x[i] + x[i + 1])',
      'y[i]': 'eaten[i] - 0.3 y[i] + 0.1 (y[i - 1] - 2 y[i] + y[i + 1])',
    },
    initial: { 'x[i]': 0.5, 'y[i]': 0, 'y[1]': 0.2 },
  });
  report('Two species in a ring of 500 patches, from a cold start', [
    ['command', 'seconds'],
    ['generate', commandCost('generate', ring, '--out', `${SCRATCH}/ring`).seconds],
    ['simulate', commandCost('simulate', ring, '--until', '100', '--every', '100').seconds],
  ]);
}
