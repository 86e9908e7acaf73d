/** The keys of a `space` section that say how each species moves, and what it is on the edge. */
import { placeText } from '../../../templates/runtime/space/grid.js';
import { evaluate } from '../../algebra/evaluate.js';
import { type Expr, isZero, TIME_NAME, ZERO } from '../../algebra/expression.js';
import { mentions } from '../../algebra/traverse.js';
import { fail, type Place, type Problems } from '../../model/diagnostic.js';
import { canonicalName } from '../../model/names.js';
import { type Axis, hasFixedSide, type Space } from '../../model/space.js';
import { suggestChoice } from '../../model/suggest.js';
import type { Numbers } from '../formulas/numbers.js';
import type { Scope } from '../formulas/scope.js';
import type { Expansion } from '../indices/expansion.js';
import { type Named, named } from '../named.js';
import { asEntries, type Entry, type Text } from '../text/document.js';

/** A species, and a formula for each coordinate or each other species. A lone formula has no name. */
interface Nested {
  readonly name: string;
  readonly place: Place;
  readonly parts: readonly Named[];
}

export interface DraftMovement {
  readonly diffusion: readonly Named[];
  readonly edge: readonly Named[];
  readonly velocity: readonly Nested[];
  readonly taxis: readonly Nested[];
}

export function draftMovement(
  fields: Partial<Record<keyof DraftMovement, Entry>>,
  expansion: Expansion,
  problems: Problems,
): DraftMovement {
  const lines = (key: keyof DraftMovement): Entry[] =>
    expansion.entries(asEntries(fields[key]?.value, `"${key}"`, problems));
  const nested = (what: 'velocity' | 'taxis'): Nested[] =>
    lines(what).map(({ key, value }) => ({
      name: canonicalName(key.value.trim()),
      place: key.place,
      parts:
        value.kind === 'text'
          ? [{ name: '', place: value.place, text: value }]
          : expansion
              .entries(
                asEntries(value, `the ${what} of "${key.value}"`, problems),
                false,
                key.bindings,
              )
              .map(named),
    }));
  return {
    diffusion: lines('diffusion').map(named),
    edge: lines('edge').map(named),
    velocity: nested('velocity'),
    taxis: nested('taxis'),
  };
}

export function movementTexts({ diffusion, edge, velocity, taxis }: DraftMovement): Text[] {
  return [...diffusion, ...edge, ...[...velocity, ...taxis].flatMap(({ parts }) => parts)].map(
    ({ text }) => text,
  );
}

interface Setting {
  readonly axes: readonly Axis[];
  readonly species: readonly string[];
  readonly signed: ReadonlySet<string>;
  readonly scope: Scope;
  readonly numbers: Numbers;
  readonly isSpectral: boolean;
}

function checkNames(
  lines: readonly Pick<Named, 'name' | 'place'>[],
  known: readonly string[],
  role: string,
): void {
  for (const { name, place } of lines)
    if (!known.includes(name))
      fail('unknown-name', `"${name}" is not a ${role}`, place, suggestChoice(name, known));
}

function refuseSpectral(what: string, place: Place): never {
  fail(
    'unsupported',
    `the spectral method cannot have ${what}`,
    place,
    'use "method: finite-difference"',
  );
}

export function buildMovement(
  draft: DraftMovement,
  setting: Setting,
): Pick<Space, keyof DraftMovement> {
  const { axes, species, signed, isSpectral } = setting;
  const coordinates = axes.map(({ name }) => name);
  checkNames(
    [...draft.diffusion, ...draft.edge, ...draft.velocity, ...draft.taxis],
    species,
    'species',
  );
  const [edge] = draft.edge;
  if (edge && !hasFixedSide(setting))
    fail('invalid-value', '"edge" has no side to hold on', edge.place, 'add "boundary: dirichlet"');
  const [inside, rim] = [samplePlaces(axes), edgePlaces(axes)];
  const textOf = (lines: readonly Named[], name: string): Text | undefined =>
    lines.find((line) => line.name === name)?.text;
  const table = (
    what: 'velocity' | 'taxis',
    columns: readonly string[],
    role: string,
  ): Expr[][] | undefined => {
    const rows = species.map((name) => {
      const line = draft[what].find((each) => each.name === name);
      if (line && isSpectral) refuseSpectral(`"${what}"`, line.place);
      const parts = (line?.parts ?? []).map((part) => {
        if (part.name) return part;
        if (what === 'velocity' && columns.length === 1) return { ...part, name: columns[0]! };
        fail(
          'wrong-type',
          `the ${what} of "${name}" must name a ${role}`,
          part.place,
          `write { ${columns[0]}: ${part.text.value} }`,
        );
      });
      checkNames(parts, columns, role);
      return columns.map((column) =>
        readCoefficient(
          textOf(parts, column),
          `the ${what} of "${name}"`,
          -Infinity,
          inside,
          setting,
        ),
      );
    });
    return rows.flat().every(isZero) ? undefined : rows;
  };
  return {
    diffusion: species.map((name) =>
      readCoefficient(
        textOf(draft.diffusion, name),
        `the diffusion coefficient of "${name}"`,
        0,
        inside,
        setting,
      ),
    ),
    edge: species.map((name) =>
      readCoefficient(
        textOf(draft.edge, name),
        `the edge value of "${name}"`,
        signed.has(name) ? -Infinity : 0,
        rim,
        setting,
      ),
    ),
    velocity: table('velocity', coordinates, 'coordinate'),
    taxis: table('taxis', species, 'species'),
  };
}

/** A formula is tried at so many places along each axis. The module checks every face, at every time. */
const SAMPLES = 16;

function samplePlaces([first, second]: readonly Axis[]): number[][] {
  const along = ({ from, to }: Axis): number[] =>
    Array.from({ length: SAMPLES }, (_, k) => from + ((to - from) * (k + 0.5)) / SAMPLES);
  return along(first!).flatMap((x) => (second ? along(second).map((y) => [x, y]) : [[x]]));
}

function edgePlaces(axes: readonly Axis[]): number[][] {
  return axes.flatMap(({ from, to, sides }, axis) =>
    [from, to]
      .filter((_, side) => sides[side] === 'dirichlet')
      .flatMap((end) => samplePlaces(axes).map((place) => place.with(axis, end))),
  );
}

function readCoefficient(
  text: Text | undefined,
  what: string,
  least: number,
  places: readonly (readonly number[])[],
  { axes, scope, numbers, isSpectral }: Setting,
): Expr {
  if (!text) return ZERO;
  const formula = scope.read(text);
  const varying = [TIME_NAME, ...axes.map(({ name }) => name)];
  const values = numbers.valuesIn(
    formula,
    what,
    varying,
    'use numbers, parameters, the coordinates and t',
  );
  const varies = mentions(formula.value, new Set(varying));
  if (varies && isSpectral) refuseSpectral(`${what} depend on place or time`, text.place);
  for (const place of varies ? places : [[]]) {
    place.forEach((value, axis) => values.set(axes[axis]!.name, value));
    const value = evaluate(formula.value, values.set(TIME_NAME, 0));
    // A run may start later, where a formula in time is defined.
    if (
      value >= least
        ? Number.isFinite(value)
        : Number.isNaN(value) && mentions(formula.value, TIME_NAME)
    )
      continue;
    fail(
      'invalid-value',
      `${what} is ${value < least ? `negative: ${value}` : value}${place.length > 0 ? `, at ${placeText({ axes }, place)}` : ''}`,
      text.place,
      value < least ? 'give zero or more' : 'it must be a finite number',
    );
  }
  return formula.value;
}
