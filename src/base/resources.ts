import { runAll } from '../stream/access/access.js';

/** The locks and contents that an open file holds, given up in reverse order when it closes. */
export class Holdings {
  #releases: (() => void)[] = [];

  add<T extends { release(): void }>(held: T): T {
    this.#releases.push(() => held.release());
    return held;
  }

  defer(release: () => void): void {
    this.#releases.push(release);
  }

  release(): void {
    runAll(this.#releases.splice(0).reverse());
  }

  /** Runs `open`, giving up whatever it took if it fails. */
  static opening<T>(open: (holdings: Holdings) => T): T {
    const holdings = new Holdings();
    try {
      return open(holdings);
    } catch (error) {
      runAll([
        () => {
          throw error;
        },
        () => holdings.release(),
      ]);
      throw error;
    }
  }

  /** Runs `action`, then gives up whatever it took. */
  static during<T>(action: (holdings: Holdings) => T): T {
    return Holdings.opening((holdings) => {
      const result = action(holdings);
      holdings.release();
      return result;
    });
  }
}
