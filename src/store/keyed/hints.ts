import type { KeyLayout } from './key-layout.js';
import { lastAtOrBelow, sharedBytes, wordAt } from './words.js';

interface Records {
  readonly data: Buffer;
  readonly count: number;
  offset(slot: number): number;
}

/**
 * Four bytes of each key in a block, from where its keys start to differ. Searching these
 * spares most of the processor cache misses that searching the records would cost.
 */
export class KeyHints {
  readonly #words: Int32Array;
  /** The leading bytes that all the keys share. */
  readonly #shared: number;

  constructor(block: Records, { offset, length }: KeyLayout) {
    const { data, count } = block;
    const shared = sharedBytes(data, offset, block.offset(count - 1) + offset, length);
    this.#shared = shared;
    this.#words = new Int32Array(count);
    for (let slot = 0; slot < count; slot++) {
      const start = block.offset(slot) + offset;
      this.#words[slot] = wordAt(data, start + shared, start + length);
    }
  }

  /** The slot most likely to hold the key `source[start, end)`. Only a guess: the caller must compare. */
  guess(source: Buffer, start: number, end: number): number {
    const words = this.#words;
    const word = wordAt(source, start + this.#shared, end);
    return lastAtOrBelow(words, words.length, word);
  }
}
