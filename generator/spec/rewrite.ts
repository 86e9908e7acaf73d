/** The text of a spec with other values, and with all else as it was written. */
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { isAlias, isMap, isScalar, type Node, type Pair, visit, type YAMLMap } from 'yaml';
import { fail, Problems, type Source } from '../model/diagnostic.js';
import type { Model } from '../model/model.js';
import type { Draft } from './draft.js';
import { entryNames } from './indices/indices.js';
import { parseModel } from './load.js';
import type { Named } from './named.js';
import { matchKeyword } from './text/fields.js';
import { parseYaml } from './text/yaml.js';

interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

type Entry = Pair<Node, Node | null>;

function edited(text: string, edits: readonly Edit[]): string {
  return edits
    .toSorted((a, b) => b.start - a.start)
    .reduce((all, { start, end, text: own }) => all.slice(0, start) + own + all.slice(end), text);
}

/** Where a node ends, before any space or comment after it. */
function endOf(node: Node, text: string): number {
  const last = isMap(node) && !node.flow ? (node.items.at(-1) as Entry) : undefined;
  if (last) return endOf(last.value ?? last.key, text);
  return text.slice(0, node.range![1]).trimEnd().length;
}

const replacing = (node: Node, source: string, text: string): Edit => ({
  start: node.range![0],
  end: endOf(node, source),
  text,
});

const entryIn = (map: YAMLMap, keyword: string): Entry | undefined =>
  (map.items as Entry[]).find(
    ({ key }) => isScalar(key) && matchKeyword(String(key.value), [keyword]),
  );

function appending(map: YAMLMap, text: string, entries: readonly string[]): Edit {
  const last = map.items.at(-1) as Entry | undefined;
  const end = last ? endOf(last.value ?? last.key, text) : map.range![0] + 1;
  if (map.flow) return { start: end, end, text: `${last ? ', ' : ''}${entries.join(', ')}` };
  const [indent] = /^ */.exec(text.slice(text.lastIndexOf('\n', last!.key.range![0]) + 1))!;
  const lineEnd = `${text}\n`.indexOf('\n', end);
  return {
    start: lineEnd,
    end: lineEnd,
    text: entries.map((each) => `\n${indent}${each}`).join(''),
  };
}

function valueEdits(model: Model, { text }: Source, values: ReadonlyMap<string, string>): Edit[] {
  const draft = model.draft as Draft;
  const root = parseYaml({ file: '', text }) as YAMLMap;
  const isJson = !!root.flow;
  const quoted = (key: string): string => (isJson || key.includes('[') ? JSON.stringify(key) : key);
  const keyOf = (name: string): string => {
    for (const [array, shape] of draft.indices.shapes)
      if (entryNames(array, shape).includes(name)) {
        const labels = name.slice(array.length + 1);
        return quoted(`${array}[${shape.length > 1 ? labels.replaceAll('_', ', ') : labels}]`);
      }
    return quoted(name);
  };
  const sections = [
    { keyword: 'parameters', lines: draft.parameters, members: model.parameters },
    { keyword: 'initial', lines: draft.initial, members: model.species },
  ];
  return sections.flatMap(({ keyword, lines, members }) => {
    const section = entryIn(root, keyword);
    const map = isMap(section?.value) ? section.value : undefined;
    const [edits, added] = [[] as Edit[], [] as string[]];
    for (const member of members.filter(({ name }) => values.has(name))) {
      const value = values.get(member.name)!;
      const written = isJson && !Number.isFinite(Number(value)) ? JSON.stringify(value) : value;
      const line = lines.find(({ name }) => name === member.name);
      const node = line && map && ownNode(line, lines, map, text);
      const range = 'range' in member && member.range;
      if (node) edits.push(replacing(node, text, written));
      else if (!range) added.push(`${keyOf(member.name)}: ${written}`);
      else
        added.push(
          `${keyOf(member.name)}: { ${quoted('value')}: ${written}, ${quoted('range')}: [${range.join(', ')}] }`,
        );
    }
    if (added.length === 0) return edits;
    if (map) return [...edits, appending(map, text, added)];
    const whole = `${quoted(keyword)}: { ${added.join(', ')} }`;
    if (!section) return appending(root, text, [whole]);
    const end = Math.max(endOf(section.value ?? section.key, text), section.key.range![1] + 1);
    return { start: section.key.range![0], end, text: whole };
  });
}

/** The node that gives this line its value and gives no other line one. */
function ownNode(
  line: Named,
  lines: readonly Named[],
  map: YAMLMap,
  text: string,
): Node | undefined {
  const entry = (map.items as Entry[]).find(({ key }) => key.range![0] === line.place.start);
  const { place } = line.text;
  const sisters = lines.filter((other) => other !== line && other.place.start === line.place.start);
  if (!entry?.value || place.source.text !== text) return undefined;
  if (sisters.some((other) => other.text.place.start === place.start)) return undefined;
  let found: Node | undefined;
  visit(entry.value, (_, node) => {
    const isOwn = isScalar(node) && node.range![0] === place.start;
    if (isOwn || (isAlias(node) && sisters.length === 0)) found ??= node as Node;
  });
  return found;
}

/** The paths of data files, from another folder. */
function pathEdits({ file, text }: Source, destination: string): Edit[] {
  const edits: Edit[] = [];
  const root = parseYaml({ file, text }) as YAMLMap;
  for (const keyword of resolve(dirname(file)) === resolve(dirname(destination))
    ? []
    : ['data', 'parameters', 'initial', 'history']) {
    const section = entryIn(root, keyword)?.value;
    for (const { value } of isMap(section) ? (section.items as Entry[]) : []) {
      const path = isMap(value) ? entryIn(value, 'file')?.value : undefined;
      if (!isScalar(path) || isAbsolute(String(path.value))) continue;
      const target = resolve(dirname(file), String(path.value).trim().replaceAll('\\', '/'));
      const moved = relative(dirname(destination), target).replaceAll(sep, '/');
      edits.push(replacing(path, text, JSON.stringify(moved)));
    }
  }
  return edits;
}

/**
 * The spec that `model` was read from, with the values of `wanted`, for a file at `destination`. `values` are
 * the formulas that `wanted` was made with. The result is read again to be sure of it.
 */
export function rewrittenSpec(
  model: Model,
  wanted: Model,
  values: ReadonlyMap<string, string>,
  destination: string,
): string {
  const { source } = model.draft as Draft;
  const numbersOf = ({ parameters, species }: Model): (readonly [string, number])[] => [
    ...parameters.map(({ name, value }) => [name, value] as const),
    ...species.map(({ name, initial }) => [name, initial] as const),
  ];
  const given = new Map(values);
  // A value that is an alias of a changed one would change with it, so the second round writes it out.
  for (let round = 0; round < 2; round++) {
    const edits = valueEdits(model, source, given);
    const read = new Problems().attempt(() => parseModel(edited(source.text, edits), source.file));
    if (!read) break;
    const found = new Map(numbersOf(read));
    const wrong = numbersOf(wanted).filter(([name, value]) => found.get(name) !== value);
    if (wrong.length === 0)
      return edited(source.text, [...edits, ...pathEdits(source, destination)]);
    for (const [name, value] of wrong) given.set(name, String(value));
  }
  fail(
    'output',
    `cannot write the new values into a copy of ${source.file}`,
    undefined,
    'give each of them a line of its own in the spec',
  );
}
