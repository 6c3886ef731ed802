export const OPERATIONS = ['open', 'read', 'write', 'close'] as const;
export type Operation = (typeof OPERATIONS)[number];

export interface Fault {
  /** Whether it applies to the file with this full name. */
  matches(name: string): boolean;
  readonly on: Operation;
  /** How many more operations succeed before all fail. */
  remaining: number;
  error(name: string): Error;
}

/** The failures that tests have staged on a volume. */
export class Faults {
  /** False while there are none, which is all that a hot path needs to ask. */
  armed = false;
  readonly #staged = new Set<Fault>();

  /** Returns a function that removes the fault. */
  add(fault: Fault): () => void {
    this.#staged.add(fault);
    this.armed = true;
    return () => {
      this.#staged.delete(fault);
      this.armed = this.#staged.size > 0;
    };
  }

  #on(name: string, on: Operation): Fault[] {
    return [...this.#staged].filter((fault) => fault.on === on && fault.matches(name));
  }

  watches(name: string, on: Operation): boolean {
    return this.#on(name, on).length > 0;
  }

  /** Counts an operation on `name`, or throws in its place. One that moves no record counts 0. */
  trip(name: string, on: Operation, count = 1): void {
    if (!this.armed) return;
    const faults = this.#on(name, on);
    const due = faults.find(({ remaining }) => remaining === 0);
    if (due) throw due.error(name);
    for (const fault of faults) fault.remaining -= count;
  }
}
