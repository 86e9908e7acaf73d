/** XML as a tree of elements that remember where they were written. The only file that touches xmldom. */
import type * as Xmldom from '@xmldom/xmldom';
import { fail, type Place, type Source } from '../../model/diagnostic.js';
import { loadPrebuilt } from '../../package.js';

export interface Attribute {
  readonly name: string;
  readonly namespace: string;
  readonly value: string;
  readonly place: Place;
}

export interface Element {
  /** Without its prefix. */
  readonly name: string;
  readonly namespace: string;
  readonly attributes: readonly Attribute[];
  readonly children: readonly Element[];
  /** The text before, between and after the children. */
  readonly texts: readonly string[];
  readonly place: Place;
}

interface Position {
  readonly lineNumber?: number;
  readonly columnNumber?: number;
}

const DEEPEST = 1000;

/** An element that `isSkipped` is left out, with all that it holds. */
export function readXml(
  source: Source,
  isSkipped: (name: string, parent: string) => boolean,
): Element {
  const { text } = source;
  const lineStarts = [0, ...[...text.matchAll(/\n/g)].map(({ index }) => index + 1)];
  const placeAt = ({ lineNumber = 1, columnNumber = 1 }: Position, length: number): Place => {
    const start = (lineStarts[lineNumber - 1] ?? 0) + columnNumber - 1;
    return { source, start, end: start + length };
  };

  const convert = (node: Xmldom.Element, depth: number): Element => {
    const place = placeAt(node, node.tagName.length + 1);
    if (depth > DEEPEST) fail('limit', `the XML is nested more than ${DEEPEST} deep`, place);
    const children: Element[] = [];
    const texts = [''];
    for (let child = node.firstChild; child; child = child.nextSibling) {
      if (child.nodeType === child.TEXT_NODE || child.nodeType === child.CDATA_SECTION_NODE) {
        texts[children.length] += child.nodeValue ?? '';
      } else if (
        child.nodeType === child.ELEMENT_NODE &&
        !isSkipped(child.localName!, node.localName!)
      ) {
        children.push(convert(child as Xmldom.Element, depth + 1));
        texts.push('');
      }
    }
    const attributes = (node.attributes.length > 0 ? [...node.attributes] : []).map((each) => ({
      name: each.localName ?? each.name,
      namespace: each.namespaceURI ?? '',
      value: each.value,
      place: each.lineNumber ? placeAt(each, each.value.length + 2) : place,
    }));
    const [name, namespace] = [node.localName!, node.namespaceURI ?? ''];
    return { name, namespace, attributes, children, texts: texts.map((t) => t.trim()), place };
  };
  refuseEntities(source);
  return convert(parse(text, placeAt), 0);
}

/** An entity could name another file, or multiply itself. None is ever expanded. */
function refuseEntities(source: Source): void {
  const prolog = /<!--[^]*?(?:-->|$)|<!ENTITY|<[^!?]/g;
  for (const { 0: found, index } of source.text.matchAll(prolog)) {
    if (found.startsWith('<!--')) continue;
    if (found !== '<!ENTITY') return;
    fail(
      'unsupported',
      'the file declares an XML entity, and entities are never resolved',
      { source, start: index, end: index + found.length },
      'remove the DOCTYPE, and write the text where the entity is used',
    );
  }
}

function parse(text: string, placeAt: (at: Position, length: number) => Place): Xmldom.Element {
  const { DOMParser } = loadPrebuilt<typeof Xmldom>('xml-parser.cjs');
  let fault: { message: string; place: Place } | undefined;
  const parser = new DOMParser({
    normalizeLineEndings: (unchanged) => unchanged,
    onError(_, message, context: { locator?: Position }) {
      if (message.startsWith('Unicode replacement character')) return;
      fault ??= { message, place: placeAt(context.locator ?? {}, 1) };
      // xmldom would go on, and guess at what was meant.
      throw new SyntaxError(message);
    },
  });
  try {
    return parser.parseFromString(text, 'text/xml').documentElement!;
  } catch (error) {
    const { message, place } = fault ?? {
      message: (error as Error).message,
      place: placeAt({}, 1),
    };
    fail(
      'syntax',
      `the file is not well-formed XML: ${message.slice(0, 200)}`,
      place,
      'check the tags and quotes from here on',
    );
  }
}

export function attribute(element: Element, name: string): Attribute | undefined {
  return element.attributes.find(
    (each) => each.name === name && ['', element.namespace].includes(each.namespace),
  );
}

export function textOf(element: Element, name: string): string | undefined {
  return attribute(element, name)?.value.trim();
}

export function childOf(element: Element | undefined, name: string): Element | undefined {
  return element?.children.find((child) => child.name === name);
}

/** The items of the list that is a child of `element`, such as `listOfSpecies`. */
export function itemsOf(element: Element | undefined, list: string): Element[] {
  return element?.children.filter(({ name }) => name === list).flatMap((l) => l.children) ?? [];
}
