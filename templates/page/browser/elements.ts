/** Finding and making elements. Text always goes in as text, never as markup. */

export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

export function make(tag: string, className: string, ...content: (Node | string)[]): HTMLElement {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...content);
  return made;
}

export function makeSvg(
  tag: string,
  attributes: Record<string, string | number | undefined>,
  ...content: (Node | string)[]
): SVGElement {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes))
    if (value !== undefined) made.setAttribute(name, String(value));
  made.append(...content);
  return made;
}

/** Leaves the page's layout alone if the text is the same. */
export function setText(element: Element, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

export const isChecked = (id: string): boolean => byId<HTMLInputElement>(id)?.checked ?? false;

/** The index that a menu has chosen. */
export const chosen = (id: string): number => byId<HTMLSelectElement>(id).selectedIndex;
