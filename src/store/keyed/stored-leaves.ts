import type { Block } from '../blocks/block.js';
import type { Connection } from '../sqlite/connection.js';
import type { BlockCache } from './block-cache.js';
import type { KeyLayout } from './key-layout.js';
import type { Leaf } from './leaves.js';
import type { Place } from './place.js';
import { SegmentReader } from './segment-reader.js';
import { Sketch } from './sketch.js';

/** A sketched block is cached after all once it has been searched this often in a row, or this often in all. */
const READS_IN_A_ROW = 4;
const READS_IN_ALL = 256;

/** Chooses how to search a leaf's block: in the cache, by loading it, or by one segment when the cache is full. */
export class StoredLeaves {
  readonly #segments: SegmentReader;
  #lastSketch: Sketch | undefined;
  #inARow = 0;

  /** `select` reads a leaf's block from SQLite. */
  constructor(
    connection: Connection,
    private readonly key: KeyLayout,
    private readonly cache: BlockCache,
    private readonly select: (leaf: Leaf) => Block,
  ) {
    this.#segments = new SegmentReader(connection, key);
  }

  block(leaf: Leaf): Block {
    leaf.used = true;
    if (leaf.block) return leaf.block;
    const block = this.select(leaf);
    leaf.block = block;
    this.cache.charge(leaf);
    return block;
  }

  /** As `place.searchIn`, for a search that is not known to go on through the whole block. */
  search(leaf: Leaf, place: Place): boolean {
    if (leaf.block !== undefined || !this.cache.isFull) return place.searchIn(this.block(leaf));
    const { sketch } = leaf;
    const found =
      sketch && !this.#isBusy(sketch) ? this.#segments.search(leaf.row, sketch, place) : undefined;
    if (found !== undefined) return found;
    const block = this.block(leaf);
    leaf.sketch ??= Sketch.of(block, this.key);
    return place.searchIn(block);
  }

  #isBusy(sketch: Sketch): boolean {
    this.#inARow = sketch === this.#lastSketch ? this.#inARow + 1 : 0;
    this.#lastSketch = sketch;
    return this.#inARow >= READS_IN_A_ROW || ++sketch.reads % READS_IN_ALL === 0;
  }
}
