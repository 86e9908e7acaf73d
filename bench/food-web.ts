/** A sparse food web: a third of the species are plants, and each of the rest eats up to three before it. */

export function webLinks(size: number): { prey: number; eater: number; attack: number }[] {
  const eaters = Array.from({ length: size }, (_, i) => i).slice(Math.ceil(size / 3));
  return eaters.flatMap((eater) =>
    [...new Set([1, 2, 3].map((k) => (k * 7919 + eater * eater * k) % (eater - k + 1)))].map(
      (prey) => ({ prey, eater, attack: (3 + ((eater + prey) % 5)) / 10 }),
    ),
  );
}

/** A plant's growth rate, or an animal's death rate. */
export function webRate(size: number, i: number): number {
  return i < Math.ceil(size / 3) ? 1 + (i % 4) / 4 : (5 + 2 * (i % 3)) / 100;
}

export function foodWeb(size: number): object {
  const terms = Array.from({ length: size }, (_, i) => [
    i < Math.ceil(size / 3) ? `r${i} * x${i} * (1 - x${i})` : `-r${i} * x${i} - s * x${i}^2`,
  ]);
  for (const { prey, eater, attack } of webLinks(size)) {
    const eaten = `${attack} * x${prey} * x${eater} / (1 + x${prey})`;
    terms[prey]!.push(`- ${eaten}`);
    terms[eater]!.push(`+ e * ${eaten}`);
  }
  return {
    name: `web${size}`,
    parameters: {
      e: 0.6,
      s: 0.1,
      ...Object.fromEntries(terms.map((_, i) => [`r${i}`, webRate(size, i)])),
    },
    equations: Object.fromEntries(terms.map((parts, i) => [`x${i}`, parts.join(' ')])),
    initial: Object.fromEntries(terms.map((_, i) => [`x${i}`, 0.5])),
  };
}
