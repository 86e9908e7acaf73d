/** The page's own code as one script, whose value is the function that starts the page. */
import { posix } from 'node:path';
import { ts } from 'ts-morph';
import { readPackageFile } from '../package.js';
import { bareJavaScript } from './bare.js';

const PLOT = '@observablehq/plot';
const ENTRY = 'page/browser/main.js';

/** Every file under templates/ that the entry imports, and a `require` that finds them. */
export function pageScript(): string {
  const bodies = new Map([[PLOT, 'Object.assign(exports, Plot);']]);
  const include = (path: string): void => {
    if (bodies.has(path)) return;
    bodies.set(path, '');
    const body = bareJavaScript(
      readPackageFile('templates', path.replace(/\.js$/, '.ts')),
      ts.ModuleKind.CommonJS,
    );
    const linked = body.replace(/require\("(\.[^"]+)"\)/g, (_, relative: string) => {
      const target = posix.join(posix.dirname(path), relative);
      include(target);
      return `require("${target}")`;
    });
    bodies.set(path, linked);
  };
  include(ENTRY);
  const files = [...bodies].map(([path, body]) => `"${path}": (exports) => {\n${body}},`);
  return [
    '(() => {',
    `const files = {\n${files.join('\n')}\n};`,
    'const loaded = {};',
    'function require(path) {',
    '  if (!loaded[path]) files[path]((loaded[path] = {}));',
    '  return loaded[path];',
    '}',
    `return require("${ENTRY}").start;`,
    '})()',
  ].join('\n');
}
