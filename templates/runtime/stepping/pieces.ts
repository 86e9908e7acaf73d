/** A step that splits itself where it is strained, for a model that is stepped by loops. */
import type { TabledRoutine } from './tabled.js';

/** A piece this short, as a share of the step, is taken whatever its strain. */
export const SHORTEST_PIECE = 1e-15;

export function checkPieces(attempts: number): void {
  if (attempts > 2e7) {
    throw new RangeError(
      'This step would need over 2e7 sub-steps from this state. Take a smaller step, or solve adaptively by giving none.',
    );
  }
}

/** `trialOf` gives a routine for one length of piece, which writes the new state and then its strain. */
export function inPieces(
  trialOf: (length: number) => TabledRoutine,
  size: number,
  whole: number,
): TabledRoutine {
  const trials: TabledRoutine[] = [];
  const result = new Float64Array(size + 1);
  return (state, out, t) => {
    // Pieces are halves of halves, so that each length is set up once.
    for (let done = 0, halvings = 0, attempts = 0; done < 1;) {
      checkPieces(++attempts);
      const share = 2 ** -halvings;
      (trials[halvings] ??= trialOf(share * whole))(state, result, t + done * whole);
      if (!(result[size]! <= 1) && share > SHORTEST_PIECE) {
        halvings++;
        continue;
      }
      for (let i = 0; i < size; i++) out[i] = result[i]!;
      if (!(result[size]! <= 1) && !out.every(Number.isFinite)) return;
      done += share;
      if (halvings > 0 && done % (2 * share) === 0) halvings--;
    }
  };
}
