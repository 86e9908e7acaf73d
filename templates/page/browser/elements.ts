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

/** The index that a menu has chosen, or `fallback` on a page without that menu. */
export function chosen(id: string, fallback: number = 0): number {
  return byId<HTMLSelectElement>(id)?.selectedIndex ?? fallback;
}
