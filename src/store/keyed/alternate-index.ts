import type { Store } from '../store.js';
import { KeyCursor, recordsOf } from './cursor.js';
import { keyIn, NUMBER_BYTES, numberKey } from './key-layout.js';
import type { KeyedContent } from './keyed.js';

/** The arrival number that the next record with `key` gets: 0 if it is the only one. Leaves `cursor` at the last. */
export function nextArrival(cursor: KeyCursor, key: Buffer): number {
  cursor.moveTo(key, -1);
  if (!cursor.peek() || !cursor.matches(key)) return 0;
  return cursor.content.key.tiebreak === 0 ? 1 : cursor.keyAhead().readUIntBE(key.length, NUMBER_BYTES) + 1;
}

/**
 * An open alternate index. Each stored record is an alternate key, an arrival number unless the
 * index is unique, and the base record's key or address. Methods take base records as stored.
 */
export abstract class StoredIndex {
  readonly content: KeyedContent;
  readonly #cursor: KeyCursor;

  constructor(
    private readonly store: Store,
    content: number,
    protected readonly base: KeyedContent,
  ) {
    this.content = store.contents.openKeyed(content);
    this.content.base = base;
    this.#cursor = new KeyCursor(this.content);
  }

  /** The alternate key; undefined if the record is too short to have one, and so is not indexed. */
  abstract keyOf(stored: Buffer | undefined): Buffer | undefined;

  /** Throws to refuse one more record with `key`. `cursor` faces back from the last that has it. */
  protected abstract admitDuplicate(key: Buffer, arrival: number, cursor: KeyCursor): void;

  #pointer(stored: Buffer): Buffer {
    return keyIn(stored, this.base.key);
  }

  #nextArrival(key: Buffer): number {
    const arrival = nextArrival(this.#cursor, key);
    if (arrival > 0) this.admitDuplicate(key, arrival, this.#cursor);
    return arrival;
  }

  /** Checks that the index can follow a base record from `old` to `stored`, and returns the step that does it. */
  prepare(old: Buffer | undefined, stored: Buffer | undefined): (() => void) | undefined {
    const [oldKey, key] = [this.keyOf(old), this.keyOf(stored)];
    if (oldKey && key?.equals(oldKey)) return undefined;
    const arrival = key
      ? numberKey(this.#nextArrival(key)).subarray(0, this.content.key.tiebreak)
      : undefined;
    return () => {
      if (old && oldKey) this.#remove(oldKey, this.#pointer(old));
      if (stored && key && arrival) this.content.insert(Buffer.concat([key, arrival, this.#pointer(stored)]));
    };
  }

  #remove(key: Buffer, pointer: Buffer): void {
    const cursor = this.#cursor;
    for (cursor.moveTo(key, 1); cursor.peek() && cursor.matches(key); cursor.advance()) {
      if (cursor.copy(this.content.key.prefix).equals(pointer))
        return void this.content.remove(cursor.keyAhead());
    }
  }

  /** Indexes every base record afresh. Call inside a transaction. */
  build(): void {
    this.content.clear();
    for (const stored of recordsOf(this.base)) {
      this.prepare(undefined, stored)?.();
      this.store.relieve();
    }
  }

  release(): void {
    this.store.contents.close(this.content);
  }
}
