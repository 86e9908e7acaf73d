import { ts } from 'ts-morph';

/** JavaScript without comments or indentation. */
export function bareJavaScript(source: string, module: ts.ModuleKind): string {
  const compilerOptions = {
    target: ts.ScriptTarget.ES2022,
    module,
    newLine: ts.NewLineKind.LineFeed,
    removeComments: true,
    esModuleInterop: false,
    alwaysStrict: false,
  };
  return ts.transpileModule(source, { compilerOptions }).outputText.replace(/^ +/gm, '');
}
