/** On seeded data sets: how often a fit from a rough guess reaches the best minimum, and its intervals hold the truth. */
import { fit, type Fit } from '../generator/index.js';
import { speciesNames } from '../generator/model/model.js';
import { sampler } from '../templates/runtime/numerics/random.js';
import { STUDIES, type Study, synthetic } from './subjects/synthetic.js';
import { report } from './timing.js';

const SETS = Number(process.env['SETS'] ?? 200);

/** Each guess is off by a factor of up to this, either way. */
const ROUGHNESS = 3;

async function rowOf(name: string, study: Study): Promise<(string | number)[]> {
  const { model, truth, dataOf } = synthetic(study);
  const { estimate, noise } = study;
  const held = { curvature: estimate.map(() => 0), profile: estimate.map(() => 0) };
  const count = ({ estimates, intervals }: Fit): void =>
    estimate.forEach((each, k) => {
      const [low, high] = estimates[each]!.interval ?? [NaN, NaN];
      held[intervals][k]! += Number(
        (low ?? -Infinity) <= truth[each]! && truth[each]! <= (high ?? Infinity),
      );
    });
  let [reached, unwarned] = [0, 0];
  for (let seed = 0; seed < SETS; seed++) {
    const options = { data: dataOf(seed), estimate, noise, jobs: 1 };
    const random = sampler(SETS + seed);
    const guesses = estimate.map(
      (each) => [each, truth[each]! * ROUGHNESS ** (2 * random() - 1)] as const,
    );
    const [initial, parameters] = [true, false].map((is) =>
      Object.fromEntries(guesses.filter(([each]) => speciesNames(model).includes(each) === is)),
    );
    const fromTruth = await fit(model, { ...options, profile: true });
    const rough = await fit(model, { ...options, initial, parameters });
    const isBest = rough.converged && rough.sumOfSquares <= fromTruth.sumOfSquares * (1 + 1e-6);
    reached += Number(isBest);
    unwarned += Number(!isBest && rough.warnings.length === 0);
    [fromTruth, rough].forEach(count);
  }
  const spread = (counts: number[]): string =>
    [Math.min(...counts), Math.max(...counts)]
      .map((each) => ((100 * each) / SETS).toFixed(1))
      .join(' to ');
  return [
    name,
    String((100 * reached) / SETS),
    String(unwarned),
    spread(held.curvature),
    spread(held.profile),
  ];
}

export async function run(): Promise<void> {
  const rows = [];
  for (const [name, study] of Object.entries(STUDIES)) rows.push(await rowOf(name, study));
  report(`Fits to ${SETS} data sets`, [
    ['model', 'best minimum, %', 'missed unwarned', 'covered, %', 'by profile, %'],
    ...rows,
  ]);
}
