import { shared } from '../../base/bytes.js';
import type { Sql } from '../sqlite/sql.js';
import { Block } from './block.js';
import { Content } from './content.js';
import { BLOCK_COLUMNS, type StoredBlock, verifiedBlock, writeBlock } from './rows.js';

const BLOCK_BYTES = 160 << 10;
/** A stored block is added to only while it is smaller than this, so that a flush never rewrites much. */
const REOPEN_BYTES = 16_000;
/** A block starts small unless one has just been filled: most files, and most flushes, are small. */
const FIRST_BLOCK_BYTES = 512;
const SPAN = `SELECT id, ${BLOCK_COLUMNS} FROM blocks WHERE content = ? AND start <= ? ORDER BY start DESC LIMIT 1`;

/** A block, and where it lies in its content. */
export interface Span {
  readonly block: Block;
  /** The number of its first record, from 0. */
  readonly first: number;
  /** The bytes in all earlier records. */
  readonly position: number;
  /** `blocks.id`, or 0 until it is stored. */
  row: number;
}

type SpanRow = StoredBlock & { id: number; start: number; position: number };

function holds(span: Span, number: number): boolean {
  return number >= span.first && number < span.first + span.block.count;
}

/** Records found by number. It keeps only changed blocks and the one last used; SQLite caches the rest. */
export class SequentialContent extends Content {
  /** Changed blocks by first record number, each with the row it was last written to. */
  readonly #changed = new Map<number, { span: Span; written: number }>();
  #recent: Span | undefined = undefined;
  /** The last block, while it is among the changed. */
  #tail: Block | undefined = undefined;

  /** The memory of blocks that have been saved, which is cheaper to fill again than fresh memory. */
  readonly #spare: Buffer[] = [];

  forget(): void {
    this.#spare.length = 0;
    this.reset();
  }

  protected reset(): void {
    this.#changed.clear();
    this.#recent = undefined;
    this.#tail = undefined;
  }

  protected saveBlocks(sql: Sql): void {
    for (const change of this.#changed.values()) {
      const { row, first, position, block } = change.span;
      change.written = writeBlock(sql, this.id, row, first, position, block);
    }
  }

  protected settleBlocks(): void {
    for (const { span, written } of this.#changed.values()) {
      if (span.row === 0 && span !== this.#recent && span.block.data.length >= BLOCK_BYTES)
        this.#spare.push(span.block.data);
      span.row = written;
    }
    this.#changed.clear();
    this.#tail = undefined;
  }

  #inMemory(number: number): Span | undefined {
    if (this.#recent && holds(this.#recent, number)) return this.#recent;
    for (const { span } of this.#changed.values()) if (holds(span, number)) return span;
    return undefined;
  }

  #load(number: number): Span {
    const row = this.connection.get<SpanRow>(SPAN, this.id, number);
    const block = row && verifiedBlock(this.connection, row);
    const span = block && { block, first: row.start, position: row.position, row: row.id };
    if (span && holds(span, number)) return span;
    this.refresh();
    throw this.missingBlock();
  }

  /** The block that holds record `number`. It is shared: read it, and only until the next change. */
  span(number: number): Span {
    this.#recent = this.#inMemory(number) ?? this.#load(number);
    return this.#recent;
  }

  /** As `span`, but the block is the caller's own. */
  privateSpan(number: number): Span {
    const held = this.#inMemory(number);
    const span = held ? { ...held, block: held.block.copyFrom(0) } : this.#load(number);
    shared(span.block.data.buffer);
    return span;
  }

  /** The record that holds byte `position`, and the offset in it. The end gives `[count, 0]`. */
  locate(position: number): [number: number, offset: number] {
    if (position >= this.bytes) return [this.count, 0];
    let span = this.#recent ?? this.span(0);
    for (let low = 0, high = this.count - 1; ; span = this.span(Math.floor((low + high) / 2))) {
      if (position < span.position) high = span.first - 1;
      else if (position >= span.position + span.block.size) low = span.first + span.block.count;
      else break;
    }
    let slot = 0;
    while (span.position + span.block.offset(slot + 1) <= position) slot++;
    return [span.first + slot, position - span.position - span.block.offset(slot)];
  }

  /** The bytes in the records before `number`. */
  positionOf(number: number): number {
    if (number >= this.count) return this.bytes;
    const span = this.span(number);
    return span.position + span.block.offset(number - span.first);
  }

  #change(span: Span): void {
    if (this.#changed.has(span.first)) return;
    this.#changed.set(span.first, { span, written: 0 });
    this.touch(span.block.data.length);
  }

  /** Adds `bytes[start, end)` as the last record. */
  append(bytes: Buffer, start: number, end: number): void {
    const last = this.#tail;
    // The first block is kept to one page, so that a look at the start of a file reads little.
    const limit = last?.count === this.count ? REOPEN_BYTES : BLOCK_BYTES;
    if (last === undefined || end - start !== bytes.length || last.size + end > limit || !last.push(bytes)) {
      const tail = last?.accepts(end - start, limit) ? last : this.#openTail(end - start);
      tail.insert(tail.count, bytes, start, end);
    }
    this.count++;
    this.bytes += end - start;
    this.revision++;
  }

  #openTail(length: number): Block {
    let span = this.count > 0 && !this.#tail ? this.span(this.count - 1) : undefined;
    if (!span?.block.accepts(length, REOPEN_BYTES)) {
      const block = new Block(
        this.#spare.pop() ?? Buffer.allocUnsafe(this.#tail ? BLOCK_BYTES : FIRST_BLOCK_BYTES),
      );
      span = { block, first: this.count, position: this.bytes, row: 0 };
    }
    this.#change(span);
    this.#recent = span;
    this.#tail = span.block;
    return span.block;
  }

  /** Overwrites part of record `number`, whose length stays as it is. */
  patch(number: number, offset: number, bytes: Buffer): void {
    const span = this.span(number);
    this.#change(span);
    span.block.view(number - span.first).set(bytes, offset);
    this.revision++;
  }

  /**
   * Puts `records` in place of the `removed` records from `number` on.
   * Call inside a transaction: the blocks after them are renumbered in SQLite at once.
   */
  splice(number: number, removed: number, records: readonly Buffer[]): void {
    if (this.host.unsaved.delete(this)) {
      this.save();
      this.settle();
    }
    const end = number + removed;
    const head = number < this.count ? this.span(number) : undefined;
    const last = removed > 0 ? this.span(end - 1) : head;
    const rewritten = [...viewsOf(head, 0, number), ...records, ...viewsOf(last, end, this.count)];
    const from = head ?? { first: this.count, position: this.bytes };
    const until = last ? last.first + last.block.count : this.count;
    const countAfter = this.count - until;
    const bytesAfter = last ? this.bytes - last.position - last.block.size : 0;
    const sql = 'DELETE FROM blocks WHERE content = ? AND start >= ? AND start < ?';
    this.connection.run(sql, this.id, from.first, until);

    const [oldCount, oldBytes] = [this.count, this.bytes];
    this.reset();
    this.count = from.first;
    this.bytes = from.position;
    this.touch(0);
    this.revision++;
    for (const record of rewritten) this.append(record, 0, record.length);
    this.count += countAfter;
    this.bytes += bytesAfter;
    if (countAfter === 0) return;
    this.#tail = undefined;
    if (this.count === oldCount && this.bytes === oldBytes) return;
    const shift = `UPDATE blocks SET start = start + ?, position = position + ?, checksum = checksum + ?
      WHERE content = ? AND start >= ?`;
    const [moreRecords, moreBytes] = [this.count - oldCount, this.bytes - oldBytes];
    this.connection.run(shift, BigInt(moreRecords), moreBytes, moreRecords + moreBytes, this.id, until);
  }
}

/** The records of `span` whose numbers lie in `[from, to)`. */
function viewsOf(span: Span | undefined, from: number, to: number): Buffer[] {
  const views: Buffer[] = [];
  if (!span) return views;
  const end = Math.min(to - span.first, span.block.count);
  for (let slot = Math.max(from - span.first, 0); slot < end; slot++) views.push(span.block.view(slot));
  return views;
}
