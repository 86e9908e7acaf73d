import fc from 'fast-check';

const number = (min, max) => fc.integer({ min: min * 100, max: max * 100 }).map((n) => n / 100);

/** Positive models built from the terms that ecologists use. */
export const positiveModels = fc.integer({ min: 1, max: 4 }).chain((n) => {
  const name = fc.integer({ min: 0, max: n - 1 }).map((i) => `x${i}`);
  const k = number(0.25, 3);
  const factor = fc.oneof(
    name,
    fc.tuple(name, k).map(([x, c]) => `${x} / (${c} + ${x})`),
    fc.tuple(name, k).map(([x, c]) => `(1 - exp(-${c} * ${x}))`),
    fc.tuple(name, k).map(([x, c]) => `${x}^2.5 / (${c}^2.5 + ${x}^2.5)`),
    fc.tuple(name, k).map(([x, c]) => `(${x} - ${c})^2 / (1 + ${x}^2)`),
    fc.tuple(name, k).map(([x, c]) => `min(${x}, ${c})`),
    fc.constant('(1 + 0.5 * sin(t))'),
  );
  const term = (own) =>
    fc.oneof(
      fc.tuple(k, factor).map(([c, f]) => `+ ${c} * ${f}`),
      fc.tuple(k, factor).map(([c, f]) => `- ${c} * ${own} * ${f}`),
      fc.tuple(k, name, k).map(([c, x, K]) => `+ ${c} * ${own} * (1 - ${x} / ${K})`),
      fc.tuple(k, name).map(([c, x]) => `- ${c} * ${own} * ${x} / (${own} + ${x})`),
      fc.tuple(k, factor).map(([c, f]) => `- ${f} * (1 - exp(-${c} * ${own}))`),
      fc.tuple(k, name).map(([c, x]) => `+ ${own} * sin(${c} * ${x})`),
      fc.constant(`- sqrt(${own})`),
    );
  const rates = Array.from({ length: n }, (_, i) =>
    fc.array(term(`x${i}`), { minLength: 1, maxLength: 4 }),
  );
  return fc.tuple(...rates).map((lists) => ({
    equations: Object.fromEntries(lists.map((terms, i) => [`x${i}`, `0 ${terms.join(' ')}`])),
  }));
});

/** Food chains of two or three species with saturating responses. */
export const foodChains = fc
  .record({
    r: number(0.5, 2),
    K: number(1, 4),
    a: number(0.5, 3),
    e: number(0.5, 1),
    d: number(0.25, 0.5),
    s: number(0, 0.25),
    top: fc.option(number(0.25, 2)),
  })
  .map(({ top, ...parameters }) => ({
    parameters,
    equations: {
      x: 'r x (1 - x / K) - a x y / (1 + x)',
      y: `e a x y / (1 + x) - d y - s y^2${top ? ` - ${top} y z` : ''}`,
      ...(top ? { z: `${top} y z - 0.21 z` } : {}),
    },
  }));
