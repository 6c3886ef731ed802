import { compareBytes, copyInto } from '../codec/bytes.js';

/** The lowest key each block of a keyed content may hold, in order, packed into one Buffer. */
export class Fences {
  #keys: Buffer = Buffer.alloc(0);
  #count = 0;

  constructor(private readonly length: number) {}

  clear(): void {
    this.#count = 0;
  }

  insert(index: number, source: Buffer, start: number): void {
    const { length } = this;
    const used = this.#count++ * length;
    if (used + length > this.#keys.length) this.#keys = Buffer.concat([this.#keys], (used + length) * 2);
    this.#keys.copyWithin((index + 1) * length, index * length, used);
    copyInto(this.#keys, index * length, source, start, start + length);
  }

  remove(index: number): void {
    this.#keys.copyWithin(index * this.length, (index + 1) * this.length, this.#count-- * this.length);
  }

  /** The last block whose fence is at or below the key at `source[start]`. The first takes all below it too. */
  find(source: Buffer, start: number): number {
    const { length } = this;
    const keys = this.#keys;
    let low = 0;
    let high = this.#count - 1;
    while (low < high) {
      const middle = (low + high + 1) >>> 1;
      if (compareBytes(keys, middle * length, source, start, length) <= 0) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}
