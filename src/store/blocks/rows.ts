import { attempt } from '../../base/errors.js';
import { blockChecksum, CONTENT_SUM, damaged } from '../sqlite/checksum.js';
import type { Sql } from '../sqlite/sql.js';
import { Block, type BlockRow } from './block.js';
import type { KeyLayout } from './key-layout.js';

/** A row of `contents`. A sequential content has no key `offset`. */
export interface ContentRow extends Omit<KeyLayout, 'offset' | 'numbered'> {
  readonly records: number;
  readonly bytes: number;
  readonly stamp: number;
  readonly offset: number | null;
  readonly numbered: number;
}

const SELECT_CONTENT = `SELECT records, bytes, stamp, key_offset AS offset, key_length AS length, prefix, tiebreak,
  numbered, checksum != ${CONTENT_SUM} AS wrong FROM contents WHERE id = ?`;

export function storedContent(sql: Sql, content: number): ContentRow | undefined {
  const row = sql.get<ContentRow & { wrong: number | null }>(SELECT_CONTENT, content);
  if (row?.wrong && !sql.lenient) throw damaged(sql.name, 'the description of its records');
  return row;
}

/** A row of `blocks`. */
export interface StoredBlock extends BlockRow {
  readonly start: number | Buffer;
  readonly position: number | null;
  readonly checksum: number | null;
}

export const BLOCK_COLUMNS = 'start, position, count, offsets, data, checksum';
const INSERT_BLOCK = `INSERT INTO blocks (content, ${BLOCK_COLUMNS}) VALUES (?, ?, ?, ?, ?, ?, ?)`;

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

/** Stores a block and returns its row's id. `row` is 0 for a block not stored before. */
export function writeBlock(
  sql: Sql,
  content: number,
  row: number,
  start: number | Buffer,
  position: number | null,
  block: Block,
): number {
  const { count, offsets, data } = block.toRow();
  const checksum = blockChecksum(start, position, count, offsets, data);
  sql.stored(data.length);
  // The driver binds a number as REAL, which an ANY column would keep.
  const first = typeof start === 'number' ? BigInt(start) : start;
  if (row === 0) {
    return sql.insert(INSERT_BLOCK, content, first, position, count, offsets, data, checksum);
  }
  const update = 'UPDATE blocks SET start = ?, count = ?, offsets = ?, data = ?, checksum = ? WHERE id = ?';
  sql.run(update, first, count, offsets, data, checksum, row);
  return row;
}
