/** The Handlebars templates, compiled in strict mode so that a missing field is an error. */
import { readdirSync } from 'node:fs';
import { basename } from 'node:path';
import Handlebars from 'handlebars';
import { runtimeName } from '../emit/template.js';
import { packagePath, readPackageFile } from '../package.js';

/** What is not a reference: a Handlebars tag, a comment, a string, a property or a key. Else a name. */
const TOKEN = /\{\{.*?\}\}|\/\/.*|\/\*[^]*?\*\/|'.*?'|`.*?`|(?<!\.)\.\w+|\w+\??:|(\w+)/g;

/** With its names of the `runtime` marked, a template tells what it used each time that it is filled. */
function marked(source: string, runtime: ReadonlySet<string>): string {
  return source.replace(TOKEN, (token, name?: string) =>
    name && runtime.has(name) ? runtimeName(name) : token,
  );
}

/** A CommonJS module of the folder's templates. The page's escape their values, and a module's do not. */
export function compiledTemplates(folder: 'module' | 'page', runtime: ReadonlySet<string>): string {
  const isCode = folder === 'module';
  const entries = readdirSync(packagePath('templates', folder), {
    recursive: true,
    encoding: 'utf8',
  })
    .filter((file) => file.endsWith('.hbs'))
    .sort()
    .map((file) => {
      const source = readPackageFile('templates', folder, file);
      const compiled = Handlebars.precompile(isCode ? marked(source, runtime) : source, {
        strict: true,
        noEscape: isCode,
        preventIndent: true,
      });
      return `${JSON.stringify(basename(file).split('.')[0])}: ${String(compiled)},\n`;
    });
  return `module.exports = {\n${entries.join('')}};\n`;
}
