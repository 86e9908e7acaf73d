import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { compile } from '../../generator/index.js';
import { caught, last } from '../models.js';
import { fromOde, signedIn, valuesOf } from './files.js';

test('every kind of statement, in any case', () => {
  const { spec, notes } = fromOde(
    '# lynx.ode',
    '# Hare and lynx',
    '# continued: \\',
    'par r=9',
    'PARAM r=1, K=10 a=.5,m',
    'number eff=2.5e-1',
    '!half=k/2',
    'G(u,V)=A*U/(HALF+v)',
    'eaten = g(hare,HARE)*lynx',
    'dHare/dT=R*hare*(1-hare/k) \\',
    '  -Eaten',
    "lynx'=eff*eaten-m*LYNX # the predator",
    "dead'=m*lynx",
    'aux total=hare+lynx',
    'aux eaten=eaten',
    'init HARE=3',
    'lynx(0)=1.5',
    '@ total=50, xp=hare',
    'done',
    'anything at all',
  );
  expect(parse(spec)).toEqual({
    description: 'Hare and lynx',
    parameters: { r: 1, K: 10, a: 0.5, m: 0, eff: 0.25, half: 'K / 2' },
    definitions: {
      'G(u, V)': 'a * u / (half + V)',
      eaten: 'G(Hare, Hare) * lynx',
      total: 'Hare + lynx',
    },
    equations: {
      Hare: 'r * Hare * (1 - Hare / K) - eaten',
      lynx: 'eff * eaten - m * lynx',
      dead: 'm * lynx',
    },
    initial: { Hare: 3, lynx: 1.5, dead: 0 },
  });
  expect(spec).toContain('--until 50');
  expect(notes).toEqual([]);
});

// The values are those that XPPAUT 6.11 prints for the same formulas.
test.each([
  ['2^3^2', 64],
  ['-2^2', -4],
  ['2**3', 8],
  ['1+1<3', 2],
  ['2*3>4', 0],
  ['2^2>3', 1],
  ['-2*3>1', -2],
  ['1<2<1', 0],
  ['1|0&0', 1],
  ['1&1*2', 2],
  ['1|1+1', 2],
  ['not(0)+1', 2],
  ['heav(0)', 1],
  ['mod(-1,3)', 2],
  ['mod(1,-3)', 1],
  ['mod(-1,-3)', -4],
  ['flr(-1.5)', -2],
  ['log(10)', 2.3025851],
  ['atan2(1,-1)', 2.3561945],
  ['2*if(0)then(2)else(3)^2', 18],
  ["sum(1,3)of(i')", 6],
])('%s is %d', (formula, expected) => {
  expect(valuesOf(fromOde("x'=0", `aux q=${formula}`)).q).toBeCloseTo(expected, 6);
});

test('atan2 is right in every quadrant and on the axes', () => {
  const imported = fromOde("x'=y", "y'=-x", 'aux q=atan2(y,x)');
  for (const x of [-2, 0, 3])
    for (const y of [-1, 0, 5])
      expect(valuesOf(imported, 0, { x, y }).q).toBeCloseTo(Math.atan2(y, x), 12);
});

test('arrays, blocks, sums and shifts are written out', () => {
  const imported = fromOde(
    "u0'=-u[1]*u0",
    "u[1..3]'=u[j-1]-[j*2]*u[j]",
    'init u[1..3]=[j]',
    '%[1..2]',
    'w[j]=u[j+1]*[j-3]',
    '%',
    "aux all=sum(0,3)of(shift(u0,i'))",
  );
  expect(valuesOf(imported)).toMatchObject({ "u1'": -2, "u3'": -16, w1: -4, w2: -3, all: 6 });
});

test('t0 shifts the time, and an oscillator is signed', () => {
  const imported = fromOde("x'=y", "y'=-x", "z'=t", 'x(0)=1', '@ t0=2');
  expect(signedIn(imported)).toEqual(['x', 'y']);
  expect(last(compile(imported.model).solve({ until: 3 }))).toEqual(
    [Math.cos(3), -Math.sin(3), (25 - 4) / 2].map((value) => expect.closeTo(value, 6)),
  );
});

test('where XPPAUT may surprise, there is a note', () => {
  const notesOn = (...lines) => fromOde("x'=1", ...lines).notes.join();
  expect(notesOn('a=x>1+t')).toContain('binds tighter');
  expect(notesOn('a=(x>1)+t', 'b=x>1&t<2')).toBe('');
  expect(notesOn('a=b', 'b=x')).toContain('before its definition');
  expect(notesOn('aux P.E=x', 'aux x=2*x')).toMatch(/"P_E".*"x_aux"/);
});

test.each([
  ['wiener w', 'unsupported', /wiener/, 1],
  ['markov z 2', 'unsupported', /Markov/, 1],
  ["y'=delay(x,x)", 'unsupported', /delay/, 1],
  ["y'=ran(1)", 'unsupported', /random/, 4],
  ['y(t)=int{exp(-t)#y}', 'unsupported', /Volterra/, 6],
  ['y(t+1)=y/2', 'unsupported', /difference/, 1],
  ['@ meth=discrete', 'unsupported', /difference/, 3],
  ['0=x-1', 'unsupported', /algebraic/, 1],
  ['#include more.ode', 'unsupported', /include/, 1],
  ['par X=1', 'duplicate-name', /already a variable/, 5],
  ['par a=1/2', 'invalid-value', /not a number/, 7],
  ['init y=1', 'unknown-name', /"y"/, 6],
  ["y'=2*kk", 'unknown-name', /"kk"/, 6],
  ["y'=max(x)", 'wrong-arguments', /2 arguments/, 4],
  ["y'=2*(x", 'syntax', /stops short/, 7],
  ['y=y+1', 'circular-definition', /y/, 1],
  ["y[1..99999999]'=1", 'limit', /arrays/, 1],
])('%s is refused', (line, code, message, column) => {
  expect(caught(() => fromOde("x'=-x", line)).diagnostics[0]).toMatchObject({
    code,
    message: expect.stringMatching(message),
    file: 'cell.ode',
    line: 2,
    column,
  });
});
