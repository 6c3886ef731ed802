import { randomUUID } from 'node:crypto';
import { existsSync, realpathSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { onHost, RecfsError } from '../errors.js';
import { Connection, type Location } from './connection.js';
import { Contents } from './contents.js';
import { Entries, type Entry } from './entries.js';
import { Faults } from './faults.js';
import { LockFolder } from './lock-folder.js';
import { Locks } from './locks.js';
import { MemberEntries } from './member-entries.js';

export interface StoreOptions {
  readonly readonly: boolean;
  /** The label and code page of a volume that is being created. */
  readonly label: string;
  readonly codepage: string;
  /** The budget for cached keyed blocks. Unsaved changes may hold up to half as much again. */
  readonly cacheBytes: number;
  readonly now: () => Date;
}

export interface VolumeSettings {
  readonly label: string;
  readonly codepage: string;
}

/** How often a reader looks for other processes' commits. */
const POLL_MS = 0.25;
const LARGE_COMMIT_BYTES = 1 << 20;

/** One volume's storage: its connection, contents, catalog rows and locks. */
export class Store {
  readonly connection: Connection;
  readonly contents: Contents;
  readonly members: MemberEntries;
  readonly locks: Locks;
  readonly faults = new Faults();
  readonly now: () => Date;
  /** Whether other processes can reach it. */
  readonly isFile: boolean;
  readonly #unsavedLimit: number;
  #depth = 0;
  #dataVersion = 0;
  #polled = 0;

  constructor(
    location: Location,
    readonly options: StoreOptions,
  ) {
    this.connection = new Connection(location, options.readonly, (connection) => {
      connection.run('INSERT INTO volume VALUES (1, ?, ?)', options.label, options.codepage);
    });
    const { path } = this.connection;
    this.isFile = path !== undefined;
    this.now = options.now;
    this.locks = new Locks(path === undefined ? undefined : new LockFolder(path));
    this.contents = new Contents(this.connection, this.locks, options.cacheBytes);
    this.members = new MemberEntries(this.connection);
    this.#unsavedLimit = options.cacheBytes / 2;
    this.sweep();
  }

  entries<E extends Entry>(system: E['system']): Entries<E> {
    return new Entries<E>(this.connection, system, this.now);
  }

  get settings(): VolumeSettings {
    return this.connection.get<VolumeSettings>('SELECT label, codepage FROM volume') ?? this.options;
  }

  /** Call inside a transaction. */
  configure({ label, codepage }: VolumeSettings): void {
    this.connection.run('UPDATE volume SET label = ?, codepage = ?', label, codepage);
  }

  get inTransaction(): boolean {
    return this.#depth > 0;
  }

  /**
   * Runs `change` all or nothing, as the only writer of the volume and with all that others have
   * committed in view. A nested call joins the outer one, so its failure must reach the outer one.
   */
  transaction<T>(change: () => T): T {
    if (this.#depth > 0) return change();
    const result = this.#transact(change);
    if (this.contents.dropped) this.sweep();
    return result;
  }

  #transact<T>(change: () => T): T {
    // Handles' earlier writes must not share this change's fate.
    this.commit();
    this.connection.begin();
    this.#depth++;
    try {
      this.#catchUp();
      const result = change();
      this.contents.save();
      this.connection.run('COMMIT');
      this.contents.settle();
      return result;
    } catch (error) {
      this.connection.rollback();
      this.contents.reload();
      throw error;
    } finally {
      this.#depth--;
    }
  }

  /** Runs `read` against one unchanging state of the volume. */
  snapshot<T>(read: () => T): T {
    if (this.connection.inTransaction) return read();
    this.commit();
    this.connection.run('BEGIN');
    try {
      this.#catchUp();
      return read();
    } finally {
      this.connection.rollback();
    }
  }

  /**
   * Stores every handle's buffered changes together, which keeps a cluster and its indexes in step.
   * `also` runs in the same transaction. After a failure the changes are still buffered.
   */
  commit(also?: () => void): void {
    if (this.contents.unsaved.size === 0 && !also) return;
    const own = this.#depth === 0;
    if (own) this.connection.begin(this.contents.unsavedBytes > LARGE_COMMIT_BYTES);
    try {
      this.contents.save();
      also?.();
      if (own) this.connection.run('COMMIT');
    } catch (error) {
      if (own) this.connection.rollback();
      throw error;
    }
    this.contents.settle();
  }

  /** Commits if the buffer is full. Call between whole operations, never within one. */
  relieve(limit = this.#unsavedLimit): void {
    if (this.contents.unsavedBytes > limit) this.commit();
  }

  #catchUp(): void {
    if (!this.isFile) return;
    const version = this.connection.get<{ data_version: number }>('PRAGMA data_version')?.data_version ?? 0;
    if (version !== this.#dataVersion) this.contents.refresh();
    this.#dataVersion = version;
  }

  /** Picks up other processes' commits, at next to no cost when called for every record. */
  poll(): void {
    if (!this.isFile) return;
    const time = performance.now();
    if (time - this.#polled < POLL_MS) return;
    this.#catchUp();
    this.#polled = performance.now();
  }

  /** Deletes contents that have neither a name nor a user. Writes nothing if there are none. */
  sweep(): void {
    const reading = this.connection.inTransaction && this.#depth === 0;
    if (this.options.readonly || reading) return;
    // What this transaction has dropped still has its name for other processes.
    this.contents.dropped = this.inTransaction;
    if (this.inTransaction || this.contents.abandoned().length === 0) return;
    this.commit();
    try {
      this.#transact(() => {
        for (const id of this.contents.abandoned()) this.contents.erase(id);
      });
    } catch (error) {
      // A full disk must not fail a change that is already stored. A later sweep frees the space.
      if (!(error instanceof RecfsError)) throw error;
    }
  }

  /** Whether `path` is this volume's own file. */
  isAt(path: string): boolean {
    const own = this.connection.path;
    return (
      own !== undefined && existsSync(path) && existsSync(own) && realpathSync(path) === realpathSync(own)
    );
  }

  /** An independent, writable copy in memory. */
  clone(): Store {
    this.commit();
    return this.#copyAt({ image: this.connection.image() });
  }

  /** Opens a copy of this volume. What is transient here is the copy's to keep. */
  #copyAt(location: Location): Store {
    const copy = new Store(location, { ...this.options, readonly: false });
    copy.connection.run('UPDATE entries SET transient = 0 WHERE transient');
    return copy;
  }

  /** Writes a compact copy, which appears at `path` whole or not at all. */
  saveAs(path: string, overwrite: boolean): void {
    if (existsSync(path) && !overwrite) {
      throw new RecfsError('EEXIST', `${path}: the host file already exists; pass overwrite to replace it`);
    }
    if (existsSync(`${path}-wal`) || this.isAt(path)) {
      throw new RecfsError('EBUSY', `${path}: this volume is open, or was not closed; close it first`);
    }
    this.commit();
    const draft = resolve(`${path}.${randomUUID()}`);
    onHost(path, () => writeFileSync(draft, ''));
    try {
      this.connection.run('VACUUM INTO ?', draft);
      // Opening it sweeps away members that were still being written.
      this.#copyAt({ path: draft }).close();
      onHost(path, () => renameSync(draft, path));
    } finally {
      rmSync(draft, { force: true });
    }
  }

  close(): void {
    if (!this.connection.open) return;
    try {
      this.commit();
      this.sweep();
    } finally {
      this.locks.close();
      this.connection.close();
    }
  }
}
