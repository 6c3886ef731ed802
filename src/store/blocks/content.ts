import { attempt, RecfsError } from '../../base/errors.js';
import { blockChecksum, CONTENT_SUM, damaged } from '../sqlite/checksum.js';
import type { Connection } from '../sqlite/connection.js';
import type { Sql } from '../sqlite/sql.js';
import { Block, type BlockRow } from './block.js';

export interface Totals {
  readonly records: number;
  readonly bytes: number;
  readonly stamp: number;
}

export function storedTotals(sql: Sql, content: number): Totals | undefined {
  const row = sql.get<Totals & { wrong: number | null }>(
    `SELECT records, bytes, stamp, checksum != ${CONTENT_SUM} AS wrong FROM contents WHERE id = ?`,
    content,
  );
  if (row?.wrong && !sql.lenient) throw damaged(sql.name, 'the description of its records');
  return row && { records: row.records, bytes: row.bytes, stamp: row.stamp };
}

/** A row of `blocks`. */
export interface StoredBlock extends BlockRow {
  readonly start: number | Buffer;
  readonly position: number | null;
  readonly checksum: number | null;
}

export const BLOCK_COLUMNS = 'start, position, count, offsets, data, checksum';

/** The block in `row`, once its checksum has passed. `subject` is what a failure names. */
export function verifiedBlock(sql: Sql, row: StoredBlock, subject = sql.name): Block {
  const { start, position, count, offsets, data, checksum } = row;
  const isSound =
    Buffer.isBuffer(data) &&
    (checksum === null ||
      sql.lenient ||
      checksum === attempt(() => blockChecksum(start, position, count, offsets, data)));
  const block = isSound ? Block.from(row) : undefined;
  if (!block) throw damaged(subject, 'a stored block');
  return block;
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
  /** For an alternate index, the content it points into. Their changes are stored or dropped together. */
  base: Content | undefined;
  /** Whether changes were dropped because another program had changed it first. */
  lost = false;
  protected stamp = -1;
  #savedStamp = -1;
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
  protected abstract saveBlocks(sql: Sql): void;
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
    if (own) this.connection.beginRead();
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

  /** Whether another program has changed or deleted it since it was read. */
  get stale(): boolean {
    return storedTotals(this.connection, this.id)?.stamp !== this.stamp;
  }

  /** Writes its changes to the volume, or to a copy of it. */
  save(sql: Sql = this.connection): void {
    // By a random step, two copies of one file never reach the same stamp with different records.
    const update = `UPDATE contents SET checksum = checksum - records - bytes + ?, records = ?, bytes = ?,
      stamp = stamp + 1 + (random() & 0xFFFFF) WHERE id = ? AND stamp = ? RETURNING stamp`;
    const { count, bytes } = this;
    const saved = sql.get<{ stamp: number }>(update, count + bytes, count, bytes, this.id, this.stamp);
    if (!saved) throw this.conflict();
    this.#savedStamp = saved.stamp;
    this.saveBlocks(sql);
  }

  conflict(): RecfsError {
    const cause = 'another program changed or deleted these records without seeing their lock';
    const cure = 'the unflushed writes were not stored; open the file again and repeat them';
    return new RecfsError('EBUSY', `${this.connection.name}: ${cause}, so ${cure}`);
  }

  settle(): void {
    this.stamp = this.#savedStamp;
    this.settleBlocks();
  }

  /** Notes that a block holding about `bytes` of memory now needs saving. */
  protected touch(bytes: number): void {
    this.host.unsaved.add(this);
    this.host.unsavedBytes += bytes;
  }

  /** Stores a block and returns its row's id. `row` is 0 for a block not stored before. */
  protected writeBlock(
    sql: Sql,
    row: number,
    start: number | Buffer,
    position: number | null,
    block: Block,
  ): number {
    const { count, offsets, data } = block.toRow();
    const checksum = blockChecksum(start, position, count, offsets, data);
    // The driver binds a number as REAL, which an ANY column would keep.
    const first = typeof start === 'number' ? BigInt(start) : start;
    if (row === 0) {
      const insert = `INSERT INTO blocks (content, ${BLOCK_COLUMNS}) VALUES (?, ?, ?, ?, ?, ?, ?)`;
      return sql.insert(insert, this.id, first, position, count, offsets, data, checksum);
    }
    const update = 'UPDATE blocks SET start = ?, count = ?, offsets = ?, data = ?, checksum = ? WHERE id = ?';
    sql.run(update, first, count, offsets, data, checksum, row);
    return row;
  }

  protected missingBlock(): RecfsError {
    const { name } = this.connection;
    if (this.host.unsaved.has(this) && this.stale) return this.conflict();
    if (this.exists) return damaged(name, 'the list of its blocks');
    return new RecfsError('EIO', `${name}: the records were deleted while being read`);
  }
}
