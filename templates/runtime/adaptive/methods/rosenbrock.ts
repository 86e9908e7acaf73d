/**
 * Rodas5P (Steinebach 2023), an L-stable Rosenbrock pair of orders 5 and 4 with an interpolant of
 * order 4, for stiff stretches. The tableau is written out, as that of DOP853 is.
 */
import { type Four, keptForSize, vectors } from '../../numerics/vectors.js';
import type { Linearisation } from './linearisation.js';
import type { Method, Step } from '../step.js';

const RODAS_GAMMA = 0.21193756319429014;

/** The error that the middle of a step may have, in tolerances. Unlike that of its end, it is not carried on. */
const MIDDLE_ERROR = 5;

/**
 * The curve is made and tested when it is wanted. Once one has failed, every attempt has it tested,
 * so that its error sets the steps.
 */
export function rosenbrock(linear: Linearisation): Method & { reset(): void } {
  const { endError, middleError } = rodasOf(linear.drift.length);
  let isDoubted = false;
  return {
    name: 'rodas',
    errorOrder: 5,
    attempt(step) {
      const error = endError(step, linear);
      return isDoubted && error <= 1 ? Math.max(error, middleError(step, linear)) : error;
    },
    curve(step) {
      if (isDoubted || middleError(step, linear) <= 1) return step.curveOf(4);
      isDoubted = true;
      return undefined;
    },
    isStrained: () => false,
    reset: () => (isDoubted = false),
  };
}

type Measure = (step: Step, linear: Linearisation) => number;

const rodasOf: (size: number) => Record<'endError' | 'middleError', Measure> =
  /* @__PURE__ */ keptForSize(rodasFor);

/** Its arrays hold nothing from one step to the next, so all runs of one size can share them. */
function rodasFor(n: number): Record<'endError' | 'middleError', Measure> {
  const [z, next, drift, middle, defect, k1, k2, k3, k4, k5, k6, k7, k8] = vectors(13, n) as [
    Float64Array,
    ...Four,
    ...Four,
    ...Four,
  ];

  /**
   * A fast species is right at the end of a step of any length, and need not be right inside it. So
   * the curve must also meet the equations in its middle (Steinebach 2024).
   */
  // prettier-ignore
  const middleError: Measure = (step, linear) => {
    const { coordinates } = step;
    const curve = step.curveOf(4);
    const { terms } = curve;
    curve.stretch = 1 / step.h;
    // The paper's form is z + θ (change + (1 - θ) (a + θ (b + θ c))).
    for (let i = 0, at = 0; i < n; i++, at += 5) {
      const change = next[i]! - z[i]!;
      const a = 25.948786856663858 * k1[i]! - 2.5579724845846235 * k2[i]! + 10.433815404888879 * k3[i]! - 2.3679251022685204 * k4[i]! + 0.524948541321073 * k5[i]! + 1.1241088310450404 * k6[i]! + 0.4272876194431874 * k7[i]! - 0.17202221070155493 * k8[i]!;
      const b = -9.91568850695171 * k1[i]! - 0.9689944594115154 * k2[i]! + 3.0438037242978453 * k3[i]! - 24.495224566215796 * k4[i]! + 20.176138334709044 * k5[i]! + 15.98066361424651 * k6[i]! - 6.789040303419874 * k7[i]! - 6.710236069923372 * k8[i]!;
      const c = 11.419903575922262 * k1[i]! + 2.8879645146136994 * k2[i]! + 72.92137995996029 * k3[i]! + 80.12511834622643 * k4[i]! - 52.072871366152654 * k5[i]! - 59.78993625266729 * k6[i]! - 0.15582684282751913 * k7[i]! + 4.883087185713722 * k8[i]!;
      terms[at] = z[i]!;
      terms[at + 1] = change + a;
      terms[at + 2] = b - a;
      terms[at + 3] = c - b;
      terms[at + 4] = -c;
      if ((middle[i] = z[i]! + change / 2 + a / 4 + b / 8 + c / 16) < 0 && coordinates.forbids(i)) return step.refused();
      k1[i] = (change + (b + c) / 4) * curve.stretch;
    }
    coordinates.evaluate(middle, defect, step.t + step.h / 2);
    for (let i = 0; i < n; i++) defect[i]! -= k1[i]!;
    linear.solve(defect);
    return step.worstOf(defect) / MIDDLE_ERROR;
  };

  // prettier-ignore
  const endError: Measure = (step, linear) => {
    const { t, h, end, coordinates, z: start, slope, next: reached, rates } = step;
    const inverse = 1 / h;
    if (!linear.prepare(inverse / RODAS_GAMMA)) return NaN;
    for (let i = 0; i < n; i++) {
      z[i] = start[i]!;
      k1[i] = slope[i]! + RODAS_GAMMA * h * (drift[i] = linear.drift[i]!);
    }
    linear.solve(k1);
    for (let i = 0; i < n; i++) if ((next[i] = z[i]! + (3.0 * k1[i]!)) < 0 && coordinates.forbids(i)) return step.refused();
    coordinates.evaluate(next, k2, t + 0.6358126895828704 * h);
    for (let i = 0; i < n; i++) k2[i]! += inverse * (-14.155112264123755 * k1[i]!) - 0.42387512638858027 * h * drift[i]!;
    linear.solve(k2);
    for (let i = 0; i < n; i++) if ((next[i] = z[i]! + (2.849394379747939 * k1[i]! + 0.45842242204463923 * k2[i]!)) < 0 && coordinates.forbids(i)) return step.refused();
    coordinates.evaluate(next, k3, t + 0.4095798393397535 * h);
    for (let i = 0; i < n; i++) k3[i]! += inverse * (-17.97296035885952 * k1[i]! - 2.859693295451294 * k2[i]!) - 0.3384627126235924 * h * drift[i]!;
    linear.solve(k3);
    for (let i = 0; i < n; i++) if ((next[i] = z[i]! + (-6.954028509809101 * k1[i]! + 2.489845061869568 * k2[i]! - 10.358996098473584 * k3[i]!)) < 0 && coordinates.forbids(i)) return step.refused();
    coordinates.evaluate(next, k4, t + 0.9769306725060716 * h);
    for (let i = 0; i < n; i++) k4[i]! += inverse * (147.12150275711716 * k1[i]! - 1.41221402718213 * k2[i]! + 71.68940251302358 * k3[i]!) + 1.8046452872882734 * h * drift[i]!;
    linear.solve(k4);
    for (let i = 0; i < n; i++) if ((next[i] = z[i]! + (2.8029986275628964 * k1[i]! + 0.5072464736228206 * k2[i]! - 0.3988312541770524 * k3[i]! - 0.04721187230404641 * k4[i]!)) < 0 && coordinates.forbids(i)) return step.refused();
    coordinates.evaluate(next, k5, t + 0.4288403609558664 * h);
    for (let i = 0; i < n; i++) k5[i]! += inverse * (165.43517024871676 * k1[i]! - 0.4592823456491126 * k2[i]! + 42.90938336958603 * k3[i]! - 5.961986721573306 * k4[i]!) + 2.325825639765069 * h * drift[i]!;
    linear.solve(k5);
    for (let i = 0; i < n; i++) if ((next[i] = z[i]! + (-7.502846399306121 * k1[i]! + 2.561846144803919 * k2[i]! - 11.627539656261098 * k3[i]! - 0.18268767659942256 * k4[i]! + 0.030198172008377946 * k5[i]!)) < 0 && coordinates.forbids(i)) return step.refused();
    coordinates.evaluate(next, k6, end);
    for (let i = 0; i < n; i++) k6[i]! += inverse * (24.854864614690072 * k1[i]! - 3.0009227002832186 * k2[i]! + 47.4931110020768 * k3[i]! + 5.5814197821558125 * k4[i]! - 0.6610691825249471 * k5[i]!);
    linear.solve(k6);
    for (let i = 0; i < n; i++) if ((next[i]! += k6[i]!) < 0 && coordinates.forbids(i)) return step.refused();
    coordinates.evaluate(next, k7, end);
    for (let i = 0; i < n; i++) k7[i]! += inverse * (30.91273214028599 * k1[i]! - 3.1208243349937974 * k2[i]! + 77.79954646070892 * k3[i]! + 34.28646028294783 * k4[i]! - 19.097331116725623 * k5[i]! - 28.087943162872662 * k6[i]!);
    linear.solve(k7);
    for (let i = 0; i < n; i++) if ((next[i]! += k7[i]!) < 0 && coordinates.forbids(i)) return step.refused();
    coordinates.evaluate(next, k8, end);
    for (let i = 0; i < n; i++) k8[i]! += inverse * (37.80277123390563 * k1[i]! - 3.2571969029072276 * k2[i]! + 112.26918849496327 * k3[i]! + 66.9347231244047 * k4[i]! - 40.06618937091002 * k5[i]! - 54.66780262877968 * k6[i]! - 9.48861652309627 * k7[i]!);
    linear.solve(k8);
    for (let i = 0; i < n; i++) if ((reached[i] = next[i]! += k8[i]!) < 0 && coordinates.forbids(i)) return step.refused();
    coordinates.evaluate(next, rates, end);
    step.weigh();
    return step.worstOf(k8);
  };
  return { endError, middleError };
}
