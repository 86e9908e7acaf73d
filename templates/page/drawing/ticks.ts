/** Numbers as they are shown on axes and in captions. */

const RAISED = '⁰¹²³⁴⁵⁶⁷⁸⁹';

/** Plain between 0.001 and 100 000, and as 2×10⁻⁷ outside that. */
export function numberLabel(value: number, digits: number = 10): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? '–' : value > 0 ? '∞' : '−∞';
  const size = Math.abs(Number(value.toPrecision(digits)));
  const sign = value < 0 ? '−' : '';
  if (size === 0 || (size >= 1e-3 && size < 1e5)) return sign + String(size);
  const [mantissa, exponent] = size.toExponential().split('e') as [string, string];
  const power = String(Number(exponent))
    .replace('-', '⁻')
    .replace(/\d/g, (digit) => RAISED[Number(digit)]!);
  return `${sign}${mantissa === '1' ? '' : `${mantissa}×`}10${power}`;
}

export const tickLabel = (value: number): string => numberLabel(value);

/** About `most` round values for a logarithmic axis: whole decades, or finer on a short one. */
export function logTicks(low: number, high: number, most: number = 8): number[] {
  const [first, last] = [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))];
  const within = (mantissas: number[], stride: number): number[] => {
    const ticks: number[] = [];
    for (let power = Math.floor(first / stride) * stride; power <= last; power += stride)
      ticks.push(...mantissas.map((mantissa) => Number(`${mantissa}e${power}`)));
    return ticks.filter((tick) => tick >= low * (1 - 1e-9) && tick <= high * (1 + 1e-9));
  };
  const decades = within([1], Math.max(1, Math.ceil(Math.log10(high / low) / most)));
  if (decades.length >= 3 || high > 1000 * low) return decades;
  const finer = [
    [1, 2, 5],
    [1, 1.5, 2, 3, 4, 5, 6, 8],
  ].map((mantissas) => within(mantissas, 1));
  return (
    finer.find((ticks) => ticks.length >= 3) ??
    [...new Set([low, Math.sqrt(low * high), high])].map((tick) => Number(tick.toPrecision(4)))
  );
}
