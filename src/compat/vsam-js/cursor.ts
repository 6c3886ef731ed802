import type { MvsJob } from '../../mvs/job.js';
import type { DatasetHandle } from '../../mvs/stdio/handle.js';
import { KEY_EQ } from '../../mvs/vsam/position.js';
import { DUPLICATE_KEY, reporting, systemFailure } from './errors.js';

/** Makes a record from the one that is stored. */
export type Change = (old?: Buffer) => Buffer;

/** The I/O of one vsam.js handle, in whole records. */
export class Cursor {
  /** The record last read or found, which `update` and `delete` act on. */
  #current: Buffer | undefined;

  constructor(
    private readonly mvs: MvsJob,
    private readonly handle: DatasetHandle,
    private readonly keyOf: (record: Buffer) => Buffer,
  ) {}

  read(): Buffer | null {
    this.#current = undefined;
    this.#current = reporting('read', 'fread', () => this.handle.readRecord()) ?? undefined;
    return this.#current ?? null;
  }

  #locate(key: Buffer | null, option: number): boolean {
    return reporting('find', 'flocate', () =>
      this.mvs.vsamlocate(this.handle, key, key?.length ?? 0, option),
    );
  }

  find(key: Buffer | null, option: number): Buffer | null {
    this.#current = undefined;
    return this.#locate(key, option) ? this.read() : null;
  }

  write(record: Buffer): void {
    this.#current = undefined;
    reporting('write', 'fwrite', () => this.handle.writeRecord(record));
  }

  update(change: Change): void {
    const old = this.#current;
    const record = change(old);
    this.#current = undefined;
    if (old && !this.keyOf(record).equals(this.keyOf(old))) {
      const taken = this.#locate(this.keyOf(record), KEY_EQ);
      throw systemFailure('update', taken ? DUPLICATE_KEY : 'fupdate() failed', 65, 8, 'c0500090');
    }
    reporting('update', 'fupdate', () => this.mvs.vsamupdate(this.handle, record));
  }

  delete(): void {
    this.#current = undefined;
    reporting('delete', 'fdelrec', () => this.mvs.vsamdelrec(this.handle));
  }

  /** Runs `action` on every record whose key starts with `prefix`, and counts them. */
  each(prefix: Buffer, action: () => void): number {
    let count = 0;
    const matches = (record: Buffer) => this.keyOf(record).subarray(0, prefix.length).equals(prefix);
    for (let record = this.find(prefix, KEY_EQ); record && matches(record); record = this.read()) {
      action();
      count++;
      // A whole key has one match, and reading on would move the cursor past the next record.
      if (prefix.length === this.keyOf(record).length) break;
    }
    this.#current = undefined;
    return count;
  }

  close(): void {
    reporting('close', 'fclose', () => this.handle.close());
  }
}
