/** A user's text and plain data, made safe for their places in source code. */

/** The letters that every version of JavaScript and TypeScript accepts in an identifier. */
const PORTABLE =
  /[^\w\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u024f\u0391-\u03a1\u03a3-\u03f5\u0400-\u0481\u3041-\u3096\u30a1-\u30fa\u4e00-\u9fa5\uac00-\ud7a3]/gu;

export function portable(name: string): string {
  return name
    .normalize('NFKC')
    .replace(PORTABLE, (letter) => `_u${letter.codePointAt(0)!.toString(16)}`);
}

/** A string literal. */
export function quoted(text: string): string {
  return JSON.stringify(text).replace(
    /[\u007f-\u009f\u2028\u2029\u202a-\u202e\u2066-\u2069<]/g,
    (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** The key of a property in a type or an object literal. */
export function propertyKey(name: string): string {
  return name === '__proto__' ? `['__proto__']` : portable(name) === name ? name : quoted(name);
}

export function propertyOf(object: string, name: string): string {
  return portable(name) === name ? `${object}.${name}` : `${object}[${quoted(name)}]`;
}

/** Text that can neither end a comment nor give an order to a compiler or a bundler. */
export function commentText(text: string): string {
  return text
    .replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]+/gu, ' ')
    .replace(/\*(?=\/)|<(?=[/!])|[@#](?=\s*\w)/g, '$&\u200d');
}

/** Plain data as source text. */
export function literal(value: unknown): string {
  if (typeof value === 'string') return quoted(value);
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`;
  const entries = Object.entries(value).filter(([, each]) => each !== undefined);
  return `{ ${entries.map(([key, each]) => `${propertyKey(key)}: ${literal(each)}`).join(', ')} }`;
}
