/** The work that takes too long for a frame, and so goes to a worker. */
import { compareSchemes } from './comparison.js';
import { measureConvergence } from './convergence.js';
import { diagramAlong } from './diagram.js';
import { searchedEquilibria } from './equilibria.js';

export const JOBS = {
  comparison: compareSchemes,
  convergence: measureConvergence,
  diagram: diagramAlong,
  rests: searchedEquilibria,
};

export type JobName = keyof typeof JOBS;
export type InputOf<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[1];
export type ResultOf<Name extends JobName> = ReturnType<(typeof JOBS)[Name]>;
