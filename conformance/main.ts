/** Runs cases of the SBML Test Suite: `npm run conformance [-- FOLDER]`. */
import { readdirSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type Outcome, runCase } from './case.js';

const REQUIRED_SHARE = 0.99;

const given = process.argv[2];
const folder = given
  ? resolve(process.env['INIT_CWD'] ?? '.', given)
  : fileURLToPath(new URL('../../shared/sbml', import.meta.url));
const files = statSync(folder, { throwIfNoEntry: false })?.isDirectory()
  ? readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .filter((path) => /-sbml-l[23]v\d\.xml$/.test(path))
      .sort()
  : [];
if (files.length === 0) {
  console.error(`error[unreadable-file]: ${folder} holds no case of the SBML Test Suite`);
  console.error('  name a folder of cases: npm run conformance -- path/to/cases/semantic');
  process.exit(2);
}

const results = files.map((path) => {
  const outcome = runCase(join(folder, path));
  if (outcome.status !== 'passed')
    console.log(`${outcome.status} ${basename(path)}: ${outcome.reason}`);
  const [name, level] = basename(path, '.xml').split('-sbml-') as [string, string];
  return { name, level, outcome };
});

const count = (status: Outcome['status'], level?: string): number =>
  results.filter((each) => each.outcome.status === status && each.level === (level ?? each.level))
    .length;
const tally = (level?: string): string =>
  `${count('passed', level)} passed, ${count('refused', level)} refused, ${count('failed', level)} failed`;

for (const level of new Set(results.map((each) => each.level).sort()))
  console.log(`${level}: ${tally(level)}`);
const worst = Math.max(
  ...results.map(({ outcome }) => ('share' in outcome ? outcome.share : 0)),
  0,
);
console.log(`The largest error in a pass is ${worst.toPrecision(2)} of its tolerance.`);
console.log(
  `${new Set(results.map(({ name }) => name)).size} cases in ${files.length} files: ${tally()}`,
);
process.exitCode =
  count('failed') === 0 && count('passed') >= REQUIRED_SHARE * files.length ? 0 : 1;
