/** Every scheme. A new one is a file beside this and a line here. */
import { fail, type Place } from '../model/diagnostic.js';
import type { SchemeOptions } from '../model/model.js';
import { suggestChoice } from '../model/suggest.js';
import { custom } from './custom.js';
import { feom, galerkin, logGalerkin } from './elements.js';
import { hoangEhrhardt } from './hoang-ehrhardt.js';
import {
  esnEuler,
  euler,
  nonlaopon,
  nonlaopon1,
  nonlaopon2,
  patankarEuler,
  pesn,
  woodKojouharov,
} from './one-stage.js';
import { mpdec, mpe, mprk22, mprk43 } from './patankar.js';
import { dopri5, logRk4, rk2, rk4 } from './runge-kutta.js';
import { safeRk4 } from './safe-rk4.js';
import type { Scheme } from './scheme.js';

export const CATALOGUE: readonly Scheme[] = [
  safeRk4,
  pesn,
  hoangEhrhardt,
  nonlaopon,
  nonlaopon1,
  nonlaopon2,
  woodKojouharov,
  custom,
  mpe,
  mprk22,
  mprk43,
  mpdec,
  logRk4,
  galerkin,
  logGalerkin,
  feom,
  euler,
  esnEuler,
  patankarEuler,
  rk2,
  rk4,
  dopri5,
];

export function schemeNamed(name: string, place?: Place): Scheme {
  const names = ['auto', ...CATALOGUE.map((scheme) => scheme.name)];
  return (
    CATALOGUE.find((scheme) => scheme.name === name) ??
    fail('unknown-scheme', `there is no scheme "${name}"`, place, suggestChoice(name, names))
  );
}

/** The options that set a guard. */
export const GUARD_OPTIONS = ['guard', 'q', 'denominator'] as const;

/** All that a scheme takes, but for `simd`, which changes no result. */
export function optionsOf({ guard, options }: Scheme): (keyof SchemeOptions)[] {
  return [...(guard === 'solver' ? [] : GUARD_OPTIONS), ...options];
}
