/** A sparse food web: a third of the species are plants, and each of the rest eats three before it. */
export function foodWeb(size: number): object {
  const plants = Math.ceil(size / 3);
  const terms = Array.from({ length: size }, (_, i) => [
    i < plants ? `r${i} * x${i} * (1 - x${i})` : `-r${i} * x${i} - s * x${i}^2`,
  ]);
  for (let i = plants; i < size; i++) {
    for (const j of new Set([1, 2, 3].map((k) => (k * 7919 + i * i * k) % (i - k + 1)))) {
      const eaten = `${0.3 + ((i + j) % 5) / 10} * x${j} * x${i} / (1 + x${j})`;
      terms[j]!.push(`- ${eaten}`);
      terms[i]!.push(`+ e * ${eaten}`);
    }
  }
  return {
    name: `web${size}`,
    parameters: {
      e: 0.6,
      s: 0.1,
      ...Object.fromEntries(
        terms.map((_, i) => [`r${i}`, i < plants ? 1 + (i % 4) / 4 : 0.05 + (i % 3) / 50]),
      ),
    },
    equations: Object.fromEntries(terms.map((parts, i) => [`x${i}`, parts.join(' ')])),
    initial: Object.fromEntries(terms.map((_, i) => [`x${i}`, 0.5])),
  };
}
