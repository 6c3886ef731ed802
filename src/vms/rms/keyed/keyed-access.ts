import { copyOf, NO_BYTES } from '../../../base/bytes.js';
import { quote } from '../../../base/errors.js';
import type { Resources } from '../../../base/resources.js';
import { runAll } from '../../../base/resources.js';
import { numberKey } from '../../../store/blocks/key-layout.js';
import { KeyCursor } from '../../../store/keyed/cursor.js';
import type { Store } from '../../../store/store.js';
import {
  type Access,
  type Channel,
  misuse,
  SEEK_CUR,
  SEEK_END,
  seekTarget,
  type Whence,
} from '../../../stream/access/access.js';
import { vmsError } from '../../conditions.js';
import { admitsWriters, type OpenFile } from '../open-file.js';
import type { Flags } from '../options.js';
import { KeyedFile } from './keyed-file.js';
import { orderOfField, orderOfNumber } from './keys.js';

export interface FindOptions {
  /** The key to search and then read by: 0, the default, is the primary. */
  readonly index?: number;
  /** Equal (the default), greater or equal, or greater. */
  readonly match?: 'eq' | 'ge' | 'gt';
}

/** A relative or indexed file, read and written a record at a time. */
export class KeyedAccess implements Access {
  readonly byRecord = true;
  readonly #file: KeyedFile;
  readonly #shared: boolean;
  readonly #onChange: OpenFile['changed'];
  #cursor: KeyCursor;
  /** The key that `#cursor` follows. */
  #index = 0;
  /** The stored record last read or found: the one that `update` and `delete` act on. */
  #current: Buffer | undefined;
  /** In a relative file, the slots before the position. */
  #passed = 0;
  #changed = false;
  /** The slot last read, found or written. */
  slot: number | undefined;

  constructor(
    private readonly store: Store,
    private readonly channel: Channel,
    { name, body, changed }: OpenFile,
    private readonly flags: Flags,
    private readonly resources: Resources,
  ) {
    this.#file = new KeyedFile(store, name, body, resources);
    this.#shared = admitsWriters(flags) && store.isFile;
    this.#onChange = changed;
    this.#cursor = new KeyCursor(this.#file.content);
    if (channel.append) this.seek(0, SEEK_END);
  }

  get control(): Buffer | undefined {
    const control = this.#current && this.#file.controlOf(this.#current);
    return control && copyOf(control);
  }

  /** The stored record that the next read would give. */
  #ahead(): Buffer | undefined {
    const cursor = this.#cursor;
    if (this.#shared) this.store.poll();
    if (this.#index === 0) return cursor.peek() ? cursor.copy() : undefined;
    // The index and the records must be seen at one moment.
    const follow = () =>
      cursor.peek() ? this.#file.content.get(cursor.copy(cursor.content.key.prefix)) : undefined;
    return this.#shared ? this.store.snapshot(follow) : follow();
  }

  #makeCurrent(stored: Buffer | undefined): void {
    this.#current = stored;
    this.slot = stored && this.#file.slotOf(stored);
  }

  /** Passes the next record, if `take` accepts its data. */
  #next<T>(take: (record: Buffer) => T): T | null {
    const stored = this.#ahead();
    const result = stored ? take(stored.subarray(this.#file.content.key.prefix)) : null;
    this.#makeCurrent(stored);
    if (stored) this.#cursor.advance();
    this.#passed = this.slot ?? this.#passed;
    return result;
  }

  read(limit: number): Buffer | null {
    return this.#next((record) => {
      if (record.length <= limit) return copyOf(record);
      throw vmsError(
        'RMS$_RTB',
        this.channel.name,
        `the record has ${record.length} bytes, not ${limit}; read it whole`,
      );
    });
  }

  readRecord(): Buffer | null {
    return this.#next(copyOf);
  }

  readLine(): string | null {
    return this.#next((record) => this.channel.codepage.decode(record, 0, record.length, false));
  }

  #orderOf(value: Buffer | number | bigint, index: number): Buffer {
    const { name, keys, layout } = this.#file;
    if (layout.org === 'REL' && index === 0) return this.#file.slotKey(value);
    const key = Number.isInteger(index) ? keys[index] : undefined;
    if (!key) throw vmsError('SS$_BADPARAM', name, `the file has no key ${quote(index)}`);
    let order: Buffer | undefined;
    if (Buffer.isBuffer(value)) {
      const fits = key.type === 'string' ? value.length <= key.length : value.length === key.length;
      order = fits ? orderOfField(key, value) : undefined;
    } else if (key.type !== 'string' && (typeof value === 'bigint' || Number.isSafeInteger(value))) {
      order = orderOfNumber(key, BigInt(value));
    }
    if (order) return order;
    throw vmsError(
      'SS$_BADPARAM',
      name,
      `${quote(value)} is no value of key ${index}: ${key.type}, ${key.length} bytes`,
    );
  }

  /** Whether key `index` is searched by number, so that text is no value of it. */
  isNumeric(index: number): boolean {
    return this.#file.keys[index]?.type !== 'string';
  }

  find(value: Buffer | number | bigint, { index = 0, match = 'eq' }: FindOptions): boolean {
    if (!['eq', 'ge', 'gt'].includes(match))
      throw vmsError('SS$_BADPARAM', this.channel.name, `match is eq, ge or gt, not ${quote(match)}`);
    const order = this.#orderOf(value, index);
    const cursor = new KeyCursor((this.#file.alternates[index - 1] ?? this.#file).content);
    if (match === 'gt') cursor.movePast(order, 1);
    else cursor.moveTo(order, 1);
    const search = () => {
      const found = cursor.peek() && (match !== 'eq' || cursor.matches(order));
      if (found) [this.#cursor, this.#index] = [cursor, index];
      this.#makeCurrent(found ? this.#ahead() : undefined);
      if (this.slot) this.#passed = this.slot - 1;
      return found;
    };
    return this.#shared ? this.store.snapshot(search) : search();
  }

  #change<T>(change: () => T): T {
    const result = this.#shared ? this.store.transaction(change) : change();
    this.#changed = true;
    return result;
  }

  /** The current record, which nobody may have changed since it was read. */
  #held(): Buffer {
    const { name } = this.channel;
    const current = this.#current;
    if (!current) throw vmsError('RMS$_RNF', name, 'there is no current record; read or find one first');
    const stored = this.#file.content.get(this.#file.identityOf(current));
    if (!stored) throw vmsError('RMS$_RNF', name, 'another handle has deleted this record');
    if (stored.equals(current)) return current;
    throw vmsError(
      'RMS$_RLK',
      name,
      'another handle has changed this record since it was read; read it again',
    );
  }

  update(record: Buffer, control: Buffer | undefined): void {
    this.#current = this.#change(() => this.#file.update(this.#held(), record, control));
  }

  delete(): void {
    this.#change(() => this.#file.remove(this.#held()));
    this.#current = undefined;
  }

  write(bytes: Buffer): number {
    return this.writeRecord(bytes, undefined);
  }

  writeRecord(bytes: Buffer, slot: number | undefined, control?: Buffer): number {
    const file = this.#file;
    const follows = slot === undefined && file.layout.org === 'REL' && !this.channel.append;
    const stored = this.#change(() => {
      const cell = follows ? this.#passed + 1 : slot;
      const old = this.flags.has('rop=uif') ? this.#occupant(bytes, cell) : undefined;
      return old ? file.update(old, bytes, control) : file.insert(bytes, cell, control);
    });
    this.#current = undefined;
    this.slot = file.slotOf(stored);
    if (slot === undefined && this.slot) this.#pass(this.slot);
    return bytes.length;
  }

  /** The stored record that `record` would clash with. */
  #occupant(record: Buffer, slot: number | undefined): Buffer | undefined {
    const file = this.#file;
    if (file.layout.org === 'REL')
      return slot === undefined ? undefined : file.content.get(file.slotKey(slot));
    const order = slot === undefined && !file.keys[0]?.dup ? file.orderOf(0, record) : undefined;
    return order && file.content.get(order);
  }

  #pass(slots: number): void {
    this.#passed = slots;
    this.#cursor.movePast(numberKey(slots), 1);
  }

  /** Counts slots in a relative file. An indexed one has only its start and its end, in the key being followed. */
  seek(offset: number, whence: Whence): void {
    if (this.#shared) this.store.poll();
    if (this.#file.layout.org === 'REL') {
      const target = seekTarget(offset, whence, this.#passed, this.#file.lastSlot());
      this.#file.slotKey(target + 1);
      this.#pass(target);
    } else if (offset !== 0) throw this.#noPositions();
    else if (whence === SEEK_END) this.#cursor.movePast(NO_BYTES, 1);
    else if (whence !== SEEK_CUR) this.#cursor.moveTo(NO_BYTES, 1);
    this.#current = undefined;
    this.flush();
  }

  #noPositions(): Error {
    return misuse(this.channel, 'noSeek', 'an indexed file has no positions; use find or rewind');
  }

  tell(): number {
    if (this.#file.layout.org === 'IDX') throw this.#noPositions();
    return this.#passed;
  }

  eof(): boolean {
    return this.#ahead() === undefined;
  }

  flush(): void {
    if (this.#changed) this.store.flush(this.#file.content, this.#onChange);
    this.#changed = false;
  }

  sync(): void {
    this.store.connection.sync();
  }

  close(): void {
    runAll([() => this.flush(), () => this.resources.release()]);
  }
}
