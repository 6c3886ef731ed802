import { compareBytes, copyInto, copyOf, NO_BYTES } from '../../base/bytes.js';
import { NUMBER_BYTES, numberIn } from '../blocks/key-layout.js';
import type { KeyedContent } from './keyed.js';
import { Search } from './search.js';

/** A position among keyed records. It is held as a key, so it outlives any change to them. */
export class KeyCursor {
  direction: 1 | -1 = 1;
  /** The key searched for or, after `advance`, that of the record just passed. */
  readonly key: Buffer;
  /** Whether a record with `key` itself still lies ahead. */
  #inclusive = true;
  readonly #search: Search;
  /** The content's revision when `#search` had found the next record; -1 if it must be found again. */
  #revision = -1;

  constructor(readonly content: KeyedContent) {
    this.key = Buffer.alloc(content.key.length);
    this.#search = new Search(content.key);
  }

  /** Goes to the first record, in `direction`, whose key starts with `prefix` or lies beyond it. */
  moveTo(prefix: Buffer, direction: 1 | -1, length = prefix.length): void {
    const { key } = this;
    for (let i = 0; i < length; i++) key[i] = prefix[i] as number;
    for (let i = length; i < key.length; i++) key[i] = direction > 0 ? 0 : 0xff;
    this.direction = direction;
    this.#inclusive = true;
    this.#revision = -1;
  }

  /** Goes to the first record, in `direction`, beyond all whose keys start with `prefix`. */
  movePast(prefix: Buffer, direction: 1 | -1): void {
    this.moveTo(prefix, direction);
    this.key.fill(direction > 0 ? 0xff : 0, prefix.length);
    this.#inclusive = false;
  }

  /** Goes forward from the key of the stored `record`, which is not itself ahead. */
  moveAfter(record: Buffer): void {
    const { offset, length } = this.content.key;
    copyInto(this.key, 0, record, offset, offset + length);
    this.direction = 1;
    this.#inclusive = false;
    this.#revision = -1;
  }

  /** Passes `count` records, going against its direction if that is negative. False if they run out. */
  skip(count: number): boolean {
    if (count < 0) this.#turn();
    let left = Math.abs(count);
    for (; left > 0 && this.peek(); left--) this.advance();
    if (count < 0) this.#turn();
    return left === 0;
  }

  /** Faces the other way from the same gap between records. */
  #turn(): void {
    this.direction = this.direction > 0 ? -1 : 1;
    this.#inclusive = !this.#inclusive;
    this.#revision = -1;
  }

  /** Whether a record lies ahead. If so, `matches`, `copy` and `advance` apply to it. */
  peek(): boolean {
    const { content } = this;
    const search = this.#search;
    if (this.#revision === content.revision && search.slot >= 0 && search.slot < search.block.count)
      return true;
    const found = content.seek(search.aim(this.key, 0, this.direction, this.#inclusive));
    this.#revision = found ? content.revision : -1;
    return found;
  }

  /** Whether the key ahead starts with the first `length` bytes of `prefix`. */
  matches(prefix: Buffer, length = prefix.length): boolean {
    const { block, slot } = this.#search;
    return compareBytes(block.data, block.offset(slot) + this.content.key.offset, prefix, 0, length) === 0;
  }

  /** Whether the key ahead starts with the `length` bytes that `moveTo` was just given. */
  found(length: number): boolean {
    return this.#search.exact || this.matches(this.key, length);
  }

  /** The stored record ahead, less its first `skip` bytes, as a Buffer of its own. */
  copy(skip = 0): Buffer {
    return this.#search.block.copy(this.#search.slot, skip);
  }

  keyAhead(): Buffer {
    const { block, slot } = this.#search;
    const start = block.offset(slot) + this.content.key.offset;
    return copyOf(block.data, start, start + this.key.length);
  }

  /** The number that ends the key ahead, where that has a tiebreak. */
  arrivalAhead(): number {
    const { block, slot } = this.#search;
    const { offset, length } = this.content.key;
    return block.data.readUIntBE(block.offset(slot) + offset + length - NUMBER_BYTES, NUMBER_BYTES);
  }

  advance(): void {
    const search = this.#search;
    const { key } = this;
    const { data } = search.block;
    const start = search.block.offset(search.slot) + this.content.key.offset;
    if (!search.exact) for (let i = 0; i < key.length; i++) key[i] = data[start + i] as number;
    search.exact = false;
    this.#inclusive = false;
    search.slot += this.direction;
  }

  /** The whole stored record ahead, which it then passes. */
  next(): Buffer | undefined {
    if (!this.peek()) return undefined;
    const record = this.copy();
    this.advance();
    return record;
  }
}

/** Every stored record of `content` in key order, each less its first `skip` bytes. */
export function* recordsOf(content: KeyedContent, skip = 0): Generator<Buffer> {
  for (const cursor = new KeyCursor(content); cursor.peek(); ) {
    const record = cursor.copy(skip);
    cursor.advance();
    yield record;
  }
}

/** The highest slot number or address in use, or 0. */
export function lastNumber(content: KeyedContent): number {
  const cursor = new KeyCursor(content);
  cursor.moveTo(NO_BYTES, -1);
  return cursor.peek() ? numberIn(cursor.keyAhead()) : 0;
}
