import { accessSync, closeSync, constants, existsSync, fsyncSync, openSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import Database from 'better-sqlite3';
import { codeOf, onHost, RecfsError } from '../errors.js';
import { FORMAT_VERSION, formatOf, PAGE_BYTES, upgrade } from './format.js';
import { backOff, sqliteCode, translate } from './sqlite-errors.js';

/** How long to wait for another process's transaction. */
const PATIENCE_MS = 30_000;
/** A write-ahead log makes small commits cheap but writes large ones twice. It starts after this many small ones. */
const COMMITS_BEFORE_LOG = 8;

export type SqlValue = string | number | bigint | Buffer | null;

/** A file; a memory image, perhaps blank; or a private file that SQLite deletes by itself. */
export type Location = { path: string } | { image: Buffer | undefined } | { scratch: true };

function checkPath(path: string, readonly: boolean): void {
  const stats = onHost(path, () => statSync(path, { throwIfNoEntry: false }));
  if (stats?.isDirectory()) throw new RecfsError('EISDIR', `${path}: a folder, not a volume file`);
  if (stats) return;
  if (readonly) throw new RecfsError('ENOENT', `${path}: no such volume`);
  if (!existsSync(dirname(path))) throw new RecfsError('ENOENT', `${path}: its folder does not exist`);
  onHost(dirname(path), () => accessSync(dirname(path), constants.W_OK));
}

/**
 * One SQLite connection. A volume at rest uses a rollback journal, which needs no other file
 * to be read. Once commits are frequent, it is in WAL mode until the last connection closes.
 */
export class Connection {
  /** The absolute path, if the volume is a file that other processes can open. */
  readonly path: string | undefined;
  readonly name: string;
  readonly #db: Database.Database;
  readonly #statements = new Map<string, Database.Statement<SqlValue[]>>();
  #logging = false;
  #smallCommits = 0;

  /** `describe` fills in a new volume, in the transaction that creates its tables. */
  constructor(
    location: Location,
    readonly readonly: boolean,
    describe: (connection: Connection) => void,
  ) {
    this.path = 'path' in location ? resolve(location.path) : undefined;
    this.name = 'path' in location ? location.path : 'the in-memory volume';
    if (this.path !== undefined) checkPath(this.name, readonly);
    const source = this.path ?? ('image' in location ? (location.image ?? ':memory:') : '');
    this.#db = this.#guard(
      () => new Database(source, { readonly: readonly && this.path !== undefined, timeout: PATIENCE_MS }),
    );
    try {
      this.#guard(() => this.#prepareFormat(describe));
    } catch (error) {
      this.#db.close();
      throw error;
    }
  }

  #prepareFormat(describe: (connection: Connection) => void): void {
    const db = this.#db;
    const path = this.path && this.name;
    const version = db.transaction(formatOf)(db, path);
    db.pragma('synchronous = NORMAL');
    // Blocks are cached above SQLite. A small page cache is reused, where a large one would be faulted in.
    db.pragma('cache_size = -2048');
    if (version === FORMAT_VERSION) return;
    if (this.readonly && path) throw new RecfsError('EINVAL', `${this.name}: not a recfs volume`);
    db.pragma(`page_size = ${PAGE_BYTES}`);
    const create = db.transaction(() => {
      // Another process may have created it while this one waited.
      const found = db.pragma('user_version', { simple: true }) as number;
      if (found < FORMAT_VERSION) upgrade(db, found);
      if (found === 0) describe(this);
    });
    create.immediate();
  }

  /** A read-only connection cannot undo the half-made commit of a process that died, so another does. */
  #recovering<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      if (codeOf(error) !== 'SQLITE_READONLY_ROLLBACK' || !this.path) throw error;
      bringToRest(this.path);
      return action();
    }
  }

  #guard<T>(action: () => T): T {
    try {
      return this.#recovering(action);
    } catch (error) {
      throw translate(error, this.name);
    }
  }

  #statement(sql: string): Database.Statement<SqlValue[]> {
    if (!this.#db.open) throw new RecfsError('EBADF', `${this.name}: the volume is closed`);
    let statement = this.#statements.get(sql);
    if (!statement) {
      statement = this.#db.prepare<SqlValue[]>(sql);
      this.#statements.set(sql, statement);
    }
    return statement;
  }

  get open(): boolean {
    return this.#db.open;
  }

  get inTransaction(): boolean {
    return this.#db.inTransaction;
  }

  get<Row>(sql: string, ...values: SqlValue[]): Row | undefined {
    return this.#guard(() => this.#statement(sql).get(...values) as Row | undefined);
  }

  all<Row>(sql: string, ...values: SqlValue[]): Row[] {
    return this.#guard(() => this.#statement(sql).all(...values) as Row[]);
  }

  /** Runs a change and returns how many rows it touched. */
  run(sql: string, ...values: SqlValue[]): number {
    return this.#guard(() => this.#statement(sql).run(...values).changes);
  }

  /** Runs an INSERT and returns the new row's id. */
  insert(sql: string, ...values: SqlValue[]): number {
    return this.#guard(() => Number(this.#statement(sql).run(...values).lastInsertRowid));
  }

  checkWritable(): void {
    if (this.readonly) throw new RecfsError('EROFS', `${this.name}: the volume is open read-only`);
  }

  /** Starts a write transaction; a `large` one is known to hold megabytes. */
  begin(large = false): void {
    this.checkWritable();
    const frequent = !large && ++this.#smallCommits > COMMITS_BEFORE_LOG;
    if (frequent && this.path && !this.#logging && this.#db.open) this.#guard(() => this.#startLog());
    this.run('BEGIN IMMEDIATE');
  }

  #startLog(): void {
    // SQLite does not always wait for a rival when it changes the journal mode.
    for (const deadline = Date.now() + PATIENCE_MS; !this.#logging; ) {
      try {
        this.#db.pragma('journal_mode = WAL');
        this.#logging = true;
      } catch (error) {
        if (sqliteCode(error) !== 'BUSY' || Date.now() > deadline) throw error;
        backOff(5);
      }
    }
    this.#db.pragma(`journal_size_limit = ${64 << 20}`);
  }

  rollback(): void {
    if (this.#db.open && this.#db.inTransaction) this.run('ROLLBACK');
  }

  /** Makes every commit so far survive a power cut. Only those still in the log do not already. */
  sync(): void {
    const log = `${this.#file()}-wal`;
    if (!this.path || !existsSync(log)) return;
    onHost(log, () => {
      const descriptor = openSync(log, 'r+');
      try {
        fsyncSync(descriptor);
      } finally {
        closeSync(descriptor);
      }
    });
  }

  /** The path SQLite uses, with symbolic links resolved. */
  #file(): string {
    return this.get<{ file: string }>('SELECT file FROM pragma_database_list')?.file ?? '';
  }

  /** The whole database, ready to open in memory. */
  image(): Buffer {
    this.#statement('BEGIN');
    const image = this.#guard(() => this.#db.serialize());
    // Header bytes 18 and 19 ask for WAL mode, which a memory database lacks.
    image.fill(1, 18, 20);
    return image;
  }

  close(): void {
    if (!this.#db.open) return;
    const file = this.path && this.#file();
    const restless = file && (existsSync(`${file}-wal`) || existsSync(`${file}-journal`));
    this.#db.close();
    if (restless) bringToRest(file);
  }
}

/** Undoes an unfinished commit and folds the log into the file, unless another connection is open to do it. */
function bringToRest(path: string): void {
  // Two connections that close together each see the other, hence the second and third try.
  for (let attempt = 0; attempt < 4; attempt++) {
    let db: Database.Database | undefined;
    try {
      db = new Database(path, { fileMustExist: true, timeout: 0 });
      // Leaving PERSIST removes a journal that a process died too early to fill.
      for (const mode of ['DELETE', 'PERSIST', 'DELETE']) db.pragma(`journal_mode = ${mode}`);
      return;
    } catch (error) {
      if (sqliteCode(error) !== 'BUSY') return;
    } finally {
      db?.close();
    }
    backOff(2 << attempt);
  }
}
