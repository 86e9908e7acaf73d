/** The `indices` section, and the names that have them. */
import { fail, type Place, type Problems } from '../../model/diagnostic.js';
import { LIMITS } from '../../model/limits.js';
import { canonicalName } from '../../model/names.js';
import { INDEX_KEYS, namesIn } from '../keys.js';
import { asText, type Entry, type Item } from '../text/document.js';
import { asFields, asSwitch } from '../text/fields.js';

export interface Index {
  readonly name: string;
  readonly size: number;
  readonly labels?: readonly string[];
  readonly wraps: boolean;
  readonly place: Place;
}

/** The value of each index, from 1. */
export type Bindings = ReadonlyMap<string, number>;

export function readIndex({ key, value }: Entry, problems: Problems): Index {
  const name = canonicalName(key.value.trim());
  const what = `the index "${name}"`;
  const fields = value.kind === 'map' ? asFields(value, what, namesIn(INDEX_KEYS), problems) : {};
  const extent = value.kind === 'map' ? (fields.names ?? fields.size)?.value : value;
  if (!extent || (fields.names && fields.size))
    fail('missing-key', `${what} needs one of "size" and "names"`, key.place, 'write size: 12');
  const wraps = fields.wrap !== undefined && asSwitch(fields.wrap.value, '"wrap"');
  const labels = extent.kind === 'list' ? labelsOf(extent.items) : undefined;
  const size = labels?.length ?? Number(asText(extent, `the size of ${what}`).value);
  if (!Number.isInteger(size) || size < 1)
    fail(
      'invalid-index',
      `${what} needs a size`,
      extent.place,
      'give a whole number from 1, or a list of names; a parameter cannot set it',
    );
  if (size > LIMITS.parameters)
    fail('limit', `an index may have ${LIMITS.parameters} values`, extent.place);
  return { name, size, labels, wraps, place: key.place };
}

function labelsOf(items: readonly Item[]): string[] {
  const seen = new Set<string>();
  return items.map((item) => {
    const label = canonicalName(asText(item, 'a name in an index').value.trim());
    if (!/^[\p{ID_Start}_]\p{ID_Continue}*$/u.test(label))
      fail('invalid-name', `"${label}" cannot be a name`, item.place, 'start it with a letter');
    if (seen.has(label))
      fail('duplicate-name', `"${label}" is listed twice`, item.place, 'remove one');
    seen.add(label);
    return label;
  });
}

export const labelOf = ({ labels }: Index, position: number): string =>
  labels?.[position - 1] ?? String(position);

export function entryNames(array: string, shape: readonly Index[]): string[] {
  return shape.reduce(
    (names, index) =>
      names.flatMap((name) =>
        Array.from({ length: index.size }, (_, k) => `${name}_${labelOf(index, k + 1)}`),
      ),
    [array],
  );
}

export class Indices {
  readonly byName: ReadonlyMap<string, Index>;
  /** For each name that has indices, the one along each of its dimensions. */
  readonly shapes = new Map<string, readonly Index[]>();

  constructor(indices: readonly Index[] = []) {
    this.byName = new Map(indices.map((index) => [index.name, index]));
  }

  /** The position that a label stands for. One that is `preferred` has the first say. */
  positionOf(label: string, preferred?: Index): number | undefined {
    const owners = [...(preferred ? [preferred] : []), ...this.byName.values()];
    const owner = owners.find(({ labels }) => labels?.includes(label));
    return owner && owner.labels!.indexOf(label) + 1;
  }

  /** The name of one entry, such as `A_1_2`. */
  entryName(array: string, positions: readonly number[], place: Place): string {
    const shape = this.shapes.get(array)!;
    const names = shape.map(({ name }) => name).join(', ');
    if (positions.length !== shape.length)
      fail(
        'invalid-index',
        `"${array}" takes ${shape.length} ${shape.length > 1 ? 'indices' : 'index'}, not ${positions.length}`,
        place,
        `write ${array}[${names}]`,
      );
    const labels = shape.map((index, k) => {
      const { size, wraps } = index;
      const position = positions[k]!;
      if (!wraps && (position < 1 || position > size))
        fail(
          'invalid-index',
          `there is no ${array}[${positions.join(', ')}], since ${index.name} runs from 1 to ${size}`,
          place,
          `give ${index.name} "wrap: true", or use a condition such as (${index.name} ${position < 1 ? '> 1' : `< ${size}`} ? ... : 0)`,
        );
      return labelOf(index, 1 + ((((position - 1) % size) + size) % size));
    });
    return [array, ...labels].join('_');
  }

  /** Each way to give the `free` indices their values, the last of them changing fastest. */
  bindingsOf(free: readonly string[], place: Place, outer: Bindings = new Map()): Bindings[] {
    const sizes = free.map((name) => this.byName.get(name)!.size);
    if (sizes.reduce((a, b) => a * b, 1) > LIMITS.parameters)
      fail('limit', `one line may stand for ${LIMITS.parameters} entries`, place);
    return free.reduce(
      (all, name, k) =>
        all.flatMap((each) =>
          Array.from({ length: sizes[k]! }, (_, at) => new Map(each).set(name, at + 1)),
        ),
      [outer],
    );
  }

  /** As in `i = 3, j = north`. */
  describe(bindings: Bindings): string {
    return [...bindings]
      .map(([name, position]) => `${name} = ${labelOf(this.byName.get(name)!, position)}`)
      .join(', ');
  }
}
