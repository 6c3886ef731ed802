import { types } from 'node:util';
import { KEY_EQ, KEY_FIRST, KEY_GE, KEY_LAST } from '../../mvs/vsam/position.js';
import { later, now, once, type Plan } from './calls.js';
import type { Cursor } from './cursor.js';
import { Closed, InvalidCall } from './errors.js';
import type { Layout, VsamRecord } from './schema.js';

type Failure = string | null;
export type RecordCallback = (record: VsamRecord | null, error: Failure) => void;
export type CountCallback = (count: number, error: Failure) => void;
export type ErrorCallback = (error: Failure) => void;
/** A key: a string in the key field's type, or raw bytes and their length. */
type Key = [key: string] | [key: Uint8Array, length: number];

/** An open cluster, with the methods of a vsam.js handle. Callbacks get the result first and the error last. */
export class VsamFile {
  #cursor: Cursor | undefined;
  readonly #layout: Layout;
  readonly #remove: () => void;

  /** @internal */
  constructor(cursor: Cursor, layout: Layout, remove: () => void) {
    this.#cursor = cursor;
    this.#layout = layout;
    this.#remove = remove;
  }

  #open(): Cursor {
    if (!this.#cursor) throw new Closed();
    return this.#cursor;
  }

  #key(method: string, args: readonly unknown[]): Buffer {
    const [key, length] = args;
    if (args.length === 1 && typeof key === 'string') return this.#layout.searchKey(key);
    if (!types.isUint8Array(key) || args.length > 2)
      throw new InvalidCall(`${method}() expects arguments: key-string, or key-buffer, key-buffer-length`);
    if (!Number.isInteger(length)) throw new InvalidCall('buffer argument must be followed by its length');
    return this.#layout.searchKey(key, length as number);
  }

  #values(method: string, record: unknown): object {
    if (typeof record === 'object' && record !== null) return record;
    throw new InvalidCall(`${method}() expects arguments that end with a record`);
  }

  #none(method: string, args: readonly unknown[]): null {
    if (args.length > 0)
      throw new InvalidCall(
        `${method}() expects no ${method.endsWith('Sync') ? 'argument' : 'argument but a callback'}`,
      );
    return null;
  }

  #reading(method: string, args: readonly unknown[], option?: number): Plan<VsamRecord | null> {
    const cursor = this.#open();
    const key = option === KEY_EQ || option === KEY_GE ? this.#key(method, args) : this.#none(method, args);
    const run = () => {
      const record = option === undefined ? cursor.read() : cursor.find(key, option);
      return record && this.#layout.decode(record);
    };
    return { run, miss: option === undefined ? undefined : 'no record found' };
  }

  #writing(method: string, args: readonly unknown[]): Plan<number> {
    const cursor = this.#open();
    const record = this.#layout.writer(
      this.#values(method, args.length === 1 ? args[0] : undefined),
      'empty',
    )();
    return once(() => cursor.write(record));
  }

  #updating(method: string, args: readonly unknown[]): Plan<number> {
    const cursor = this.#open();
    const key = args.length > 1 ? this.#key(method, args.slice(0, -1)) : undefined;
    const change = this.#layout.writer(this.#values(method, args.at(-1)), key ? 'keep' : 'refuse');
    const update = () => cursor.update(change);
    return key
      ? { run: () => cursor.each(key, update), miss: 'no record found with the key for update' }
      : once(update);
  }

  #deleting(method: string, args: readonly unknown[]): Plan<number> {
    const cursor = this.#open();
    const key = args.length > 0 ? this.#key(method, args) : undefined;
    const remove = () => cursor.delete();
    return key
      ? { run: () => cursor.each(key, remove), miss: 'no record found with the key for delete' }
      : once(remove);
  }

  #readLater(method: string, args: readonly unknown[], option?: number): void {
    later(method, args, (rest) => this.#reading(method, rest, option), [null]);
  }

  read(...args: [RecordCallback]): void {
    this.#readLater('read', args);
  }

  find(...args: [...Key, RecordCallback]): void {
    this.#readLater('find', args, KEY_EQ);
  }

  findeq(...args: [...Key, RecordCallback]): void {
    this.#readLater('find', args, KEY_EQ);
  }

  findge(...args: [...Key, RecordCallback]): void {
    this.#readLater('findge', args, KEY_GE);
  }

  findfirst(...args: [RecordCallback]): void {
    this.#readLater('findfirst', args, KEY_FIRST);
  }

  findlast(...args: [RecordCallback]): void {
    this.#readLater('findlast', args, KEY_LAST);
  }

  write(...args: [record: object, ErrorCallback]): void {
    later('write', args, (rest) => this.#writing('write', rest), []);
  }

  /** Replaces the record last read or found; or, given a key, changes the stated fields of every match. */
  update(record: object, callback: ErrorCallback): void;
  update(...args: [...Key, record: object, CountCallback]): void;
  update(...args: unknown[]): void {
    later('update', args, (rest) => this.#updating('update', rest), args.length > 2 ? [0] : []);
  }

  /** Deletes the record last read or found; or, given a key, every match. */
  delete(callback: ErrorCallback): void;
  delete(...args: [...Key, CountCallback]): void;
  delete(...args: unknown[]): void {
    later('delete', args, (rest) => this.#deleting('delete', rest), args.length > 1 ? [0] : []);
  }

  readSync(...args: []): VsamRecord | null {
    return now('readSync', (method) => this.#reading(method, args));
  }

  findSync(...args: Key): VsamRecord | null {
    return now('findSync', (method) => this.#reading(method, args, KEY_EQ));
  }

  findeqSync(...args: Key): VsamRecord | null {
    return this.findSync(...args);
  }

  findgeSync(...args: Key): VsamRecord | null {
    return now('findgeSync', (method) => this.#reading(method, args, KEY_GE));
  }

  findfirstSync(...args: []): VsamRecord | null {
    return now('findfirstSync', (method) => this.#reading(method, args, KEY_FIRST));
  }

  findlastSync(...args: []): VsamRecord | null {
    return now('findlastSync', (method) => this.#reading(method, args, KEY_LAST));
  }

  writeSync(...args: [record: object]): number {
    return now('writeSync', (method) => this.#writing(method, args));
  }

  updateSync(...args: [record: object] | [...Key, record: object]): number {
    return now('updateSync', (method) => this.#updating(method, args));
  }

  deleteSync(...args: [] | Key): number {
    return now('deleteSync', (method) => this.#deleting(method, args));
  }

  close(): void {
    const cursor = this.#cursor;
    if (!cursor) throw new Error('close error: VSAM dataset is not open.');
    this.#cursor = undefined;
    cursor.close();
  }

  /** Removes the cluster. The handle must be closed. */
  dealloc(...args: [ErrorCallback]): void {
    const plan = () => {
      if (this.#cursor) throw new InvalidCall('cannot dealloc an open VSAM dataset, call close() first');
      return once(this.#remove);
    };
    // vsam.js misspells its own name in this one message.
    later(this.#cursor ? 'dalloc' : 'dealloc', args, plan, []);
  }
}
