import { codepageOf } from '../../codec/codepage.js';
import { quote } from '../../errors.js';
import { KeyCursor, NUMBER_BYTES, numberKey, recordsOf } from '../../store/key-cursor.js';
import type { KeyedContent } from '../../store/keyed.js';
import type { Store } from '../../store/store.js';
import type { Dataset, KeyField } from '../dataset.js';
import { vsamError } from '../natives.js';

const MAX_POINTERS = 32767;

export function duplicateKey({ name, codepage, org }: Dataset, key: Buffer): Error {
  const shown = quote(codepageOf(codepage).decode(key, 0, key.length, true));
  const what = org === 'AIX' ? 'key in this unique alternate index:' : 'key';
  return vsamError('EEXIST', 'writeFailed', 'duplicate', `${name}: duplicate ${what} ${shown}`);
}

/**
 * An open alternate index. Each stored record is an alternate key, an arrival number unless the
 * index is unique, and the base record's key or address. Methods take base records as stored.
 */
export class AlternateIndex {
  readonly content: KeyedContent;
  readonly #field: KeyField;
  readonly #cursor: KeyCursor;

  constructor(
    private readonly store: Store,
    readonly dataset: Dataset,
    private readonly base: KeyedContent,
  ) {
    this.content = store.contents.openKeyed(dataset.content as number);
    this.#field = dataset.attributes.key as KeyField;
    this.#cursor = new KeyCursor(this.content);
  }

  /** The alternate key; undefined if the record is too short to have one, and so is not indexed. */
  keyOf(stored: Buffer | undefined): Buffer | undefined {
    const start = this.base.key.prefix + this.#field.offset;
    const end = start + this.#field.length;
    return stored && end <= stored.length ? stored.subarray(start, end) : undefined;
  }

  #pointer(stored: Buffer): Buffer {
    const { offset, length } = this.base.key;
    return stored.subarray(offset, offset + length);
  }

  /** The arrival number that the next record with `key` gets: 0 if it is the only one. */
  #nextArrival(key: Buffer): number {
    const cursor = this.#cursor;
    cursor.moveTo(key, -1);
    if (!cursor.peek() || !cursor.matches(key)) return 0;
    if (this.dataset.attributes.unique) throw duplicateKey(this.dataset, key);
    const arrival = cursor.keyAhead().readUIntBE(key.length, NUMBER_BYTES) + 1;
    if (arrival >= MAX_POINTERS && cursor.skip(MAX_POINTERS - 1) && cursor.peek() && cursor.matches(key)) {
      const message = `${this.dataset.name}: at most ${MAX_POINTERS} records can share an alternate key`;
      throw vsamError('ENOSPC', 'writeFailed', 'tooManyPointers', message);
    }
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
