/** Work is bounded by a count of operations, never by the clock, so results match everywhere. */
export class Budget {
  constructor(
    private remaining: number,
    private readonly parent?: Budget,
  ) {}

  spend(operations: number): void {
    this.parent?.spend(operations);
    this.remaining -= operations;
    if (this.remaining < 0) throw new Exhausted();
  }

  /** A smaller allowance that also draws on this one. */
  portion(operations: number): Budget {
    return new Budget(operations, this);
  }
}

export class Exhausted extends Error {}

/** The result of `work`, or nothing if it ran out of budget. */
export function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof Exhausted) return undefined;
    throw error;
  }
}
