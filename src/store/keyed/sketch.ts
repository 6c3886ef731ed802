import { Block } from '../blocks/block.js';
import { crc32 } from '../sqlite/checksum.js';
import type { KeyLayout } from './key-layout.js';
import { sharedBytes, wordAt } from './words.js';

const SEGMENT_BYTES = 2000;
/** The boundaries of a larger block would not fit in 16 bits. It holds one or two records anyway. */
export const MAX_SKETCHED_BYTES = 0xffff;

/**
 * What is kept of a block that is not cached: enough to read one segment of it, and to trust that segment
 * however it was read. Each segment ends with the record that starts the next, so no gap lies between two.
 */
export class Sketch {
  readonly segments: number;
  /** Where the block lies in the volume file; 0 until that has been looked up, and -1 if it cannot be. */
  position = 0;
  reads = 0;
  readonly #count: number;
  readonly #recordsEach: number;
  /** The length of every record, or else their boundaries. */
  readonly #lengths: number | Uint16Array;
  /** The leading bytes that all its keys share. */
  readonly #shared: number;
  /** For each segment, the next four bytes of its first key, and its checksum. */
  readonly #marks: number[];

  /** Undefined for a block that is not worth reading in part. */
  static of(block: Block, key: KeyLayout): Sketch | undefined {
    return block.count > 1 && block.size <= MAX_SKETCHED_BYTES ? new Sketch(block, key) : undefined;
  }

  private constructor(block: Block, key: KeyLayout) {
    const { data, count, size } = block;
    this.#count = count;
    this.#recordsEach = Math.ceil(count / Math.ceil(size / SEGMENT_BYTES));
    this.segments = Math.ceil((count - 1) / this.#recordsEach);
    this.#lengths = block.isUniform
      ? block.length(0)
      : new Uint16Array(count + 1).map((_, slot) => block.offset(slot));
    this.#shared = sharedBytes(data, key.offset, block.offset(count - 1) + key.offset, key.length);
    this.#marks = new Array<number>(this.segments * 2);
    for (let segment = 0; segment < this.segments; segment++) {
      const start = this.start(segment);
      const keyStart = start + key.offset;
      this.#marks[segment * 2] = wordAt(data, keyStart + this.#shared, keyStart + key.length);
      this.#marks[segment * 2 + 1] = crc32(data.subarray(start, this.end(segment))) | 0;
    }
  }

  #offset(slot: number): number {
    return typeof this.#lengths === 'number' ? slot * this.#lengths : (this.#lengths[slot] as number);
  }

  #endSlot(segment: number): number {
    return Math.min((segment + 1) * this.#recordsEach + 1, this.#count);
  }

  /** Where a segment starts in the block. */
  start(segment: number): number {
    return this.#offset(segment * this.#recordsEach);
  }

  end(segment: number): number {
    return this.#offset(this.#endSlot(segment));
  }

  /** The segment most likely to hold the key `source[start, end)`. */
  guess(source: Buffer, start: number, end: number): number {
    const word = wordAt(source, start + this.#shared, end);
    let segment = 0;
    while (segment + 1 < this.segments && (this.#marks[segment * 2 + 2] as number) <= word) segment++;
    return segment;
  }

  /** The records in `bytes`; undefined unless those are what the segment held. */
  recordsIn(segment: number, bytes: Buffer): Block | undefined {
    if ((crc32(bytes) | 0) !== this.#marks[segment * 2 + 1]) return undefined;
    const [first, end, lengths] = [segment * this.#recordsEach, this.#endSlot(segment), this.#lengths];
    if (typeof lengths === 'number') return Block.over(bytes, end - first, undefined);
    const offsets: number[] = [];
    for (let slot = first; slot <= end; slot++) offsets.push(this.#offset(slot) - this.#offset(first));
    return Block.over(bytes, end - first, offsets);
  }
}
