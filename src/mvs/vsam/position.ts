import { NO_BYTES } from '../../base/bytes.js';
import { quote } from '../../base/errors.js';
import { NUMBER_BYTES, numberIn, numberKey } from '../../store/blocks/key-layout.js';
import { KeyCursor } from '../../store/keyed/cursor.js';
import {
  type Channel,
  misuse,
  SEEK_CUR,
  SEEK_END,
  SEEK_SET,
  type Whence,
} from '../../stream/access/access.js';
import { invalid, vsamError } from '../errors.js';
import type { OpenSphere } from './open-sphere.js';

/** The options of `vsamlocate`. */
export const RBA_EQ = 0;
export const KEY_FIRST = 1;
export const KEY_LAST = 2;
export const KEY_EQ = 3;
export const KEY_EQ_BWD = 4;
export const KEY_GE = 5;
export const RBA_EQ_BWD = 6;

const MAX_NUMBER = 2 ** (8 * NUMBER_BYTES) - 1;

/** Where a handle is in a cluster or path, and the C library's ways of moving it. */
export class Position {
  readonly cursor: KeyCursor;
  /** False after a failed request, until the next locate or seek. */
  valid = true;
  /** How records are found: by their own key or an alternate one, by address, or by slot. */
  readonly #kind: 'KSDS' | 'PATH' | 'ESDS' | 'RRDS';
  readonly #keyLength: number;
  readonly #othersMayWrite: boolean;
  /** The keys behind the values that `tell` has given in a KSDS. */
  readonly #told: Buffer[] = [];

  constructor(
    private readonly channel: Channel,
    private readonly sphere: OpenSphere,
    private readonly direction: 1 | -1,
  ) {
    const { content } = sphere.index ?? sphere.cluster;
    this.cursor = new KeyCursor(content);
    this.#kind = sphere.index ? 'PATH' : (sphere.cluster.dataset.org as 'KSDS' | 'ESDS' | 'RRDS');
    this.#keyLength = content.key.length - content.key.tiebreak;
    this.#othersMayWrite =
      (sphere.cluster.dataset.attributes.shareoptions?.[0] ?? 1) > (channel.writable ? 2 : 1);
    if (channel.append) this.cursor.movePast(NO_BYTES, direction);
    else this.cursor.moveTo(NO_BYTES, direction);
  }

  /** Whether a record lies ahead. */
  peek(): boolean {
    if (!this.valid) {
      const cause = 'the last request failed and left no position; locate or rewind first';
      throw vsamError('EINVAL', 'readFailed', 'noPosition', `${this.channel.name}: ${cause}`);
    }
    if (this.cursor.peek()) return true;
    this.sphere.cluster.store.poll();
    return this.cursor.peek();
  }

  /** As C's `flocate`. False on a miss. */
  locate(key: Buffer | number, length: number, option: number): boolean {
    if (this.#othersMayWrite) this.sphere.cluster.store.poll();
    this.valid = this.#find(key, length, option);
    return this.valid;
  }

  #find(key: Buffer | number, length: number, option: number): boolean {
    const { cursor } = this;
    const direction = option === KEY_LAST || option === KEY_EQ_BWD || option === RBA_EQ_BWD ? -1 : 1;
    switch (option) {
      case KEY_FIRST:
      case KEY_LAST:
        cursor.moveTo(NO_BYTES, direction);
        return cursor.peek();
      case KEY_EQ:
      case KEY_EQ_BWD:
      case KEY_GE: {
        if (this.#kind === 'ESDS') throw this.#refuse('an ESDS has no keys; use RBA_EQ');
        if (this.#kind === 'RRDS') return this.#findNumber(this.#slot(key), direction, option !== KEY_GE);
        const bytes = this.#searchKey(key, length, direction < 0);
        cursor.moveTo(bytes, direction, length);
        return cursor.peek() && (option === KEY_GE || cursor.found(length));
      }
      case RBA_EQ:
      case RBA_EQ_BWD:
        return this.#findAddress(this.#number(key), direction);
      default:
        throw this.#refuse(`${quote(option)} is not a vsamlocate option, such as KEY_EQ`);
    }
  }

  #refuse(cause: string): Error {
    return invalid(`${this.channel.name}: ${cause}`);
  }

  #findAddress(address: number, direction: 1 | -1): boolean {
    if (this.#kind === 'PATH') throw this.#refuse('a path has no addresses; locate by key');
    if (this.#kind === 'KSDS') return this.#moveToTold(address, direction) && this.cursor.peek();
    const slot = Math.floor(address / (this.sphere.cluster.dataset.lrecl as number)) + 1;
    return this.#findNumber(this.#kind === 'RRDS' ? slot : address, direction, true);
  }

  #findNumber(number: number, direction: 1 | -1, exact: boolean): boolean {
    const key = numberKey(Math.min(number, MAX_NUMBER));
    this.cursor.moveTo(key, direction);
    return this.cursor.peek() && (!exact || this.cursor.matches(key));
  }

  #number(key: Buffer | number): number {
    if (typeof key === 'number' && Number.isSafeInteger(key) && key >= 0) return key;
    if (typeof key !== 'number' && key.length === 4) return key.readUInt32BE();
    if (typeof key !== 'number' && key.length === 8) return Number(key.readBigUInt64BE());
    throw this.#refuse('an address or slot is a whole number, or 4 or 8 big-endian bytes');
  }

  #slot(key: Buffer | number): number {
    const slot = this.#number(key);
    if (slot > 0) return slot;
    throw vsamError('EINVAL', 'EINVAL', 'badSlot', `${this.channel.name}: slots count from 1`);
  }

  #searchKey(key: Buffer | number, length: number, whole: boolean): Buffer {
    const full = this.#keyLength;
    let cause: string;
    if (typeof key === 'number') cause = 'the key must be a string or a Buffer';
    else if (!Number.isInteger(length) || length < 1 || length > full)
      cause = `the key length must be 1 to ${full}`;
    else if (length > key.length) cause = `the key has ${key.length} bytes, fewer than the length ${length}`;
    else if (whole && length < full) cause = `KEY_EQ_BWD needs the full key of ${full} bytes`;
    else return key;
    throw vsamError('EINVAL', 'EINVAL', 'badKeyLength', `${this.channel.name}: ${cause}`);
  }

  #moveToTold(position: number, direction: 1 | -1): boolean {
    const key = position === 0 ? NO_BYTES : this.#told[position - 1];
    if (key) this.cursor.moveTo(key, direction);
    return key !== undefined;
  }

  #checkSeekable(): void {
    if (this.#kind === 'PATH')
      throw misuse(this.channel, 'noSeek', 'a path allows no positioning but rewind and vsamlocate');
  }

  /** The position of the end of an ESDS or RRDS. */
  #end(): number {
    const last = new KeyCursor(this.cursor.content);
    last.moveTo(NO_BYTES, -1);
    const stored = last.next();
    if (!stored) return 0;
    return numberIn(stored) + (this.#kind === 'ESDS' ? stored.length - NUMBER_BYTES : 0);
  }

  /** The next record's address in an ESDS, or its slot less one in an RRDS. Opaque in a KSDS. */
  tell(): number {
    const { cursor } = this;
    this.#checkSeekable();
    const key = this.peek() ? cursor.keyAhead() : undefined;
    if (this.#kind === 'KSDS')
      return this.#told.push(key ?? Buffer.alloc(this.#keyLength, cursor.direction > 0 ? 0xff : 0));
    return key ? numberIn(key) - Number(this.#kind === 'RRDS') : this.#end();
  }

  #seekTo(position: number): boolean {
    const { cursor } = this;
    if (position === 0) return this.#moveToTold(0, this.direction);
    if (this.#kind === 'KSDS') return this.#moveToTold(position, cursor.direction);
    if (position < 0 || position > this.#end()) return false;
    const found = this.#findNumber(position + Number(this.#kind === 'RRDS'), cursor.direction, true);
    return found || this.#kind === 'RRDS' || position === this.#end();
  }

  /** SEEK_SET takes 0 or a result of `tell`. The other two count records. */
  seek(offset: number, whence: Whence): void {
    if (offset !== 0 || whence !== SEEK_SET) this.#checkSeekable();
    this.sphere.cluster.store.poll();
    if (whence === SEEK_END) this.cursor.movePast(NO_BYTES, this.direction);
    if (whence === SEEK_CUR) this.peek();
    this.valid = whence === SEEK_SET ? this.#seekTo(offset) : this.cursor.skip(offset);
    if (this.valid) return;
    throw misuse(this.channel, 'badSeek', 'no record lies there; seek to 0 or to a result of tell()');
  }
}
