import { RecfsError } from '../errors.js';
import type { Block } from './block.js';
import type { Connection } from './connection.js';

/** How a keyed content finds the key in a stored record. See `contents` in schema.sql. */
export interface KeyLayout {
  readonly offset: number;
  readonly length: number;
  readonly prefix: number;
  readonly tiebreak: number;
  readonly numbered: boolean;
}

export interface Totals {
  readonly records: number;
  readonly bytes: number;
  readonly stamp: number;
}

export function storedTotals(connection: Connection, content: number): Totals | undefined {
  return connection.get<Totals>('SELECT records, bytes, stamp FROM contents WHERE id = ?', content);
}

/** What a content needs from its store. */
export interface ContentHost {
  readonly connection: Connection;
  /** Contents with changes that are not yet in SQLite. */
  readonly unsaved: Set<Content>;
  /** The memory those changes hold. */
  unsavedBytes: number;
}

/** A list of records in blocks. One object serves every handle of a volume that has it open. */
export abstract class Content {
  count = 0;
  bytes = 0;
  /** Rises with every change, so a reader knows when what it remembers is stale. */
  revision = 0;
  /** The number of handles that have it open. */
  users = 0;
  protected stamp = -1;
  protected readonly connection: Connection;

  constructor(
    protected readonly host: ContentHost,
    readonly id: number,
  ) {
    this.connection = host.connection;
  }

  /** Forgets all it holds in memory and reads what it needs again. */
  protected abstract reset(): void;
  /** Writes the changed blocks. Must leave memory fit to write them again, as the commit may fail. */
  protected abstract saveBlocks(): void;
  /** Notes that the blocks just written are in SQLite to stay. */
  protected abstract settleBlocks(): void;

  /** Catches up with other processes' commits. Returns whether there were any. */
  refresh(): boolean {
    if (this.host.unsaved.has(this) || storedTotals(this.connection, this.id)?.stamp === this.stamp)
      return false;
    this.reload();
    return true;
  }

  /** Drops unsaved changes and starts again from what is stored. */
  reload(): void {
    this.host.unsaved.delete(this);
    const own = !this.connection.inTransaction;
    if (own) this.connection.run('BEGIN');
    try {
      const totals = storedTotals(this.connection, this.id);
      this.count = totals?.records ?? 0;
      this.bytes = totals?.bytes ?? 0;
      this.stamp = totals?.stamp ?? -1;
      this.revision++;
      this.reset();
    } finally {
      if (own) this.connection.rollback();
    }
  }

  get exists(): boolean {
    return this.stamp >= 0;
  }

  /** Whether it has never held a record. */
  get untouched(): boolean {
    return this.stamp === 0 && this.count === 0 && !this.host.unsaved.has(this);
  }

  save(): void {
    const sql = 'UPDATE contents SET records = ?, bytes = ?, stamp = stamp + 1 WHERE id = ? AND stamp = ?';
    if (this.connection.run(sql, this.count, this.bytes, this.id, this.stamp) === 0) {
      this.reload();
      const cause =
        'another program changed records without locking them; the unflushed writes were not stored';
      throw new RecfsError('EBUSY', `${this.connection.name}: ${cause}`);
    }
    this.saveBlocks();
  }

  settle(): void {
    this.stamp++;
    this.settleBlocks();
  }

  /** Notes that a block holding about `bytes` of memory now needs saving. */
  protected touch(bytes: number): void {
    this.host.unsaved.add(this);
    this.host.unsavedBytes += bytes;
  }

  /** Stores a block and returns its row's id. `row` is 0 for a block not stored before. */
  protected writeBlock(row: number, start: number | Buffer, position: number | null, block: Block): number {
    const { count, offsets, data } = block.toRow();
    // The driver binds a number as REAL, which an ANY column would keep.
    const first = typeof start === 'number' ? BigInt(start) : start;
    if (row !== 0) {
      const sql = 'UPDATE blocks SET start = ?, count = ?, offsets = ?, data = ? WHERE id = ?';
      this.connection.run(sql, first, count, offsets, data, row);
      return row;
    }
    const sql =
      'INSERT INTO blocks (content, start, position, count, offsets, data) VALUES (?, ?, ?, ?, ?, ?)';
    return this.connection.insert(sql, this.id, first, position, count, offsets, data);
  }

  protected missingBlock(): RecfsError {
    const cause = this.exists ? 'a stored block is missing' : 'the records were deleted while being read';
    return new RecfsError('EIO', `${this.connection.name}: ${cause}`);
  }
}
