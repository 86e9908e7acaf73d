import { describe, expect, it } from 'vitest';
import { analyze, compile, parseModel } from '../../generator/index.js';
import { caught, last, relativeError } from '../models.js';

const moduleOf = (spec, settings) => compile(parseModel(spec), settings);
const logistic = (x, t) => x / (x + (1 - x) * Math.exp(-t));
const timesOf = ({ events }) => events.map(({ t }) => t);
const close = (values, digits = 7) => values.map((value) => expect.closeTo(value, digits));

/** Each is tried in adaptive steps, and in fixed ones that fall on no event. */
const STEPS = [undefined, 0.037];

describe('events at given times', () => {
  const culled = moduleOf({
    equations: { x: 'x (1 - x)' },
    initial: { x: 0.1 },
    events: [{ name: 'cull', every: 1, from: 0.5, until: 2.5, set: { x: '0.7 x' } }],
  });

  it.each(STEPS)('come on time, and a row at one holds the state after it (h = %s)', (h) => {
    const solution = culled.solve({ times: [0.5, 4], h });
    const first = 0.7 * logistic(0.1, 0.5);
    const third = 0.7 * logistic(0.7 * logistic(first, 1), 1);
    expect([...solution.y.x]).toEqual(close([first, logistic(third, 1.5)]));
    expect(solution.events).toEqual([0.5, 1.5, 2.5].map((t) => ({ name: 'cull', t })));
  });

  it('come once each to a stepper that is called a step at a time', () => {
    const [stepper, y] = [culled.createStepper({ h: 0.25 }), culled.initialState()];
    for (let k = 0; k < 16; k++) stepper.step(y, 0.25 * k);
    expect(y[0]).toBeCloseTo(last(culled.solve({ until: 4 }))[0], 5);
  });

  it('set all their values from the state before', () => {
    const swap = { equations: { x: 0, y: 0 }, initial: { x: 1, y: 2 } };
    const module = moduleOf({ ...swap, events: [{ at: 1, set: { x: 'y', y: 'x' } }] });
    expect(last(module.solve({ until: 2 }))).toEqual([2, 1]);
  });

  it.each(STEPS)('change a parameter and those that follow it, for one run (h = %s)', (h) => {
    const module = moduleOf({
      parameters: { k: 1, twice: '2 k' },
      equations: { x: '-twice x' },
      events: [{ at: 1, set: { k: 'k / 4' } }],
    });
    for (let run = 0; run < 2; run++)
      expect(last(module.solve({ until: 3, h }))).toEqual(close([Math.exp(-3)], 6));
  });

  it('apply to each cell of a field', () => {
    const module = moduleOf({
      equations: { u: '-u' },
      space: { domain: { x: [0, 1] }, points: 2 },
      events: [{ at: 0.4, set: { u: 'u x' } }],
    });
    const field = module.solve({ until: 1, h: 0.03 }).y.u.at(-1);
    expect([...field]).toEqual(close([0.25 / Math.E, 0.75 / Math.E]));
  });
});

describe('events on conditions', () => {
  const growing = (...events) => moduleOf({ equations: { x: 'x', y: 0 }, events });

  it.each(STEPS)('fire each time that the condition turns true (h = %s)', (h) => {
    const solution = growing({ when: 'x > 2', set: { x: 'x / 2' } }).solve({ until: 2.5, h });
    expect(timesOf(solution)).toEqual(close([1, 2, 3].map((k) => k * Math.LN2)));
  });

  it('find a condition that holds only inside one long step', () => {
    const module = moduleOf({
      equations: { x: 'cos(t)', n: 0 },
      signed: ['x'],
      initial: { x: 2, n: 0 },
      events: [{ when: 'x > 2.999', set: { n: 'n + 1' } }],
    });
    for (const h of [undefined, 50, 0.15]) expect(last(module.solve({ until: 50, h }))[1]).toBe(8);
  });

  it.each(['sin(2 pi t) > 0.99', 'mod(t, 1) > 0.9'])('see each turn of %s', (when) => {
    const module = moduleOf({ equations: { n: 0 }, events: [{ when, set: { n: 'n + 1' } }] });
    for (const h of [undefined, 10]) expect(last(module.solve({ until: 30, h }))).toEqual([31]);
  });

  it.each(STEPS)('end the run with a last row (h = %s)', (h) => {
    const solution = growing({ when: 'x > 2', stop: true }).solve({ until: 5, every: 1, h });
    expect([...solution.t]).toEqual(close([0, Math.LN2]));
    expect(solution.events[0].stop).toBe(true);
  });

  it.each([
    ['take their values when they fire', { after: 1 }, 2 * Math.E],
    ['or when they are triggered', { after: 1, values: 'triggered' }, 2],
    ['lapse unless persistent', { when: '2 < x < 3', after: 1, persistent: false }, 1],
    ['wait for a turn', { when: 'x > 0.5', set: { y: 7 } }, 1],
    ['unless the start counts', { when: 'x > 0.5', set: { y: 7 }, initially: true }, 7],
  ])('%s', (_, keys, y) => {
    const module = growing({ when: 'x > 2', set: { y: 'x' }, ...keys });
    expect(last(module.solve({ until: 2 }))[1]).toBeCloseTo(y, 6);
  });

  it('at one moment come by priority', () => {
    const event = (priority, y) => ({ when: 'x > 2', priority, values: 'fired', set: { y } });
    const module = growing(event(1, 'y + 1'), event(2, '10 y'));
    expect(last(module.solve({ until: 1 }))[1]).toBe(11);
  });

  it('pass resets that pile up and then cease', () => {
    // The two meet half way each time, until y has fallen to 1 at t = 1.
    const module = moduleOf({
      equations: { x: 1, y: -1 },
      signed: ['y'],
      initial: { x: 1, y: 2 },
      events: [{ when: 'x > y', set: { x: 1 } }],
    });
    expect(last(module.solve({ until: 3 }))).toEqual(close([3, -1]));
  });

  const ball = (bounce) => ({
    equations: { x: 'v', v: -2 },
    signed: ['x', 'v'],
    initial: { x: 2, v: 0 },
    events: [{ when: 'x < 1', set: { v: `-${bounce} v` } }],
  });
  const rising = (...events) => ({ equations: { x: 1, y: 0 }, initial: { x: 0 }, events });
  const cascade = rising(
    { when: 'x > 1 and y < 2', set: { y: 3 } },
    { when: 'y > 2', set: { y: 1 } },
  );
  it.each([
    ['a ball', ball(0.8), /chatters/, 9],
    ['a dead ball', ball(0.02), /chatters/, 1.02 / 0.98],
    ['a reset onto the threshold', rising({ when: 'x > 1', set: { x: 1 } }), /chatters/, 1],
    ['two that set each other off', cascade, /cascade/, 1],
  ])('end with an error where they pile up: %s', (_, spec, message, time) => {
    const module = moduleOf(spec);
    const runs = [[module], [module, 0.3], [moduleOf(spec, { scheme: 'rk4' }), 0.3]];
    for (const [each, h] of runs)
      expect(caught(() => each.solve({ until: 10, h }))).toMatchObject({
        reason: 'event',
        message: expect.stringMatching(message),
        time: expect.closeTo(time, 3),
      });
  });
});

it.each([
  ['pesn', 1],
  ['hoang-ehrhardt', 2],
  ['mprk43', 3],
  ['log-rk4', 4],
  ['galerkin', 4],
])('%s keeps its order of %i through both kinds', (scheme, order) => {
  const events = [
    { at: 0.777, set: { x: 'x / 2' } },
    { when: 'x^2 > 0.5', set: { x: 'sqrt(0.3)' } },
  ];
  // The square of x is logistic.
  const spec = { equations: { x: 'x (1 - x^2) / 2' }, initial: { x: 'sqrt(0.2)' }, events };
  const module = moduleOf(spec, { scheme });
  const culled = logistic(0.2, 0.777) / 4;
  const exact = Math.sqrt(logistic(0.3, 3.7 - 0.777 - Math.log((1 - culled) / culled)));
  const [coarse, fine] = [0.1, 0.0125].map((h) =>
    relativeError(last(module.solve({ until: 3.7, h }))[0], exact),
  );
  expect(Math.log2(coarse / fine) / 3).toBeGreaterThan(order - 0.3);
});

it('a stepper hands back a state that has overflowed', () => {
  const module = moduleOf(
    { equations: { x: 'x^2' }, events: [{ every: 1, set: { x: '2 x' } }] },
    { scheme: 'rk4' },
  );
  const y = module.initialState();
  module.createStepper({ h: 0.7 }).advance(y, 100);
  expect(Number.isFinite(y[0])).toBe(false);
});

describe('the analysis', () => {
  const harvested = (event) => parseModel({ equations: { x: 'x (9 - x)' }, events: [event] });

  it('proves an event positive from its condition, or refuses it with a point', () => {
    expect(analyze(harvested({ when: 'x > 5', set: { x: 'x - 3' } })).scheme.positive).toBe(true);
    for (const event of [{ when: 'x > 2' }, { every: 1 }])
      expect(caught(() => analyze(harvested({ ...event, set: { x: 'x - 3' } })))).toMatchObject({
        code: 'not-positive',
        message: expect.stringContaining('at x = '),
      });
  });

  it('keeps a total only if the events do', () => {
    const totals = (set) =>
      analyze(parseModel({ equations: { S: 'R - S', R: 'S - R' }, events: [{ every: 1, set }] }))
        .conserved;
    expect(totals({ S: 'S / 2', R: 'R + S / 2' })).toHaveLength(1);
    expect(totals({ S: 'S / 2' })).toEqual([]);
  });

  it('claims no stability where events never cease', () => {
    expect(analyze(harvested({ every: 1, set: { x: 'x / 2' } })).scheme.stable).toBe('no');
  });
});
