import { wordAt } from '../blocks/key-words.js';

/** The lowest key each block of a keyed content may hold, in order, packed to compare four bytes at a time. */
export class Fences {
  #words = new Int32Array(0);
  #count = 0;
  /** The key being inserted or looked for. */
  readonly #key: Int32Array;

  constructor(private readonly length: number) {
    this.#key = new Int32Array(Math.ceil(length / 4));
  }

  #pack(source: Buffer, start: number): Int32Array {
    const key = this.#key;
    for (let i = 0; i < key.length; i++) key[i] = wordAt(source, start + i * 4, start + this.length);
    return key;
  }

  clear(): void {
    this.#count = 0;
  }

  insert(index: number, source: Buffer, start: number): void {
    const width = this.#key.length;
    const used = this.#count++ * width;
    if (used + width > this.#words.length) {
      const larger = new Int32Array((used + width) * 2);
      larger.set(this.#words);
      this.#words = larger;
    }
    this.#words.copyWithin((index + 1) * width, index * width, used);
    this.#words.set(this.#pack(source, start), index * width);
  }

  remove(index: number): void {
    const width = this.#key.length;
    this.#words.copyWithin(index * width, (index + 1) * width, this.#count-- * width);
  }

  /** The last block whose fence is at or below the key at `source[start]`. The first takes all below it too. */
  find(source: Buffer, start: number): number {
    const key = this.#pack(source, start);
    const width = key.length;
    const words = this.#words;
    let low = 0;
    let left = this.#count;
    while (left > 1) {
      const half = left >> 1;
      const at = (low + half) * width;
      let i = 0;
      while (i < width - 1 && words[at + i] === key[i]) i++;
      low += half & (0 - +((words[at + i] as number) <= (key[i] as number)));
      left -= half;
    }
    return low;
  }
}
