// Finds a block's bytes in the volume file. The layouts are in SQLite's "Database File Format".
// Nothing here takes a lock, so any answer may be wrong: the caller must verify what it reads.

import { NO_BYTES } from '../../base/bytes.js';
import { attempt } from '../../base/errors.js';
import { keepShape } from '../../base/shapes.js';
import type { BlockRow } from '../blocks/block.js';
import type { Sql } from '../sqlite/sql.js';
import type { Descriptor } from './descriptor.js';

const INTERIOR = { type: 5, pointers: 12 };
const LEAF = { type: 13, pointers: 8 };
const HEADER = { cells: 3, rightmost: 8 };
/** A row that takes more than its page less this goes on in overflow pages. */
const PAGE_OVERHEAD = 35;
const MAX_DEPTH = 10;
/** `count`, `offsets` and `data` follow these columns of `blocks`. */
const COLUMNS_BEFORE_COUNT = 4;
const SERIAL_NULL = 0;
const SERIAL_ONE = 9;
/** The bytes of a value by its serial type, below those of text and blobs. */
const VALUE_BYTES = [0, 1, 2, 3, 4, 6, 8, 8, 0, 0];

/** Reads SQLite's variable-length integers one after another. */
class Varints {
  constructor(
    private readonly page: Buffer,
    public at: number,
  ) {}

  next(): number {
    for (let value = 0; ; ) {
      const byte = this.page.readUInt8(this.at++);
      value = value * 128 + (byte & 0x7f);
      if (byte < 0x80) return value;
    }
  }
}

keepShape(new Varints(NO_BYTES, 0));

const cellsIn = (page: Buffer) => page.readUInt16BE(HEADER.cells);

/** The page below an interior one under which `row` lies. */
function childFor(page: Buffer, row: number): number {
  const cell = (index: number) => page.readUInt16BE(INTERIOR.pointers + index * 2);
  let low = 0;
  for (let high = cellsIn(page); low < high; ) {
    const middle = (low + high) >> 1;
    if (new Varints(page, cell(middle) + 4).next() < row) low = middle + 1;
    else high = middle;
  }
  return page.readUInt32BE(low < cellsIn(page) ? cell(low) : HEADER.rightmost);
}

/** A row of `blocks`, and where its `data` starts. */
interface PlacedRow extends BlockRow {
  readonly position: number;
}

/** The row in a leaf page that lies at `position`, if it is wholly there. Its `data` shares the page's memory. */
function rowIn(page: Buffer, position: number, row: number): PlacedRow | undefined {
  for (let index = 0; index < cellsIn(page); index++) {
    const cell = new Varints(page, page.readUInt16BE(LEAF.pointers + index * 2));
    const size = cell.next();
    if (cell.next() !== row) continue;
    if (size > page.length - PAGE_OVERHEAD) return undefined;
    let at = cell.at + cell.next();
    const column = () => {
      const [start, type] = [at, cell.next()];
      at += VALUE_BYTES[type] ?? (type - 12) >> 1;
      return { type, start, end: at };
    };
    for (let skipped = 0; skipped < COLUMNS_BEFORE_COUNT; skipped++) column();
    const [count, offsets, data] = [column(), column(), column()];
    return {
      count: count.type === SERIAL_ONE ? 1 : page.readUIntBE(count.start, count.end - count.start),
      offsets: offsets.type === SERIAL_NULL ? null : page.toString('latin1', offsets.start, offsets.end),
      data: page.subarray(data.start, data.end),
      position: position + data.start,
    };
  }
  return undefined;
}

interface Tree {
  readonly root: number;
  readonly interior: Map<number, Buffer>;
  /** Memory for one page. */
  readonly page: Buffer;
  readonly state: number;
}

/** The pages of the `blocks` table. */
export class Pages {
  #tree: Tree | undefined;

  /** `state` gives a number that changes whenever the file may have. */
  constructor(
    private readonly sql: Sql,
    private readonly descriptor: Descriptor,
    private readonly state: () => number,
  ) {}

  /** Fills `target` from the file. */
  read(target: Buffer, position: number): boolean {
    try {
      return this.descriptor.read(target, target.length, position) === target.length;
    } catch {
      return false;
    }
  }

  #currentTree(): Tree {
    const state = this.state();
    if (this.#tree?.state === state) return this.#tree;
    const select = `SELECT rootpage AS root, page_size AS bytes FROM main.sqlite_schema, pragma_page_size
      WHERE name = 'blocks'`;
    const { root, bytes } = this.sql.get(select) as { root: number; bytes: number };
    this.#tree = { root, interior: new Map(), page: Buffer.allocUnsafeSlow(bytes), state };
    return this.#tree;
  }

  /** A row of `blocks`. Its `data` lasts only until the next call. */
  block(row: number): PlacedRow | undefined {
    if (!this.descriptor.open()) return undefined;
    const tree = this.#currentTree();
    const found = attempt(() => this.#descend(tree, row));
    // Within a transaction, the file changes while its state does not.
    if (!found) tree.interior.clear();
    return found;
  }

  #descend({ root, interior, page }: Tree, row: number): PlacedRow | undefined {
    for (let depth = 0, number = root; depth < MAX_DEPTH; depth++) {
      const position = (number - 1) * page.length;
      if (!interior.has(number)) {
        if (!this.read(page, position)) return undefined;
        if (page[0] !== INTERIOR.type) return page[0] === LEAF.type ? rowIn(page, position, row) : undefined;
        interior.set(number, Buffer.from(page));
      }
      number = childFor(interior.get(number) as Buffer, row);
    }
    return undefined;
  }
}
