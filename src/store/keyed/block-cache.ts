import type { Block } from '../blocks/block.js';

/** What the cache needs of a place that holds a block. */
export interface CachedBlock {
  block: Block | undefined;
  /** Set at each use; the cache clears it as it passes. */
  used: boolean;
  /** The bytes the cache has counted for it. */
  charged: number;
}

/** A rough cost of the objects around a block's bytes. */
const OVERHEAD = 300;
const HINT_BYTES = 4;
/** Eviction goes down to this share of the budget, so that it does not run at every load. */
const LOW_WATER = 63 / 64;

/** Keeps the stored keyed blocks of a volume within a memory budget, dropping those least lately used. */
export class BlockCache {
  readonly #held = new Set<CachedBlock>();
  #bytes = 0;

  constructor(private readonly budget: () => number) {}

  /** Whether more blocks would soon drive others out. */
  get isFull(): boolean {
    return this.#bytes >= this.budget() * LOW_WATER;
  }

  /** Counts a block that was just loaded or stored. */
  charge(holder: CachedBlock): void {
    const { block } = holder;
    const cost = (block ? block.data.length + block.count * HINT_BYTES : 0) + OVERHEAD;
    this.#bytes += cost - holder.charged;
    holder.charged = cost;
    this.#held.add(holder);
    this.trim(holder);
  }

  /** Stops counting a block, which stays with its holder. */
  release(holder: CachedBlock): void {
    if (this.#held.delete(holder)) this.#bytes -= holder.charged;
    holder.charged = 0;
  }

  drop(holder: CachedBlock): void {
    this.release(holder);
    holder.block = undefined;
  }

  /** Second-chance eviction, if it is over its budget. */
  trim(keep?: CachedBlock): void {
    const budget = this.budget();
    if (this.#bytes <= budget) return;
    let visits = this.#held.size * 2;
    for (const holder of this.#held) {
      if (this.#bytes <= budget * LOW_WATER || visits-- === 0) return;
      if (holder.used || holder === keep) {
        holder.used = false;
        this.#held.delete(holder);
        this.#held.add(holder);
      } else {
        this.drop(holder);
      }
    }
  }
}
