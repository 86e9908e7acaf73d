/** A sparse food web: a third of the species are plants, and each of the rest eats up to three before it. */

export function webLinks(size: number): { prey: number; eater: number; attack: number }[] {
  const eaters = Array.from({ length: size }, (_, i) => i).slice(Math.ceil(size / 3));
  return eaters.flatMap((eater) =>
    [
      ...new Set(
        [1, 2, 3]
          .filter((k) => k <= eater)
          .map((k) => (k * 7919 + eater * eater * k) % (eater - k + 1)),
      ),
    ].map((prey) => ({ prey, eater, attack: (3 + ((eater + prey) % 5)) / 10 })),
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

/** The same web as SBML, with a reaction for each term. */
export function foodWebSbml(size: number): string {
  const all = Array.from({ length: size }, (_, i) => i);
  const apply = (operator: string, ...args: (string | number)[]): string =>
    `<apply><${operator}/>${args.map((arg) => (typeof arg === 'number' ? `<cn>${arg}</cn>` : arg.startsWith('<') ? arg : `<ci>${arg}</ci>`)).join('')}</apply>`;
  const list = (role: string, i?: number, share: number = 1): string =>
    i === undefined
      ? ''
      : `<listOf${role}><speciesReference species="x${i}" stoichiometry="${share}"/></listOf${role}>`;
  const reaction = (id: string, law: string, from?: number, to?: number, share?: number): string =>
    `<reaction id="${id}" reversible="false">${list('Reactants', from)}${list('Products', to, share)}<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML">${law}</math></kineticLaw></reaction>`;
  const reactions = [
    ...all.map((i) =>
      i < Math.ceil(size / 3)
        ? reaction(
            `grows${i}`,
            apply('times', `r${i}`, `x${i}`, apply('minus', 1, `x${i}`)),
            undefined,
            i,
          )
        : reaction(
            `dies${i}`,
            apply('times', `x${i}`, apply('plus', `r${i}`, apply('times', 's', `x${i}`))),
            i,
          ),
    ),
    ...webLinks(size).map(({ prey, eater, attack }, k) => {
      const law = apply(
        'divide',
        apply('times', attack, `x${prey}`, `x${eater}`),
        apply('plus', 1, `x${prey}`),
      );
      return reaction(`eaten${k}`, law, prey, eater, 0.6);
    }),
  ];
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4"><model id="web">',
    '<listOfCompartments><compartment id="lake" size="1"/></listOfCompartments><listOfSpecies>',
    ...all.map((i) => `<species id="x${i}" compartment="lake" initialConcentration="0.5"/>`),
    '</listOfSpecies><listOfParameters><parameter id="s" value="0.1"/>',
    ...all.map((i) => `<parameter id="r${i}" value="${webRate(size, i)}"/>`),
    '</listOfParameters><listOfReactions>',
    ...reactions,
    '</listOfReactions></model></sbml>',
  ].join('\n');
}
