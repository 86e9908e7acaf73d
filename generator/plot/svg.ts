/** SVG as text. */
import { printable } from '../model/diagnostic.js';

/** The one face that comes with the package. */
export const FONT = 'DejaVu Sans';

export interface SvgNode {
  readonly nodeType: number;
  readonly localName: string;
  readonly textContent: string | null;
  readonly attributes: Iterable<{ readonly name: string; readonly value: string }>;
  readonly childNodes: Iterable<SvgNode>;
}

const TEXT_NODE = 3;

/** Text that stays text in XML, which has no way to write some characters at all. */
export function escaped(text: string): string {
  return printable(text)
    .replace(/[\p{Cs}\ufffe\uffff]/gu, ' ')
    .replace(/[&<>"]/g, (c) => `&#${c.charCodeAt(0)};`);
}

/** `content` is markup already. An attribute without a value is left out. */
export function element(
  name: string,
  attributes: Readonly<Record<string, string | number | undefined>>,
  ...content: string[]
): string {
  const written = Object.entries(attributes)
    .flatMap(([key, value]) => (value === undefined ? [] : ` ${key}="${escaped(String(value))}"`))
    .join('');
  return content.length > 0
    ? `<${name}${written}>${content.join('')}</${name}>`
    : `<${name}${written}/>`;
}

/** linkedom writes HTML, whose entities and bare ampersands an XML reader refuses. */
export function markupOf(node: SvgNode): string {
  if (node.nodeType === TEXT_NODE) return escaped(node.textContent ?? '');
  return element(
    node.localName,
    Object.fromEntries([...node.attributes].map(({ name, value }) => [name, value])),
    ...[...node.childNodes].map(markupOf),
  );
}
