/**
 * DOP853, the explicit pair of order 8 of Hairer, Nørsett and Wanner, with its interpolant of
 * order 7. The tableau is written out, so that each stage is one pass with no table to read.
 */
import { type Four, keptForSize, vectors } from '../../numerics/vectors.js';
import type { Curve } from '../curve.js';
import { type Method, type Step, weightOf } from '../step.js';

/** The pair is stable up to `h λ = 6`, and a step that its error limits seldom passes this. */
const STRAINED_REACH = 2.5;

/**
 * A step beyond the limit of stability can pass, if the fast mode is still under the tolerance, and
 * yet magnify that mode inside it. So the curve must meet the equations at this share of the step,
 * where its slope times the step may be off by so many tolerances.
 */
const CURVE_TEST = { share: 0.4, tolerances: 100 };

function isSound(step: Step, curve: Curve, point: Float64Array, defect: Float64Array): boolean {
  const elapsed = CURVE_TEST.share * step.h;
  curve.at(elapsed, point);
  if (!step.coordinates.rates(point, defect, step.t + elapsed)) return false;
  for (let i = 0; i < defect.length; i++) defect[i]! -= curve.slopeOf(i, elapsed);
  step.weigh();
  return step.h * step.worstOf(defect) <= CURVE_TEST.tolerances;
}

/** Its arrays hold nothing from one step to the next, so all runs of one size can share them. */
export const dop853: (size: number) => Method = /* @__PURE__ */ keptForSize((n) => {
  const [
    z,
    next,
    stage,
    spare,
    k1,
    k2,
    k3,
    k4,
    k5,
    k6,
    k7,
    k8,
    k9,
    k10,
    k11,
    k12,
    k13,
    k14,
    k15,
    k16,
  ] = vectors(20, n) as [...Four, ...Four, ...Four, ...Four, ...Four];
  let isStrained = false;
  return {
    name: 'dop853',
    errorOrder: 8,
    // prettier-ignore
    attempt(step) {
      const { t, h, end, coordinates, z: start, slope, next: reached, rates } = step;
      for (let i = 0; i < n; i++) {
        z[i] = start[i]!;
        k1[i] = slope[i]!;
      }
      for (let i = 0; i < n; i++) if ((stage[i] = z[i]! + h * (0.05260015195876773 * k1[i]!)) < 0 && coordinates.forbids(i)) return step.refused();
      coordinates.evaluate(stage, k2, t + 0.05260015195876773 * h);
      for (let i = 0; i < n; i++) if ((stage[i] = z[i]! + h * (0.0197250569845379 * k1[i]! + 0.0591751709536137 * k2[i]!)) < 0 && coordinates.forbids(i)) return step.refused();
      coordinates.evaluate(stage, k3, t + 0.0789002279381516 * h);
      for (let i = 0; i < n; i++) if ((stage[i] = z[i]! + h * (0.02958758547680685 * k1[i]! + 0.08876275643042054 * k3[i]!)) < 0 && coordinates.forbids(i)) return step.refused();
      coordinates.evaluate(stage, k4, t + 0.1183503419072274 * h);
      for (let i = 0; i < n; i++) if ((stage[i] = z[i]! + h * (0.2413651341592667 * k1[i]! - 0.8845494793282861 * k3[i]! + 0.924834003261792 * k4[i]!)) < 0 && coordinates.forbids(i)) return step.refused();
      coordinates.evaluate(stage, k5, t + 0.2816496580927726 * h);
      for (let i = 0; i < n; i++) if ((stage[i] = z[i]! + h * (0.037037037037037035 * k1[i]! + 0.17082860872947386 * k4[i]! + 0.12546768756682242 * k5[i]!)) < 0 && coordinates.forbids(i)) return step.refused();
      coordinates.evaluate(stage, k6, t + 0.3333333333333333 * h);
      for (let i = 0; i < n; i++) if ((stage[i] = z[i]! + h * (0.037109375 * k1[i]! + 0.17025221101954405 * k4[i]! + 0.06021653898045596 * k5[i]! - 0.017578125 * k6[i]!)) < 0 && coordinates.forbids(i)) return step.refused();
      coordinates.evaluate(stage, k7, t + 0.25 * h);
      for (let i = 0; i < n; i++) if ((stage[i] = z[i]! + h * (0.03709200011850479 * k1[i]! + 0.17038392571223998 * k4[i]! + 0.10726203044637328 * k5[i]! - 0.015319437748624402 * k6[i]! + 0.008273789163814023 * k7[i]!)) < 0 && coordinates.forbids(i)) return step.refused();
      coordinates.evaluate(stage, k8, t + 0.3076923076923077 * h);
      for (let i = 0; i < n; i++) if ((stage[i] = z[i]! + h * (0.6241109587160757 * k1[i]! - 3.3608926294469414 * k4[i]! - 0.868219346841726 * k5[i]! + 27.59209969944671 * k6[i]! + 20.154067550477894 * k7[i]! - 43.48988418106996 * k8[i]!)) < 0 && coordinates.forbids(i)) return step.refused();
      coordinates.evaluate(stage, k9, t + 0.6512820512820513 * h);
      for (let i = 0; i < n; i++) if ((stage[i] = z[i]! + h * (0.47766253643826434 * k1[i]! - 2.4881146199716677 * k4[i]! - 0.590290826836843 * k5[i]! + 21.230051448181193 * k6[i]! + 15.279233632882423 * k7[i]! - 33.28821096898486 * k8[i]! - 0.020331201708508627 * k9[i]!)) < 0 && coordinates.forbids(i)) return step.refused();
      coordinates.evaluate(stage, k10, t + 0.6 * h);
      for (let i = 0; i < n; i++) if ((stage[i] = z[i]! + h * (-0.9371424300859873 * k1[i]! + 5.186372428844064 * k4[i]! + 1.0914373489967295 * k5[i]! - 8.149787010746927 * k6[i]! - 18.52006565999696 * k7[i]! + 22.739487099350505 * k8[i]! + 2.4936055526796523 * k9[i]! - 3.0467644718982196 * k10[i]!)) < 0 && coordinates.forbids(i)) return step.refused();
      coordinates.evaluate(stage, k11, t + 0.8571428571428571 * h);
      for (let i = 0; i < n; i++) if ((stage[i] = z[i]! + h * (2.273310147516538 * k1[i]! - 10.53449546673725 * k4[i]! - 2.0008720582248625 * k5[i]! - 17.9589318631188 * k6[i]! + 27.94888452941996 * k7[i]! - 2.8589982771350235 * k8[i]! - 8.87285693353063 * k9[i]! + 12.360567175794303 * k10[i]! + 0.6433927460157636 * k11[i]!)) < 0 && coordinates.forbids(i)) return step.refused();
      coordinates.evaluate(stage, k12, end);
      for (let i = 0; i < n; i++) if ((next[i] = z[i]! + h * (0.054293734116568765 * k1[i]! + 4.450312892752409 * k6[i]! + 1.8915178993145003 * k7[i]! - 5.801203960010585 * k8[i]! + 0.3111643669578199 * k9[i]! - 0.1521609496625161 * k10[i]! + 0.20136540080403034 * k11[i]! + 0.04471061572777259 * k12[i]!)) < 0 && coordinates.forbids(i)) return step.refused();
      coordinates.evaluate(next, k13, end);

      // The errors against solutions of orders 3 and 5 combine to one that falls as that of order 8.
      let third = 0;
      let fifth = 0;
      // The last two stages are at the same time, so their difference quotient is a Jacobian's.
      let above = 0;
      let below = 0;
      const { tolerance } = step;
      const isPlain = step.isPlain();
      const shift = step.instant / h;
      for (let i = 0; i < n; i++) {
        reached[i] = next[i]!;
        rates[i] = k13[i]!;
        const weight = isPlain ? weightOf(z[i]! > next[i]! ? z[i]! : next[i]!, next[i]! - z[i]!, tolerance, shift) : step.weightOf(i);
        const ofThird = weight * Math.abs(-0.18980075407240762 * k1[i]! + 4.450312892752409 * k6[i]! + 1.8915178993145003 * k7[i]! - 5.801203960010585 * k8[i]! - 0.4226823213237919 * k9[i]! - 0.1521609496625161 * k10[i]! + 0.20136540080403034 * k11[i]! + 0.02265179219836082 * k12[i]!);
        const ofFifth = weight * Math.abs(0.01312004499419488 * k1[i]! - 1.2251564463762044 * k6[i]! - 0.4957589496572502 * k7[i]! + 1.6643771824549864 * k8[i]! - 0.35032884874997366 * k9[i]! + 0.3341791187130175 * k10[i]! + 0.08192320648511571 * k11[i]! - 0.022355307863886294 * k12[i]!);
        if (ofThird > third) third = ofThird;
        if (!(ofFifth <= fifth)) {
          step.culprit = i;
          if (Number.isNaN((fifth = ofFifth))) return NaN;
        }
        above += (h * weight * (k13[i]! - k12[i]!)) ** 2;
        below += (weight * (next[i]! - stage[i]!)) ** 2;
      }
      isStrained = above > STRAINED_REACH ** 2 * below;
      return fifth === 0 ? 0 : (h * fifth) / Math.sqrt(1 + 0.01 * (third / fifth) ** 2);
    },
    // prettier-ignore
    curve(step) {
      const { t, h, coordinates } = step;
      for (let i = 0; i < n; i++) spare[i] = z[i]! + h * (0.056167502283047954 * k1[i]! + 0.25350021021662483 * k7[i]! - 0.2462390374708025 * k8[i]! - 0.12419142326381637 * k9[i]! + 0.15329179827876568 * k10[i]! + 0.00820105229563469 * k11[i]! + 0.007567897660545699 * k12[i]! - 0.008298 * k13[i]!);
      if (!coordinates.rates(spare, k14, t + 0.1 * h)) return undefined;
      for (let i = 0; i < n; i++) spare[i] = z[i]! + h * (0.03183464816350214 * k1[i]! + 0.028300909672366776 * k6[i]! + 0.053541988307438566 * k7[i]! - 0.05492374857139099 * k8[i]! - 0.00010834732869724932 * k11[i]! + 0.0003825710908356584 * k12[i]! - 0.00034046500868740456 * k13[i]! + 0.1413124436746325 * k14[i]!);
      if (!coordinates.rates(spare, k15, t + 0.2 * h)) return undefined;
      for (let i = 0; i < n; i++) spare[i] = z[i]! + h * (-0.42889630158379194 * k1[i]! - 4.697621415361164 * k6[i]! + 7.683421196062599 * k7[i]! + 4.06898981839711 * k8[i]! + 0.3567271874552811 * k9[i]! - 0.0013990241651590145 * k13[i]! + 2.9475147891527724 * k14[i]! - 9.15095847217987 * k15[i]!);
      if (!coordinates.rates(spare, k16, t + 0.7777777777777778 * h)) return undefined;

      const curve = step.curveOf(7);
      curve.stretch = 1 / h;
      const { terms } = curve;
      // With u = 1 - θ, the paper's form is z + θ (f0 + u (f1 + θ (f2 + u (f3 + θ (f4 + u (f5 + θ f6)))))).
      for (let i = 0, at = 0; i < n; i++, at += 8) {
        const f0 = next[i]! - z[i]!;
        const f1 = h * k1[i]! - f0;
        const f2 = 2 * f0 - h * (k1[i]! + k13[i]!);
        const f3 = h * (-8.428938276109013 * k1[i]! + 0.5667149535193777 * k6[i]! - 3.0689499459498917 * k7[i]! + 2.38466765651207 * k8[i]! + 2.117034582445028 * k9[i]! - 0.871391583777973 * k10[i]! + 2.2404374302607883 * k11[i]! + 0.6315787787694688 * k12[i]! - 0.08899033645133331 * k13[i]! + 18.148505520854727 * k14[i]! - 9.194632392478356 * k15[i]! - 4.436036387594894 * k16[i]!);
        const f4 = h * (10.427508642579134 * k1[i]! + 242.28349177525817 * k6[i]! + 165.20045171727028 * k7[i]! - 374.5467547226902 * k8[i]! - 22.113666853125306 * k9[i]! + 7.733432668472264 * k10[i]! - 30.674084731089398 * k11[i]! - 9.332130526430229 * k12[i]! + 15.697238121770845 * k13[i]! - 31.139403219565178 * k14[i]! - 9.35292435884448 * k15[i]! + 35.81684148639408 * k16[i]!);
        const f5 = h * (19.985053242002433 * k1[i]! - 387.0373087493518 * k6[i]! - 189.17813819516758 * k7[i]! + 527.8081592054236 * k8[i]! - 11.57390253995963 * k9[i]! + 6.8812326946963 * k10[i]! - 1.0006050966910838 * k11[i]! + 0.7777137798053443 * k12[i]! - 2.778205752353508 * k13[i]! - 60.19669523126412 * k14[i]! + 84.32040550667716 * k15[i]! + 11.99229113618279 * k16[i]!);
        const f6 = h * (-25.69393346270375 * k1[i]! - 154.18974869023643 * k6[i]! - 231.5293791760455 * k7[i]! + 357.6391179106141 * k8[i]! + 93.40532418362432 * k9[i]! - 37.45832313645163 * k10[i]! + 104.0996495089623 * k11[i]! + 29.8402934266605 * k12[i]! - 43.53345659001114 * k13[i]! + 96.32455395918828 * k14[i]! - 39.17726167561544 * k15[i]! - 149.72683625798564 * k16[i]!);
        terms[at] = z[i]!;
        terms[at + 1] = h * k1[i]!;
        terms[at + 2] = f2 + f3 - f1;
        terms[at + 3] = f4 + f5 - f2 - 2 * f3;
        terms[at + 4] = f3 - 2 * f4 - 3 * f5 + f6;
        terms[at + 5] = f4 + 3 * (f5 - f6);
        terms[at + 6] = 3 * f6 - f5;
        terms[at + 7] = -f6;
      }
      return isSound(step, curve, spare, k14) ? curve : undefined;
    },
    isStrained: () => isStrained,
  };
});
