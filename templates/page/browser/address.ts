/** The page's settings in its address, so that a link restores them. Only what differs from the opening state is there. */

export interface Kept {
  /** Empty for the opening state. */
  read(): string;
  /** It may be given any text, and ignores what it cannot use. */
  write(text: string): void;
}

export class Address {
  private readonly kept = new Map<string, Kept>();

  keep(key: string, kept: Kept): void {
    this.kept.set(key, kept);
  }

  /** A menu, a checkbox or a plain slider, under its id. */
  keepChoice(choice: HTMLSelectElement | HTMLInputElement): void {
    if (choice instanceof HTMLInputElement && choice.type === 'checkbox')
      return this.keep(choice.id, {
        read: () => (choice.checked === choice.defaultChecked ? '' : choice.checked ? 'on' : 'off'),
        write: (text) => (choice.checked = text ? text === 'on' : choice.defaultChecked),
      });
    const opening = choice instanceof HTMLInputElement ? choice.defaultValue : choice.value;
    this.keep(choice.id, {
      read: () => (choice.value === opening ? '' : choice.value),
      write(text) {
        choice.value = text;
        if (!text || choice.value !== text) choice.value = opening;
      },
    });
  }

  /** With an empty `hash` this resets the page. */
  restore(hash: string): void {
    const given = new URLSearchParams(hash.replace(/^#/, ''));
    for (const [key, kept] of this.kept) kept.write(given.get(key) ?? '');
  }

  update(): void {
    const entries = [...this.kept]
      .map(([key, kept]) => [key, kept.read()])
      .filter(([, text]) => text);
    const text = String(new URLSearchParams(entries)).replace(/%2C|%3B/g, decodeURIComponent);
    if (text === location.hash.slice(1)) return;
    try {
      history.replaceState(null, '', location.href.split('#')[0] + (text && `#${text}`));
    } catch (error) {
      // A sandboxed frame has no address of its own.
      if (!(error instanceof DOMException)) throw error;
    }
  }
}

/** There are none unless every one is finite. */
export function numbersIn(text: string): number[] {
  const numbers = text.split(',').map((part) => (part.trim() ? Number(part) : NaN));
  return numbers.every(Number.isFinite) ? numbers : [];
}
