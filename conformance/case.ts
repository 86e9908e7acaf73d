/** One case of the SBML Test Suite: its settings, its expected results, and our run of it. */
import { readFileSync } from 'node:fs';
import { importModel } from '../generator/import/load.js';
import { childOf, itemsOf, readXml, textOf } from '../generator/import/sbml/xml.js';
import { SpecError } from '../generator/model/diagnostic.js';
import { parseModel } from '../generator/spec/load.js';
import { columnsOf } from '../generator/run/columns.js';
import { compileRun } from '../generator/run/compile.js';
import { planOf } from '../generator/schemes/plan.js';

export type Outcome =
  /** `share` is the largest error, as a share of what the case allows. */
  | { readonly status: 'passed'; readonly share: number }
  | { readonly status: 'refused' | 'failed'; readonly reason: string };

const linesOf = (path: string): string[] => readFileSync(path, 'utf8').trim().split(/\r?\n/);

function readSettings(path: string) {
  const fields = new Map(linesOf(path).map((line) => line.split(':') as [string, string]));
  const value = (key: string): number => Number(fields.get(key));
  const names = (key: string): string[] => fields.get(key)?.match(/[^\s,]+/g) ?? [];
  return {
    start: value('start'),
    duration: value('duration'),
    steps: value('steps'),
    absolute: value('absolute'),
    relative: value('relative'),
    variables: names('variables'),
    amounts: names('amount'),
    concentrations: names('concentration'),
  };
}

type Settings = ReturnType<typeof readSettings>;

/** For each variable, the compartment and the power of its size that give the quantity asked for. */
function conversionsOf(file: string, settings: Settings): { size: string; power: number }[] {
  const model = childOf(
    readXml({ file, text: linesOf(file).join('\n') }, () => false),
    'model',
  );
  return settings.variables.map((id) => {
    const species = itemsOf(model, 'listOfSpecies').find((each) => textOf(each, 'id') === id);
    if (!species) return { size: id, power: 0 };
    const isAmount = /true|1/.test(textOf(species, 'hasOnlySubstanceUnits') ?? '');
    const wanted = isAmount ? settings.concentrations : settings.amounts;
    const power = !wanted.includes(id) ? 0 : isAmount ? -1 : 1;
    return { size: textOf(species, 'compartment')!, power };
  });
}

/** The rows come from the text that `import` prints, read as any other spec is. */
function simulate(spec: string, file: string, settings: Settings): number[][] {
  const { start, duration, steps, variables } = settings;
  const plan = planOf(parseModel(spec));
  const conversions = conversionsOf(file, settings);
  const columns = columnsOf(plan.system, [...variables, ...conversions.map(({ size }) => size)]);
  const rows: number[][] = [];
  const every = duration / steps;
  compileRun(plan).stream(
    { until: start + duration, every, onStart: columns.follow },
    (t, state) => {
      if (t < start - every / 2) return;
      const values = columns.valuesAt(t, state);
      const sizes = Array.from(values).slice(variables.length);
      rows.push([t, ...conversions.map(({ power }, i) => values[i]! * sizes[i]! ** power)]);
    },
  );
  return rows;
}

function judge(rows: number[][], expected: number[][], settings: Settings): Outcome {
  if (rows.length !== expected.length)
    return { status: 'failed', reason: `${rows.length} rows, not ${expected.length}` };
  let share = 0;
  for (const [k, row] of expected.entries()) {
    for (const [i, wanted] of row.entries()) {
      const found = rows[k]![i]!;
      if (found === wanted || (Number.isNaN(found) && Number.isNaN(wanted))) continue;
      const allowed = settings.absolute + settings.relative * Math.abs(wanted);
      share = Math.max(share, Math.abs(found - wanted) / allowed);
      if (share <= 1) continue;
      const name = ['time', ...settings.variables][i];
      return { status: 'failed', reason: `${name} is ${found} at t = ${row[0]}, not ${wanted}` };
    }
  }
  return { status: 'passed', share };
}

/** `file` is a model such as `00001-sbml-l2v4.xml`, with its settings and results beside it. */
export function runCase(file: string): Outcome {
  const stem = file.replace(/-sbml-l\dv\d\.xml$/, '');
  let spec: string | undefined;
  try {
    spec = importModel(file).spec;
    const settings = readSettings(`${stem}-settings.txt`);
    const expected = linesOf(`${stem}-results.csv`)
      .slice(1)
      .map((line) => line.split(',').map((cell) => Number(cell.replace(/inf/i, 'Infinity'))));
    return judge(simulate(spec, file, settings), expected, settings);
  } catch (error) {
    if (!(error instanceof SpecError)) return { status: 'failed', reason: String(error) };
    const isRefusal = spec === undefined && error.code === 'unsupported';
    return { status: isRefusal ? 'refused' : 'failed', reason: error.diagnostics[0]!.message };
  }
}
