import { keepShape } from '../../base/shapes.js';
import type { Block } from '../blocks/block.js';
import { NO_ADDRESSES } from './address-lists.js';
import type { CachedBlock } from './block-cache.js';
import { Fences } from './fences.js';
import type { Sketch } from './sketch.js';

/** What memory holds of one block of a keyed content. */
export class Leaf implements CachedBlock {
  block: Block | undefined = undefined;
  /** Whether `block` has changes that are not stored. It is then no part of the cache. */
  changed = false;
  /** The log's list of the changes that wait for the stored block, in key order. Empty while `changed`. */
  pending = NO_ADDRESSES;
  sketch: Sketch | undefined = undefined;
  /** What the commit under way has written for it: leaves in its place, or just the sketch of its new records. */
  written: readonly Leaf[] | Sketch | undefined = undefined;
  used = true;
  charged = 0;

  /** `row` is `blocks.id`, or 0 until it is stored. `fence` is the lowest key it may hold, in Latin-1. */
  constructor(
    public row: number,
    public fence: string,
    /** The low 32 bits of the row's checksum, where it has one. */
    public checksum: number | undefined = undefined,
  ) {}
}

/** The fence of a block that starts with the key at `bytes[start]`. */
export function fenceAt(bytes: Buffer, start: number, length: number): string {
  return bytes.toString('latin1', start, start + length);
}

/** The leaves of a keyed content in key order. The first takes every key below the second's fence. */
export class Leaves {
  list: Leaf[] = [];
  readonly #fences: Fences;
  readonly #key: Buffer;

  constructor(keyLength: number) {
    this.#fences = new Fences(keyLength);
    this.#key = Buffer.alloc(keyLength);
  }

  /** The index of the leaf for the key at `source[start]`. */
  find(source: Buffer, start: number): number {
    return this.#fences.find(source, start);
  }

  #insertFence(index: number, { fence }: Leaf): void {
    for (let i = 0; i < fence.length; i++) this.#key[i] = fence.charCodeAt(i);
    this.#fences.insert(index, this.#key, 0);
  }

  insert(index: number, leaf: Leaf): void {
    this.list.splice(index, 0, leaf);
    this.#insertFence(index, leaf);
  }

  remove(index: number): void {
    this.list.splice(index, 1);
    this.#fences.remove(index);
  }

  replaceAll(list: Leaf[]): void {
    this.list = list;
    this.#fences.clear();
    for (const [index, leaf] of list.entries()) this.#insertFence(index, leaf);
  }
}

keepShape(new Leaf(0, ''));
