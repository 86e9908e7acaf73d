/** The files that `generate` writes for a model. */
import { formatted, moduleSource, toDeclarationFile, toJavaScriptFile } from '../emit/render.js';
import { loadModel } from '../import/load.js';
import { configure, type Settings } from '../spec/settings.js';
import { type Plan, planOf } from '../schemes/plan.js';
import { planWarnings } from '../schemes/warnings.js';
import { testSource } from '../verify/checks.js';
import {
  fileStem,
  type GeneratedFile,
  type Language,
  MARK,
  type Output,
} from './generated-file.js';

export async function filesOf(plan: Plan, form: Language | 'module'): Promise<GeneratedFile[]> {
  const stem = fileStem(plan.system.model.name);
  const module = moduleSource(plan);
  const sources: [string, string][] =
    form === 'ts'
      ? [['.ts', module]]
      : [
          ['.js', toJavaScriptFile(module)],
          ['.d.ts', toDeclarationFile(module)],
        ];
  if (form !== 'module') {
    const test = testSource(plan, `./${stem}.js`);
    sources.push([`.test.${form}`, form === 'ts' ? test : toJavaScriptFile(test)]);
  }
  return Promise.all(
    sources.map(async ([ending, source]) => ({
      path: stem + ending,
      text: `${MARK}\n${await formatted(source)}`,
    })),
  );
}

export async function freshOutput(
  spec: string,
  form: Language | 'module',
  settings: Settings,
): Promise<Output> {
  const notes: string[] = [];
  const model = loadModel(spec, { onNote: (note) => notes.push(note) });
  const plan = planOf(configure(model, settings));
  return { files: await filesOf(plan, form), warnings: [...notes, ...planWarnings(plan)] };
}
