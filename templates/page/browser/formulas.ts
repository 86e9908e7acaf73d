/** Makes room for formulas that cannot wrap. Their widths are known only here, once the fonts have come. */

/** Any smaller would be hard to read, so a narrow screen scrolls instead. */
const SMALLEST = 0.65;

const overflows = (box: Element): boolean => box.scrollWidth > box.clientWidth + 1;

function fit(): void {
  const boxes = [...document.querySelectorAll<HTMLElement>('.analysis .scrolls, .equations')];
  const formulasIn = (box: Element): HTMLElement[] => [
    ...box.querySelectorAll<HTMLElement>('.katex-html'),
  ];
  for (const box of boxes) {
    box.parentElement!.classList.remove('wide');
    for (const formula of formulasIn(box)) formula.style.fontSize = '';
  }
  for (const box of boxes.filter(overflows)) box.parentElement!.classList.add('wide');
  const sizes = boxes.filter(overflows).flatMap((box) => {
    const { right } = box.getBoundingClientRect();
    return formulasIn(box).map((formula) => {
      const { left, width } = formula.getBoundingClientRect();
      return { formula, share: (right - left - 4) / width };
    });
  });
  for (const { formula, share } of sizes)
    if (share < 1) formula.style.fontSize = `${Math.max(SMALLEST, share)}em`;
}

export function fitFormulas(): void {
  let fitted = innerWidth;
  fit();
  void document.fonts.ready.then(fit);
  document.fonts.addEventListener('loadingdone', fit);
  for (const card of document.querySelectorAll('.analysis details:not([open])'))
    card.addEventListener('toggle', fit);
  addEventListener('resize', () => {
    if (innerWidth !== fitted) fit();
    fitted = innerWidth;
  });
}
