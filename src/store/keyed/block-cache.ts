import type { Block } from '../blocks/block.js';

/** What the cache needs of a place that holds a block. */
export interface CachedBlock {
  block: Block | undefined;
  changed: boolean;
  /** Set at each use; the cache clears it as it passes. */
  used: boolean;
  /** The bytes the cache has counted for it. */
  charged: number;
}

/** A rough cost of the objects around a block's bytes. */
const OVERHEAD = 300;
const HINT_BYTES = 4;

/** Keeps the keyed blocks of a volume within a memory budget, dropping those least lately used. */
export class BlockCache {
  readonly #held = new Set<CachedBlock>();
  #bytes = 0;

  constructor(private readonly budget: number) {}

  /** Counts a block that was just loaded or has grown. */
  charge(holder: CachedBlock): void {
    const { block } = holder;
    const cost = (block ? block.data.length + block.count * HINT_BYTES : 0) + OVERHEAD;
    this.#bytes += cost - holder.charged;
    holder.charged = cost;
    this.#held.add(holder);
    if (this.#bytes > this.budget) this.#evict(holder);
  }

  drop(holder: CachedBlock): void {
    if (this.#held.delete(holder)) this.#bytes -= holder.charged;
    holder.charged = 0;
    holder.block = undefined;
  }

  /** Second-chance eviction down to 15/16 of the budget, so that it does not run at every load. */
  #evict(keep: CachedBlock): void {
    let visits = this.#held.size * 2;
    for (const holder of this.#held) {
      if (this.#bytes <= this.budget * (15 / 16) || visits-- === 0) return;
      if (holder.used || holder.changed || holder === keep) {
        holder.used = false;
        this.#held.delete(holder);
        this.#held.add(holder);
      } else {
        this.drop(holder);
      }
    }
  }
}
