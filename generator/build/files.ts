/** The files that `generate` writes for a model. */
import { toDeclarationFile, toJavaScriptFile } from '../emit/compiler.js';
import { formatted } from '../emit/format.js';
import { declarationsFor, DIVIDER, importsFor, runtimeFor } from '../emit/link.js';
import { moduleSource } from '../emit/module.js';
import type { Source } from '../emit/template.js';
import { loadModel } from '../import/load.js';
import { type Plan, planOf } from '../schemes/plan.js';
import { planWarnings } from '../schemes/warnings.js';
import { configure, type Settings } from '../spec/settings.js';
import { testSource } from '../verify/checks.js';
import { digestOf } from './cache.js';
import {
  fileStem,
  type GeneratedFile,
  type Language,
  MARK,
  type Output,
  type Target,
} from './generated-file.js';

/** Only the model's own part is formatted here. The runtime was, when the package was built. */
async function linked(
  { text, uses }: Source,
  language: Language,
  isShared: boolean,
): Promise<string> {
  const own = await formatted(language === 'ts' ? text : toJavaScriptFile(text));
  return isShared
    ? withImports(own, importsFor(uses, language))
    : `${own}\n${DIVIDER}\n\n${runtimeFor(uses, language)}\n`;
}

/** They go below the comment that opens the file. */
function withImports(text: string, imports: string): string {
  return text.replace(/^(?=import |export )/m, () =>
    /^import /m.test(text) ? imports : `${imports}\n`,
  );
}

async function declarationsOf({ text, uses }: Source, isShared: boolean): Promise<string> {
  const types = declarationsFor(uses).flatMap(({ name, isType }) => (isType ? name : []));
  const source = isShared
    ? withImports(text, importsFor(uses, 'ts'))
    : `${text}\n${runtimeFor(types, 'ts')}`;
  return formatted(toDeclarationFile(source));
}

/** With a shared runtime, they need its files beside them. */
export async function filesOf(plan: Plan, { form, runtime }: Target): Promise<GeneratedFile[]> {
  const stem = fileStem(plan.system.model.name);
  const isShared = runtime === 'shared';
  const language = form === 'ts' ? 'ts' : 'js';
  const module = moduleSource(plan);
  const texts = new Map([[`.${language}`, await linked(module, language, isShared)]]);
  if (language === 'js') texts.set('.d.ts', await declarationsOf(module, isShared));
  if (form !== 'module')
    texts.set(`.test.${form}`, await linked(testSource(plan, `./${stem}.js`), form, isShared));
  return [...texts].map(([ending, text]) => ({ path: stem + ending, text: `${MARK}\n${text}` }));
}

export async function freshOutput(
  spec: string,
  target: Target,
  settings: Settings,
  onInput?: (path: string) => void,
): Promise<Output> {
  const notes: string[] = [];
  const inputs: Output['inputs'][number][] = [];
  const model = loadModel(spec, {
    onNote: (note) => notes.push(note),
    onFile(path, content) {
      onInput?.(path);
      if (content) inputs.push({ path, digest: digestOf(content) });
    },
  });
  const plan = planOf(configure(model, settings));
  return {
    files: await filesOf(plan, target),
    warnings: [...notes, ...planWarnings(plan)],
    inputs,
  };
}
