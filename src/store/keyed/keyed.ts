import { compareBytes, NO_BYTES } from '../../base/bytes.js';
import { Block, KEYED_BLOCK_BYTES } from '../blocks/block.js';
import {
  BLOCK_COLUMNS,
  Content,
  type ContentHost,
  type StoredBlock,
  verifiedBlock,
} from '../blocks/content.js';
import type { Sql } from '../sqlite/sql.js';
import type { BlockCache, CachedBlock } from './block-cache.js';
import { Fences } from './fences.js';
import type { KeyLayout } from './key-layout.js';

interface Leaf extends CachedBlock {
  /** `blocks.id`, or 0 until it is stored. */
  row: number;
  /** The row it was last written to. */
  written: number;
  fence: Buffer;
}

/** Another process committed while a search was under way; the search starts again. */
const STALE = Symbol('stale');

/** A record's place in a keyed content, good until the content's next change. */
export class Place {
  leaf = 0;
  slot = 0;
  /** Whether the last search ended on the very key it was given. */
  exact = false;
  block: Block = new Block(NO_BYTES);
}

/** Records in key order. Keys are unique, of one length, and compare as unsigned bytes. */
export class KeyedContent extends Content {
  #leaves: Leaf[] = [];
  readonly #fences: Fences;
  readonly #changed = new Set<Leaf>();
  #emptied: number[] = [];
  readonly #work = new Place();
  readonly #lowest: Buffer;

  constructor(
    host: ContentHost,
    id: number,
    readonly key: KeyLayout,
    private readonly cache: BlockCache,
  ) {
    super(host, id);
    this.#fences = new Fences(key.length);
    this.#lowest = Buffer.alloc(key.length);
  }

  /** Gives its memory back. It must be reloaded before it is used again. */
  forget(): void {
    for (const leaf of this.#leaves) this.cache.drop(leaf);
    this.#leaves = [];
    this.#emptied = [];
    this.#changed.clear();
    this.#fences.clear();
  }

  protected reset(): void {
    this.forget();
    const sql = 'SELECT id, start, count FROM blocks WHERE content = ? ORDER BY start';
    let records = 0;
    for (const row of this.connection.all<{ id: number; start: Buffer; count: number }>(sql, this.id)) {
      this.#addLeaf(this.#leaves.length, row.start, row.id, undefined);
      records += row.count;
    }
    if (records !== this.count) throw this.missingBlock();
  }

  protected saveBlocks(sql: Sql): void {
    for (const row of this.#emptied) sql.run('DELETE FROM blocks WHERE id = ?', row);
    for (const leaf of this.#changed) {
      const block = leaf.block as Block;
      // SQLite merges underfull pages when a row is deleted, but not when it shrinks.
      const moves = leaf.row !== 0 && block.size < KEYED_BLOCK_BYTES / 4;
      if (moves) sql.run('DELETE FROM blocks WHERE id = ?', leaf.row);
      leaf.written = this.writeBlock(sql, moves ? 0 : leaf.row, leaf.fence, null, block);
    }
  }

  protected settleBlocks(): void {
    const saved = [...this.#changed];
    this.#changed.clear();
    this.#emptied = [];
    for (const leaf of saved) {
      leaf.row = leaf.written;
      this.cache.charge(leaf);
      leaf.changed = false;
    }
  }

  #addLeaf(index: number, fence: Buffer, row: number, block: Block | undefined): void {
    const leaf = { row, written: 0, fence, block, changed: false, used: true, charged: 0 };
    this.#leaves.splice(index, 0, leaf);
    this.#fences.insert(index, fence, 0);
    if (block) this.#change(leaf);
  }

  #change(leaf: Leaf): void {
    this.revision++;
    if (leaf.changed) return;
    leaf.changed = true;
    this.#changed.add(leaf);
    this.touch(KEYED_BLOCK_BYTES);
  }

  #block(index: number): Block {
    const leaf = this.#leaves[index] as Leaf;
    leaf.used = true;
    return leaf.block ?? this.#load(leaf);
  }

  #load(leaf: Leaf): Block {
    const sql = `SELECT ${BLOCK_COLUMNS} FROM blocks
                 WHERE id = ? AND (SELECT stamp FROM contents WHERE id = ?) = ?`;
    const row = this.connection.get<StoredBlock>(sql, leaf.row, this.id, this.stamp);
    if (!row) throw this.refresh() && this.exists ? STALE : this.missingBlock();
    leaf.block = verifiedBlock(this.connection, { ...row, start: leaf.fence });
    this.cache.charge(leaf);
    return leaf.block;
  }

  /** Sets `place` to where the key at `source[start]` is or would go, and says whether it is there. */
  #search(source: Buffer, start: number, place: Place): boolean {
    const { offset, length } = this.key;
    place.leaf = this.#fences.find(source, start);
    const block = this.#block(place.leaf);
    place.block = block;
    let low = 0;
    let high = block.count;
    let middle = block.likelySlot(this.key, source, start);
    for (; low < high; middle = (low + high) >> 1) {
      const order = compareBytes(block.data, block.offset(middle) + offset, source, start, length);
      if (order < 0) low = middle + 1;
      else if (order > 0) high = middle;
      else {
        place.slot = middle;
        return true;
      }
    }
    place.slot = low;
    return false;
  }

  /** Moves a place that has run off its block into the neighbouring one. False at either end. */
  #normalise(place: Place): boolean {
    if (place.slot >= 0 && place.slot < place.block.count) return true;
    const backward = place.slot < 0;
    const leaf = place.leaf + (backward ? -1 : 1);
    if (leaf < 0 || leaf >= this.#leaves.length) return false;
    place.block = this.#block(leaf);
    place.leaf = leaf;
    place.slot = backward ? place.block.count - 1 : 0;
    return true;
  }

  /**
   * Sets `place` to the nearest record from `key` in `direction` (1 or -1), counting `key` itself
   * only if `inclusive`. False if there is none.
   */
  seek(key: Buffer, direction: 1 | -1, inclusive: boolean, place: Place): boolean {
    try {
      if (this.#leaves.length === 0) return false;
      const found = this.#search(key, 0, place);
      place.exact = found && inclusive;
      if (place.exact) return true;
      if (found) place.slot += direction;
      else if (direction < 0) place.slot--;
      return this.#normalise(place);
    } catch (error) {
      if (error !== STALE) throw error;
      return this.#seekHoldingStill(key, direction, inclusive, place);
    }
  }

  /** A search that a busy writer in another process cannot upset. */
  #seekHoldingStill(key: Buffer, direction: 1 | -1, inclusive: boolean, place: Place): boolean {
    this.connection.beginRead();
    try {
      this.refresh();
      return this.seek(key, direction, inclusive, place);
    } finally {
      this.connection.rollback();
    }
  }

  /** A copy of the stored record with this key. */
  get(key: Buffer): Buffer | undefined {
    const place = this.#work;
    return this.seek(key, 1, true, place) && place.exact ? place.block.copy(place.slot) : undefined;
  }

  // A change needs this process to be the only writer, or a transaction: neither can find itself stale.

  /** Adds a record. False, and no change, if its key is taken. */
  insert(record: Buffer): boolean {
    const place = this.#work;
    if (this.#leaves.length === 0) this.#addLeaf(0, this.#lowest, 0, Block.empty(record.length));
    if (!this.#placeLast(record, place) && this.#search(record, this.key.offset, place)) return false;
    if (!place.block.accepts(record.length, KEYED_BLOCK_BYTES)) this.#split(place, record);
    place.block.insert(place.slot, record, 0, record.length);
    this.#change(this.#leaves[place.leaf] as Leaf);
    this.count++;
    this.bytes += record.length;
    return true;
  }

  /** The short cut of an ordered load: a key above all others goes last. */
  #placeLast(record: Buffer, place: Place): boolean {
    const { offset, length } = this.key;
    const leaf = this.#leaves.length - 1;
    const block = this.#leaves[leaf]?.block;
    if (!block?.count) return false;
    if (compareBytes(block.data, block.offset(block.count - 1) + offset, record, offset, length) >= 0)
      return false;
    place.leaf = leaf;
    place.block = block;
    place.slot = block.count;
    return true;
  }

  /** Makes room for `record` at `place`, and moves `place` with it. */
  #split(place: Place, record: Buffer): void {
    const { block, slot, leaf } = place;
    // Splitting where the record goes leaves full blocks behind an ordered load.
    const atEdge = block.count === 1 || (slot === block.count && leaf === this.#leaves.length - 1);
    const at = atEdge ? slot : block.count >> 1;
    const startsBlock = at === block.count;
    const upper = startsBlock ? Block.empty(KEYED_BLOCK_BYTES) : block.copyFrom(at);
    if (!startsBlock) {
      block.truncate(at);
      this.#change(this.#leaves[leaf] as Leaf);
    }
    const { offset, length } = this.key;
    // Not from Node's pool, where a short key would keep 8 KB alive.
    const fence = Buffer.alloc(length);
    (startsBlock ? record : upper.data).copy(fence, 0, offset, offset + length);
    this.#addLeaf(leaf + 1, fence, 0, upper);
    if (startsBlock || slot > at) {
      place.leaf++;
      place.slot -= at;
      place.block = upper;
    }
  }

  /** Replaces the record that has this one's key. False if there is none. */
  replace(record: Buffer): boolean {
    const place = this.#work;
    if (this.count === 0 || !this.#search(record, this.key.offset, place)) return false;
    const { block, slot } = place;
    const growth = record.length - (block.offset(slot + 1) - block.offset(slot));
    if (growth > 0 && block.count > 1 && block.size + growth > KEYED_BLOCK_BYTES) {
      this.#removeAt(place);
      return this.insert(record);
    }
    block.replace(slot, record);
    this.#change(this.#leaves[place.leaf] as Leaf);
    this.bytes += growth;
    return true;
  }

  /** Removes the record with this key. False if there is none. */
  remove(key: Buffer): boolean {
    if (this.count === 0 || !this.#search(key, 0, this.#work)) return false;
    this.#removeAt(this.#work);
    return true;
  }

  #removeAt({ block, slot, leaf: index }: Place): void {
    const leaf = this.#leaves[index] as Leaf;
    this.count--;
    this.bytes -= block.offset(slot + 1) - block.offset(slot);
    block.remove(slot);
    this.#change(leaf);
    if (block.count > 0) return;
    this.#leaves.splice(index, 1);
    this.#fences.remove(index);
    this.#changed.delete(leaf);
    this.cache.drop(leaf);
    if (leaf.row !== 0) this.#emptied.push(leaf.row);
    const first = this.#leaves[0];
    if (index > 0 || !first) return;
    // The first block takes every key below the second's, so its stored fence must say so.
    this.#block(0);
    first.fence = this.#lowest;
    this.#change(first);
  }

  /** Removes every record. Call inside a transaction. */
  clear(): void {
    this.connection.run('DELETE FROM blocks WHERE content = ?', this.id);
    this.forget();
    this.count = 0;
    this.bytes = 0;
    this.revision++;
    this.touch(0);
  }
}
