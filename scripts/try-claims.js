// The long form of the property test of claims: npm run test:claims -- [MODELS] [SEED]
import process from 'node:process';
import fc from 'fast-check';
import { falseClaims, GUARDED, trials } from '../test/claims.js';

const PARAMETER_SETS = 25;
const [numRuns = 200, seed = 1] = process.argv.slice(2).map(Number);
let [pairs, borneOut, faults] = [0, 0, 0];
for (const trial of fc.sample(trials(PARAMETER_SETS), { numRuns, seed })) {
  const result = falseClaims(trial, GUARDED);
  for (const fault of result.faults) process.stdout.write(`${fault}\n`);
  pairs += PARAMETER_SETS;
  borneOut += result.borneOut;
  faults += result.faults.length;
}
process.stdout.write(
  `${pairs} pairs of model and parameters: ${borneOut} runs bore the claims out, and ${faults} refuted them.\n`,
);
process.exitCode = faults > 0 ? 1 : 0;
