/** Lines with indices, written out as one for each entry. Their formulas stay as they are, with the indices bound. */
import { fail, type Problems } from '../../model/diagnostic.js';
import { canonicalName } from '../../model/names.js';
import { suggestChoice } from '../../model/suggest.js';
import type { DataFiles } from '../data/files.js';
import { entryNamed, freeIndices } from '../formulas/indexed.js';
import type { Entry, Item, Text } from '../text/document.js';
import { arrayValues } from './array-values.js';
import type { Bindings, Index, Indices } from './indices.js';

const INDEXED = /^([^\s[\]()]+)\s*\[(.*)\]$/s;

function keyParts(written: string): { array: string; parts: string[] } | undefined {
  const [, array, inside] = INDEXED.exec(canonicalName(written.trim())) ?? [];
  return array ? { array, parts: inside!.split(',').map((part) => part.trim()) } : undefined;
}

export class Expansion {
  constructor(
    readonly indices: Indices,
    private readonly files: DataFiles,
    private readonly problems: Problems,
  ) {}

  /** Gives each name its shape, from the keys and the mentions that declare it. */
  declare(keys: readonly string[]): void {
    const { byName, shapes } = this.indices;
    const all = [...byName.values()];
    const uses = new Map<string, string[][]>();
    for (const { array, parts } of keys.flatMap((key) => keyParts(key) ?? []))
      if (!uses.get(array)?.push(parts)) uses.set(array, [parts]);
    for (const [array, lines] of all.length > 0 ? uses : []) {
      const along = (k: number): Index => {
        const parts = lines.map((line) => line[k] ?? '');
        const names = parts.flatMap((part) => part.split(/[^\p{ID_Continue}]+/u));
        return (
          names.map((name) => byName.get(name)).find(Boolean) ??
          all.find(({ labels }) => labels?.includes(parts[0]!)) ??
          all.find(({ size }) => size === Math.max(...parts.map(Number))) ??
          all[0]!
        );
      };
      shapes.set(
        array,
        lines[0]!.map((_, k) => along(k)),
      );
    }
  }

  /**
   * The entries of a section. One that is given on two lines takes the line with fewer indices, or
   * else the later. `hasLists` lets a list or a file give a value to each.
   */
  entries(entries: readonly Entry[], hasLists: boolean = false, outer?: Bindings): Entry[] {
    const found = new Map<string | Entry, { entry: Entry; breadth: number }>();
    for (const entry of entries) {
      if (!keyParts(entry.key.value)) found.set(entry, { entry, breadth: 0 });
      else
        this.problems.attempt(() => {
          const { breadth, written } = this.writeOut(entry, hasLists, outer);
          for (const each of written)
            if (breadth <= (found.get(each.key.value)?.breadth ?? Infinity))
              found.set(each.key.value, { entry: each, breadth });
        });
    }
    return [...found.values()].map(({ entry }) => entry);
  }

  /** The names that a mention stands for. A name that has indices, written without them, stands for all its entries. */
  names(text: Text): Text[] {
    const shape = this.indices.shapes.get(canonicalName(text.value.trim()));
    if (!shape) return this.entries([{ key: text, value: text }]).map(({ key }) => key);
    const key = { ...text, value: `${text.value}[${shape.map(({ name }) => name).join()}]` };
    return this.names(key);
  }

  /** A copy of `item` for each value of the indices that are free in the `deciding` texts. */
  copies(item: Item, deciding: readonly Text[]): { item: Item; bindings: Bindings }[] {
    const free = new Set(deciding.flatMap((text) => freeIndices(text, this.indices)));
    return this.indices
      .bindingsOf([...free], item.place)
      .map((bindings) => ({ item: this.bound(item, bindings), bindings }));
  }

  /** A species such as `x[i + 1]` under its own name, once its indices are bound. */
  mention(text: Text): Text {
    if (!keyParts(text.value)) return text;
    this.requireIndices(text);
    return { ...text, value: entryNamed(text, this.indices) };
  }

  private requireIndices({ value, place }: Text): void {
    if (this.indices.byName.size === 0)
      fail(
        'invalid-name',
        `"${value}" has an index, but the spec has none`,
        place,
        'add "indices: { i: 12 }"',
      );
  }

  private writeOut(
    { key, value }: Entry,
    hasLists: boolean,
    outer: Bindings = new Map(),
  ): { breadth: number; written: Entry[] } {
    const { indices } = this;
    const { array } = keyParts(key.value)!;
    this.requireIndices(key);
    if (!indices.shapes.has(array))
      fail(
        'unknown-name',
        `"${array}" is not declared with indices`,
        key.place,
        suggestChoice(array, [...indices.shapes.keys()]),
      );
    const free = freeIndices(key, indices).filter((name) => !outer.has(name));
    const over = free.map((name) => indices.byName.get(name)!);
    const valueAt = hasLists ? arrayValues(value, over, this.files, this.problems) : () => value;
    const written = indices.bindingsOf(free, key.place, outer).map((bindings) => ({
      key: this.mention(this.bound(key, bindings) as Text),
      value: this.bound(valueAt(free.map((name) => bindings.get(name)!)), bindings),
    }));
    return { breadth: free.length, written };
  }

  private bound(item: Item, bindings: Bindings): Item {
    if (bindings.size === 0) return item;
    const place = { ...item.place, entry: this.indices.describe(bindings) };
    if (item.kind === 'text') return { ...item, place, bindings };
    if (item.kind === 'list')
      return { ...item, place, items: item.items.map((each) => this.bound(each, bindings)) };
    const entries = item.entries.map(({ key, value }) => ({
      key,
      value: this.bound(value, bindings),
    }));
    return { ...item, place, entries };
  }
}
