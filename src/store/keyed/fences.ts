import { wordAt } from '../blocks/key-words.js';

/** Beyond this many fences, a search starts among every 64th, which stay in the processor's cache. */
const MANY = 4096;
const SAMPLE_STEP = 64;

/** The lowest key each block of a keyed content may hold, in order, packed to compare four bytes at a time. */
export class Fences {
  #words = new Int32Array(0);
  #count = 0;
  #sample: Int32Array | undefined;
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
    this.#sample = undefined;
    this.#count = 0;
  }

  insert(index: number, source: Buffer, start: number): void {
    this.#sample = undefined;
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
    this.#sample = undefined;
    const width = this.#key.length;
    this.#words.copyWithin(index * width, (index + 1) * width, this.#count-- * width);
  }

  /** The last block whose fence is at or below the key at `source[start]`. The first takes all below it too. */
  find(source: Buffer, start: number): number {
    const key = this.#pack(source, start);
    if (this.#count <= MANY) return lastAtOrBelow(this.#words, 0, this.#count, key);
    const samples = Math.ceil(this.#count / SAMPLE_STEP);
    const first = lastAtOrBelow(this.#sample ?? this.#takeSample(samples), 0, samples, key) * SAMPLE_STEP;
    return lastAtOrBelow(this.#words, first, Math.min(SAMPLE_STEP, this.#count - first), key);
  }

  #takeSample(samples: number): Int32Array {
    const width = this.#key.length;
    const sample = new Int32Array(samples * width);
    for (let index = 0; index < samples; index++)
      for (let i = 0; i < width; i++)
        sample[index * width + i] = this.#words[index * SAMPLE_STEP * width + i] as number;
    this.#sample = sample;
    return sample;
  }
}

/** Of `count` packed keys from number `first` on, the last that is at or below `key`; else the first. */
function lastAtOrBelow(words: Int32Array, first: number, count: number, key: Int32Array): number {
  const width = key.length;
  let low = first;
  for (let left = count; left > 1; ) {
    const half = left >> 1;
    const at = (low + half) * width;
    let i = 0;
    while (i < width - 1 && words[at + i] === key[i]) i++;
    low += half & (0 - +((words[at + i] as number) <= (key[i] as number)));
    left -= half;
  }
  return low;
}
