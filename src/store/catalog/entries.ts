import { attempt } from '../../base/errors.js';
import { codepageOf } from '../../codec/codepage.js';
import { damaged, rowChecksum } from '../sqlite/checksum.js';
import type { Sql, SqlValue } from '../sqlite/sql.js';

/** A row of `entries`; see schema.sql. Each system gives `attributes` a type of its own. */
export interface Entry<Attributes = unknown, Org extends string = string> {
  readonly id: number;
  readonly name: string;
  readonly system: 'MVS' | 'VMS';
  readonly org: Org;
  readonly recfm: string | null;
  readonly lrecl: number | null;
  readonly blksize: number | null;
  readonly codepage: string;
  readonly volser: string;
  readonly content: number | null;
  readonly parent: number | null;
  readonly stem: string | null;
  readonly version: number | null;
  readonly created: string;
  readonly modified: string;
  readonly attributes: Attributes;
}

type Required = 'name' | 'system' | 'org' | 'codepage' | 'volser' | 'attributes';
export type NewEntry<E extends Entry> = Pick<E, Required> & Partial<Omit<E, Required | 'id'>>;

export interface Size {
  readonly records: number;
  readonly bytes: number;
}

/** An entry as users see it: the columns of the `catalog` view. */
export interface CatalogRow extends Size {
  readonly name: string;
  readonly system: 'MVS' | 'VMS';
  readonly org: string;
  readonly recfm: string | null;
  readonly lrecl: number | null;
  readonly blksize: number | null;
  readonly codepage: string;
  readonly volser: string;
  /** ISO 8601, in UTC. */
  readonly created: string;
  readonly modified: string;
}

const COLUMNS = [
  ...['name', 'system', 'org', 'recfm', 'lrecl', 'blksize', 'codepage', 'volser'],
  ...['content', 'parent', 'stem', 'version', 'created', 'modified', 'attributes'],
] as (keyof Entry)[];
const STORED = [...COLUMNS, 'transient', 'checksum'];
const INSERT = `INSERT INTO entries (${STORED.join()}) VALUES (${STORED.map(() => '?').join()})`;
export const SELECT_ENTRIES = `SELECT id, ${STORED.join()} FROM entries`;
const ORGANISATIONS = 'PS PO PDSE KSDS ESDS RRDS AIX PATH GDG SEQ REL IDX DIR LINK'.split(' ');

/** A row of `entries` as SQLite gives it. */
export type EntryRow = Entry<string> & { readonly transient: number; readonly checksum: number | null };

function toSql(column: string, value: unknown): SqlValue {
  return column === 'attributes' ? JSON.stringify(value) : ((value ?? null) as SqlValue);
}

function checksumOf(row: EntryRow): number {
  return rowChecksum(...COLUMNS.map((name) => row[name]), row.transient);
}

/** The entry in `row`, once its checksum has passed. */
export function verifiedEntry(sql: Sql, row: EntryRow): Entry {
  const { transient: _, checksum, ...entry } = row;
  const isSound =
    checksum === null || sql.lenient ? ORGANISATIONS.includes(row.org) : checksum === checksumOf(row);
  const attributes: unknown = isSound ? attempt(() => JSON.parse(row.attributes)) : undefined;
  if (typeof attributes !== 'object' || !attributes) throw damaged(String(row.name), 'its catalog entry');
  return { ...entry, attributes };
}

/** The characters that the `records` view shows for a code page's bytes. */
export function glyphsOf(codepage: string): string | null {
  return codepageOf(codepage).characters?.replace(/(?!\t)\p{Cc}/gu, '.') ?? null;
}

/** The catalog rows of one system. Methods that change any need a transaction. */
export class Entries<E extends Entry> {
  constructor(
    private readonly connection: Sql,
    private readonly system: E['system'],
    private readonly now: () => Date,
  ) {}

  #all(where: string, ...values: SqlValue[]): E[] {
    return this.connection
      .all<EntryRow>(`${SELECT_ENTRIES} WHERE ${where}`, ...values)
      .map((row) => verifiedEntry(this.connection, row)) as E[];
  }

  byName(name: string): E | undefined {
    return this.#all('name = ? AND system = ?', name, this.system)[0];
  }

  byId(id: number): E | undefined {
    return this.#all('id = ?', id)[0];
  }

  /** The entries whose names start with `prefix`, in SQLite's order. */
  startingWith(prefix: string): E[] {
    const where = 'name >= ? AND name < ? AND system = ? ORDER BY name';
    return this.#all(where, prefix, `${prefix}\u{10ffff}`, this.system);
  }

  /** The entries that have no parent. */
  roots(): E[] {
    return this.#all('parent IS NULL AND system = ? ORDER BY name', this.system);
  }

  /** The entries under `parent`, by stem and then from the highest version down. */
  children(parent: number): E[] {
    return this.#all('parent = ? ORDER BY stem, version DESC, id', parent);
  }

  hasChildren(parent: number): boolean {
    return this.connection.get('SELECT 1 FROM entries WHERE parent = ? LIMIT 1', parent) !== undefined;
  }

  version(parent: number, stem: string, version: number): E | undefined {
    return this.#all('parent = ? AND stem = ? AND version = ?', parent, stem, version)[0];
  }

  /** Up to `limit` versions of one name (-1 for all), after skipping `skip` from the given end. */
  versions(parent: number, stem: string, from: 'highest' | 'lowest', skip = 0, limit = -1): E[] {
    const order = from === 'highest' ? 'DESC' : 'ASC';
    const where = `parent = ? AND stem = ? ORDER BY version ${order} LIMIT ? OFFSET ?`;
    return this.#all(where, parent, stem, limit, skip);
  }

  add(entry: NewEntry<E>): E {
    const time = this.now().toISOString();
    const row: Partial<Entry> = { created: time, modified: time, ...entry };
    this.#useCodepage(entry.codepage);
    const values = [...COLUMNS.map((name) => toSql(name, row[name])), 0];
    return this.byId(this.connection.insert(INSERT, ...values, rowChecksum(...values))) as E;
  }

  #change(id: number, changes: Readonly<Record<string, SqlValue>>): void {
    const row = this.connection.get<EntryRow>(`${SELECT_ENTRIES} WHERE id = ?`, id);
    if (!row) return;
    // A new checksum must not vouch for old damage.
    verifiedEntry(this.connection, row);
    const assignments = Object.keys(changes).map((name) => `${name} = ?`);
    const sql = `UPDATE entries SET ${assignments.join()}, checksum = ? WHERE id = ?`;
    this.connection.run(sql, ...Object.values(changes), checksumOf({ ...row, ...changes }), id);
  }

  /** Changes the given columns and returns the entry as it now is. */
  update(entry: E, changes: Partial<Omit<E, 'id'>>): E {
    const changed: Partial<Entry> = changes;
    const columns = COLUMNS.filter((name) => changed[name] !== undefined);
    if (changed.codepage) this.#useCodepage(changed.codepage);
    this.#change(entry.id, Object.fromEntries(columns.map((name) => [name, toSql(name, changed[name])])));
    return this.byId(entry.id) as E;
  }

  /** Sets the entry's modification time to now. */
  touch(id: number): void {
    this.#change(id, { modified: this.now().toISOString() });
  }

  setTransient(id: number, transient: boolean): void {
    this.#change(id, { transient: Number(transient) });
  }

  /** The entries that are to go if the process that made them has died. */
  transients(): E[] {
    return this.#all('transient AND system = ?', this.system);
  }

  /** Deletes the row alone; its content and members are the caller's to drop. */
  delete(id: number): void {
    this.connection.run('DELETE FROM entries WHERE id = ?', id);
  }

  /** The committed totals, as the `catalog` view gives them. */
  size(entry: E): Size {
    const sql = 'SELECT records, bytes FROM catalog WHERE name = ?';
    return this.connection.get<Size>(sql, entry.name) ?? { records: 0, bytes: 0 };
  }

  catalogRow(entry: E): CatalogRow {
    const { name, system, org, recfm, lrecl, blksize, codepage, volser, created, modified } = entry;
    return {
      name,
      system,
      org,
      recfm,
      lrecl,
      blksize,
      codepage,
      ...this.size(entry),
      volser,
      created,
      modified,
    };
  }

  #useCodepage(name: string): void {
    if (this.connection.get('SELECT 1 FROM codepages WHERE name = ?', name)) return;
    this.connection.run('INSERT INTO codepages VALUES (?, ?)', name, glyphsOf(name));
  }
}
