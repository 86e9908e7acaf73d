/** Finite elements in time. Their steps are iterations in the runtime, on the model's rates and Jacobian. */
import { findEquilibria } from '../analysis/equilibria/equilibria.js';
import type { System } from '../analysis/system.js';
import { fail } from '../model/diagnostic.js';
import { hasTimeline } from '../model/model.js';
import { ProgramBuilder } from './program.js';
import { requirePerCapita } from './runge-kutta.js';
import type { Elements, Method, Scheme } from './scheme.js';

function elementMethod(
  system: System,
  elements: Elements,
  highest: number,
): Omit<Method, 'kept' | 'linearisation'> {
  const { name, options, places } = system.model.scheme;
  const { degree } = elements;
  if (!Number.isInteger(degree) || degree < 1 || degree > highest) {
    fail(
      'invalid-option',
      `${name} has no degree ${degree}`,
      places.degree,
      `give a whole number from 1 to ${highest}`,
    );
  }
  if (
    options.q !== undefined ||
    options.denominator !== undefined ||
    (options.guard ?? 'none') !== 'none'
  ) {
    fail(
      'invalid-option',
      `${name} has no threshold to guard`,
      places.guard ?? places.q ?? places.denominator,
      'leave out guard, q and denominator',
    );
  }
  if (system.model.space)
    fail(
      'unsuitable-scheme',
      `${name} cannot step a spatial model`,
      places.name,
      'leave the scheme out',
    );
  if (elements.wholeInterval && hasTimeline(system.model))
    fail(
      'unsuitable-scheme',
      `${name} solves a whole interval at once, so it cannot stop for events, tables or delays`,
      places.name,
      'use galerkin',
    );
  const builder = new ProgramBuilder(system);
  return { program: builder.finish(builder.state), elements };
}

/** Near an equilibrium the step is a diagonal Padé approximant, which is stable exactly where `exp` is. */
function galerkinMethod(system: System, degree: number, logarithmic: boolean): Method {
  return {
    ...elementMethod(system, { wholeInterval: false, degree, logarithmic }, 5),
    linearisation: {
      kind: 'unconditional',
      claim:
        system.autonomous && (system.model.events.length === 0 || findEquilibria(system).studied)
          ? 'proved'
          : 'no',
    },
    order: 2 * degree,
    kept: logarithmic ? [] : system.totals,
  };
}

const ELEMENTS = { baseline: false, guard: 'none', options: ['degree'] } as const;

export const galerkin: Scheme = {
  ...ELEMENTS,
  name: 'galerkin',
  summary: 'Implicit elements of degree 1 to 5; stable with no guard',
  source: 'continuous Galerkin',
  order: 4,
  positive: false,
  conservative: true,
  apply: (system, { degree = 2 }) => galerkinMethod(system, degree, false),
};

export const logGalerkin: Scheme = {
  ...galerkin,
  name: 'log-galerkin',
  summary: 'galerkin on logarithms, for models of per-capita rates',
  positive: true,
  conservative: false,
  apply(system, { degree = 2 }) {
    requirePerCapita(system, 'log-galerkin');
    return galerkinMethod(system, degree, true);
  },
};

export const feom: Scheme = {
  ...ELEMENTS,
  name: 'feom',
  summary: 'Elements of degree 1 or 2 over the whole interval; for solve only',
  source: 'Srivastava and Khader 2021',
  order: 2,
  positive: true,
  conservative: false,
  apply(system, { degree = 1 }) {
    const { extinctBelow, scheme } = system.model;
    if (extinctBelow)
      fail(
        'unsuitable-scheme',
        'feom solves the whole interval at once, so it cannot apply "extinctBelow"',
        scheme.places.name,
        'use galerkin',
      );
    return {
      ...elementMethod(system, { wholeInterval: true, degree, logarithmic: false }, 2),
      linearisation: { kind: 'unconditional', claim: 'no' },
      kept: [],
    };
  },
};
