import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { loadModel, parseModel } from '../generator/index.js';

/** Equilibria and solutions from SciPy (DOP853, rtol 1e-13). */
export const reference = JSON.parse(readFileSync('test/fixtures/reference.json', 'utf8'));

const [hard, hardSteps, hardClaims, timed] = [
  'hard-models',
  'hard-steps',
  'hard-claims',
  'timed-models',
].map((name) => parse(readFileSync(`test/fixtures/${name}.yaml`, 'utf8')));
const specs = { ...hard, ...hardSteps, ...hardClaims, ...timed };

export const hardNames = Object.keys(hard);
export const timedNames = Object.keys(timed);
export const referenceNames = Object.keys(reference).filter((name) => reference[name].state);
export const galleryNames = readdirSync('spec')
  .filter((file) => file.endsWith('.yaml'))
  .map((file) => file.slice(0, -5));

export function model(name) {
  if (name in specs) return parseModel(specs[name], name);
  return loadModel(
    existsSync(`spec/${name}.yaml`) ? `spec/${name}.yaml` : `test/fixtures/${name}.yaml`,
  );
}

export const last = (solution) => Object.values(solution.y).map((values) => values.at(-1));
export const least = (solution) =>
  Math.min(...Object.values(solution.y).map((values) => values.reduce((a, b) => Math.min(a, b))));
export const relativeError = (value, expected) =>
  expected === 0 ? Math.abs(value) : Math.abs(value / expected - 1);

export function caught(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
  throw new Error('Nothing was thrown');
}
