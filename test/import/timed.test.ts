import { expect, test } from 'vitest';
import { compile } from '../../generator/index.js';
import { csymbol, fromOde, fromSbml, math, parameter, rule } from './files.js';

const endOf = ({ model }, until) => {
  const { y } = compile(model).solve({ until });
  return Object.fromEntries(Object.entries(y).map(([name, values]) => [name, values.at(-1)]));
};

function event(
  when,
  sets,
  { delay, priority, initial = true, persistent = true, early = true } = {},
) {
  const part = (tag, tree) => (tree === undefined ? '' : `<${tag}>${math(tree)}</${tag}>`);
  const assignments = Object.entries(sets).map(
    ([id, tree]) => `<eventAssignment variable="${id}">${math(tree)}</eventAssignment>`,
  );
  return `<event useValuesFromTriggerTime="${early}"><trigger initialValue="${initial}" persistent="${persistent}">${math(when)}</trigger>${part('delay', delay)}${part('priority', priority)}<listOfEventAssignments>${assignments.join('')}</listOfEventAssignments></event>`;
}

/** `c` is a clock, and `y` changes only by events. */
const withEvents = (...Events) =>
  fromSbml({
    Parameters: [parameter('c', 0), parameter('y', 1)],
    Rules: [rule('rate', 'c', 1), rule('rate', 'y', 0)],
    Events,
  });
const past = ['gt', 'c', 2];

test.each([
  ['values from the trigger', [event(past, { y: 'c' }, { delay: 1 })], 2],
  ['values from the firing', [event(past, { y: 'c' }, { delay: 1, early: false })], 3],
  ['a lapse', [event(['lt', 2, 'c', 2.5], { y: 9 }, { delay: 1, persistent: false })], 1],
  ['a trigger that starts true', [event(['lt', 'c', 2], { y: 9 })], 1],
  [
    'and one that turns true at the start',
    [event(['lt', 'c', 2], { y: 9 }, { initial: false })],
    9,
  ],
  [
    'priorities',
    [
      event(past, { y: ['plus', 'y', 1] }, { priority: 1, early: false }),
      event(past, { y: ['times', 'y', 10] }, { priority: 2, early: false }),
    ],
    11,
  ],
])("SBML's events: %s", (_, events, y) => {
  expect(endOf(withEvents(...events), 4).y).toBeCloseTo(y, 7);
});

test("SBML's delay of a formula", () => {
  const imported = fromSbml({
    Parameters: [parameter('x', 1)],
    Rules: [rule('rate', 'x', [csymbol('delay'), ['times', 2, 'x'], 1])],
  });
  expect(endOf(imported, 2).x).toBeCloseTo(1 + 2 * 2 + 2, 7);
});

test("XPPAUT's global sets its variables in turn, on crossings of one direction", () => {
  const imported = fromOde(
    "x'=1",
    "y'=0",
    "n'=0",
    'global 1 x-1 {x=0.5;y=x+y}',
    'global -1 x-0.2 {n=1}',
  );
  expect(endOf(imported, 1.7)).toEqual({ x: expect.closeTo(0.7, 8), y: 1, n: 0 });
});

test("XPPAUT's delay has a history of zero unless x(0) gives one", () => {
  expect(endOf(fromOde("x'=delay(x,1)", 'init x=1'), 2).x).toBeCloseTo(2, 7);
  expect(endOf(fromOde("x'=delay(x,1)", 'x(0)=1'), 2).x).toBeCloseTo(3.5, 7);
});

test("XPPAUT's table of a formula is linear between its points", () => {
  expect(endOf(fromOde('table w % 3 0 2 t^2', "x'=w(t)"), 2).x).toBeCloseTo(0.5 + 2.5, 8);
});
