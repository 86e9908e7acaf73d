/** TypeScript as the JavaScript and the declarations that people read, by the compiler itself. */
import { createRequire } from 'node:module';
import type * as TsMorph from 'ts-morph';

/** It takes half a second to load, so only `--lang js` and the bundlers pay for it. */
const tsMorph = (): typeof TsMorph => createRequire(import.meta.url)('ts-morph') as typeof TsMorph;

const BLANK_LINE = '//--blank--';

export function toJavaScriptFile(source: string): string {
  const { ts } = tsMorph();
  const compilerOptions = {
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.ES2022,
    newLine: ts.NewLineKind.LineFeed,
    alwaysStrict: false,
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
