import { copyOf, NO_BYTES } from '../../codec/bytes.js';
import { quote } from '../../errors.js';
import { KeyCursor } from '../../store/key-cursor.js';
import {
  type Access,
  type Channel,
  checkNoSlot,
  misuse,
  runAll,
  SEEK_CUR,
  SEEK_END,
  SEEK_SET,
  type Whence,
} from '../../stream/access.js';
import type { Holdings } from '../../stream/holdings.js';
import { noLines, shortRead } from '../../stream/record-access.js';
import { invalid, vsamError } from '../natives.js';
import type { Cluster } from './cluster.js';

/** The options of `vsamlocate`. */
export const RBA_EQ = 0;
export const KEY_FIRST = 1;
export const KEY_LAST = 2;
export const KEY_EQ = 3;
export const KEY_EQ_BWD = 4;
export const KEY_GE = 5;
export const RBA_EQ_BWD = 6;

/** One handle's position in a cluster, and the C library's rules for the order of calls. */
export class VsamAccess implements Access {
  readonly byRecord = true;
  readonly #cursor: KeyCursor;
  #positioned = true;
  /** The record that the call just before this one read, if the handle may change it. */
  #justRead: Buffer | undefined = undefined;
  #readRevision = 0;
  /** The keys behind the values that `tell` has given. */
  readonly #told: Buffer[] = [];

  constructor(
    private readonly channel: Channel,
    private readonly cluster: Cluster,
    private readonly backward: boolean,
    private readonly holdings: Holdings,
  ) {
    this.#cursor = new KeyCursor(cluster.content);
    this.seek(0, channel.append ? SEEK_END : SEEK_SET);
  }

  #peek(): boolean {
    if (!this.#positioned) {
      const cause = 'the last request failed and left no position; locate or rewind first';
      throw vsamError('EINVAL', 'readFailed', 'noPosition', `${this.channel.name}: ${cause}`);
    }
    if (this.#cursor.peek()) return true;
    this.cluster.store.poll();
    return this.#cursor.peek();
  }

  readRecord(): Buffer | null {
    this.#justRead = undefined;
    if (!this.#peek()) return null;
    const cursor = this.#cursor;
    const record = cursor.copy();
    cursor.advance();
    if (this.channel.writable) {
      this.#justRead = copyOf(record);
      this.#readRevision = this.cluster.content.revision;
    }
    return record;
  }

  read(limit: number): Buffer | null {
    if (!this.channel.lossy && limit < (this.cluster.dataset.lrecl as number) && this.#peek()) {
      const { length } = this.#cursor.copy();
      if (length > limit) throw shortRead(this.channel, length, limit);
    }
    return this.readRecord()?.subarray(0, limit) ?? null;
  }

  readLine(): string | null {
    throw noLines(this.channel);
  }

  #cut(bytes: Buffer): Buffer {
    return this.channel.lossy ? bytes.subarray(0, this.cluster.dataset.lrecl as number) : bytes;
  }

  write(bytes: Buffer): number {
    return this.writeRecord(bytes, undefined);
  }

  writeRecord(bytes: Buffer, slot: number | undefined): number {
    checkNoSlot(this.channel, slot);
    const record = this.#cut(bytes);
    this.#justRead = undefined;
    this.#positioned = false;
    this.cluster.insert(record);
    if (this.channel.readable) this.#cursor.moveAfter(record);
    this.#positioned = true;
    return record.length;
  }

  #takeJustRead(call: string): Buffer {
    const { channel, cluster } = this;
    if (!channel.writable || !channel.readable) {
      throw misuse(channel, 'notWritable', `${call} needs a mode with +, such as rb+,type=record`);
    }
    const old = this.#justRead;
    this.#justRead = undefined;
    if (!old) {
      const cause = `${call} must directly follow the read of the record`;
      throw vsamError('EINVAL', 'writeFailed', 'noPriorRead', `${channel.name}: ${cause}`);
    }
    if (cluster.content.revision !== this.#readRevision) cluster.checkUnchanged(old);
    return old;
  }

  update(bytes: Buffer): number {
    const record = this.#cut(bytes);
    this.cluster.update(this.#takeJustRead('vsamupdate'), record);
    return record.length;
  }

  remove(): void {
    this.cluster.remove(this.#takeJustRead('vsamdelrec'));
  }

  /** As C's `flocate`. False on a miss. */
  locate(key: Buffer | number, length: number, option: number): boolean {
    this.#justRead = undefined;
    this.#positioned = this.#find(key, length, option);
    return this.#positioned;
  }

  #find(key: Buffer | number, length: number, option: number): boolean {
    const cursor = this.#cursor;
    switch (option) {
      case KEY_FIRST:
      case KEY_LAST:
        cursor.moveTo(NO_BYTES, option === KEY_FIRST ? 1 : -1);
        return cursor.peek();
      case KEY_EQ:
      case KEY_EQ_BWD:
      case KEY_GE: {
        const bytes = this.#searchKey(key, length, option === KEY_EQ_BWD);
        cursor.moveTo(bytes, option === KEY_EQ_BWD ? -1 : 1, length);
        return cursor.peek() && (option === KEY_GE || cursor.found(length));
      }
      case RBA_EQ:
      case RBA_EQ_BWD:
        return typeof key === 'number' && this.#moveToTold(key, option === RBA_EQ ? 1 : -1) && cursor.peek();
      default:
        throw invalid(`${this.channel.name}: ${quote(option)} is not a vsamlocate option, such as KEY_EQ`);
    }
  }

  #searchKey(key: Buffer | number, length: number, whole: boolean): Buffer {
    const full = this.#cursor.key.length;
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
    if (key) this.#cursor.moveTo(key, direction);
    return key !== undefined;
  }

  tell(): number {
    this.#justRead = undefined;
    const cursor = this.#cursor;
    const key = this.#peek()
      ? cursor.keyAhead()
      : Buffer.alloc(cursor.key.length, cursor.direction > 0 ? 0xff : 0);
    return this.#told.push(key);
  }

  seek(offset: number, whence: Whence): void {
    const cursor = this.#cursor;
    this.#justRead = undefined;
    this.cluster.store.poll();
    const direction = this.backward ? -1 : 1;
    if (whence === SEEK_END) cursor.movePast(NO_BYTES, direction);
    if (whence === SEEK_SET && !this.#moveToTold(offset, offset === 0 ? direction : cursor.direction)) {
      throw misuse(
        this.channel,
        'badSeek',
        'positions in a KSDS are opaque: seek to 0 or to a result of tell()',
      );
    }
    if (whence === SEEK_CUR) this.#peek();
    this.#positioned = whence === SEEK_SET || cursor.skip(offset);
    if (!this.#positioned) throw misuse(this.channel, 'badSeek', 'the position is outside the cluster');
  }

  eof(): boolean {
    return !this.#peek();
  }

  flush(): void {
    this.#justRead = undefined;
    this.cluster.flush();
  }

  sync(): void {
    this.cluster.store.connection.sync();
  }

  close(): void {
    runAll([() => this.cluster.flush(), () => this.holdings.release()]);
  }
}
