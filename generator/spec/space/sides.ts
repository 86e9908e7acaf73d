/** The `boundary` of a `space` section: one word, or for each coordinate one word or two. */
import { fail, Problems } from '../../model/diagnostic.js';
import { canonicalName } from '../../model/names.js';
import { type Axis, BOUNDARIES } from '../../model/space.js';
import { suggestChoice } from '../../model/suggest.js';
import { asEntries, type Item } from '../text/document.js';
import { asChoice } from '../text/fields.js';

function pairOf(item?: Item): Axis['sides'] {
  if (!item) return [BOUNDARIES[0], BOUNDARIES[0]];
  const words = item.kind === 'list' ? item.items : [item, item];
  if (words.length !== 2)
    fail(
      'wrong-type',
      'a coordinate has two sides',
      item.place,
      'write [dirichlet, neumann], or one word',
    );
  const [low, high] = words.map((word) => asChoice(word, 'a side', BOUNDARIES));
  if ((low === 'periodic') !== (high === 'periodic'))
    fail(
      'invalid-value',
      'only one of two opposite sides is periodic',
      item.place,
      'make both periodic, or neither',
    );
  return [low!, high!];
}

export function sidesOf(
  boundary: Item | undefined,
  coordinates: readonly string[],
): Axis['sides'][] {
  if (boundary?.kind === 'list' && coordinates.length > 1)
    fail(
      'wrong-type',
      'a list does not say which coordinate its sides are of',
      boundary.place,
      `write { ${coordinates[0]}: [dirichlet, neumann], ${coordinates[1]}: periodic }`,
    );
  if (boundary?.kind !== 'map') return coordinates.map(() => pairOf(boundary));
  const problems = new Problems();
  const entries = asEntries(boundary, '"boundary"', problems);
  problems.raise();
  const given = new Map(
    entries.map(({ key, value }) => {
      const name = canonicalName(key.value.trim());
      if (coordinates.includes(name)) return [name, value];
      fail(
        'unknown-name',
        `"${name}" is not a coordinate`,
        key.place,
        suggestChoice(name, coordinates),
      );
    }),
  );
  return coordinates.map((name) => pairOf(given.get(name)));
}
