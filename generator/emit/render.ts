/** Templates to TypeScript, and TypeScript to the other forms. */
import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { compileFunction } from 'node:vm';
import type Handlebars from 'handlebars';
import { packagePath, readPackageFile } from '../package.js';
import type { Plan } from '../schemes/plan.js';
import { sharedRuntime, tsMorph } from './link.js';
import { moduleView } from './module.js';

let handlebars: typeof Handlebars | undefined;
const templates = new Map<string, Handlebars.TemplateDelegate>();

/** Values go in as they are: the views have already made a user's text safe for its place. */
export function render(name: string, view: object): string {
  if (!handlebars) {
    handlebars = (createRequire(import.meta.url)('handlebars') as typeof Handlebars).create();
    for (const file of readdirSync(packagePath('templates')).filter((each) =>
      each.endsWith('.hbs'),
    )) {
      const template = handlebars.compile(readPackageFile('templates', file), {
        noEscape: true,
        preventIndent: true,
      });
      templates.set(file.split('.')[0]!, template);
      handlebars.registerPartial(file.split('.')[0]!, template);
    }
  }
  return templates.get(name)!(view);
}

export function moduleSource(plan: Plan): string {
  const runtime = sharedRuntime();
  return runtime.link(render('module', moduleView(plan, runtime.exported)));
}

const BLANK_LINE = '//--blank--';

export function toJavaScriptFile(source: string): string {
  const { ts } = tsMorph();
  const compilerOptions = {
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.ES2022,
    newLine: ts.NewLineKind.LineFeed,
  };
  // The compiler drops blank lines and the comments of types, so both travel as statements.
  const marked = source.replace(/\n\n(?=\S)/g, `\n;${BLANK_LINE}\n`);
  return ts
    .transpileModule(marked, { compilerOptions })
    .outputText.replace(new RegExp(`^;? *${BLANK_LINE}$`, 'gm'), '');
}

export function toDeclarationFile(source: string): string {
  const { ts } = tsMorph();
  const compilerOptions = { target: ts.ScriptTarget.ES2022, newLine: ts.NewLineKind.LineFeed };
  return ts
    .transpileDeclaration(source, { compilerOptions })
    .outputText.replace(/^(?=\/\*\*|export )/gm, '\n')
    .replace(/\*\/\n\n(?=export )/g, '*/\n');
}

const RUNTIME_BEGINS = '\n// What follows does not depend on the model.';

/** Models share a few selections from the runtime, which is most of each module. */
const compiledRuntimes = new Map<string, string>();

/** The exports of a module, from the same source that `generate` writes. */
export function instantiate<T>(source: string): T {
  const { ts } = tsMorph();
  const compilerOptions = {
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.CommonJS,
    removeComments: true,
  };
  const compiled = (text: string): string =>
    ts.transpileModule(text, { compilerOptions }).outputText;
  const cut = source.lastIndexOf(RUNTIME_BEGINS);
  const runtime = source.slice(cut);
  if (!compiledRuntimes.has(runtime)) compiledRuntimes.set(runtime, compiled(runtime));
  const exports = {};
  compileFunction(compiled(source.slice(0, cut)) + compiledRuntimes.get(runtime)!, ['exports'], {
    filename: 'generated-module.js',
  })(exports);
  return exports as T;
}

export async function formatted(source: string): Promise<string> {
  const [prettier, babel, estree] = await Promise.all([
    import('prettier/standalone'),
    import('prettier/plugins/babel'),
    import('prettier/plugins/estree'),
  ]);
  return prettier.format(source, {
    parser: 'babel-ts',
    plugins: [babel, estree as object],
    singleQuote: true,
    printWidth: 100,
    endOfLine: 'lf',
  });
}
