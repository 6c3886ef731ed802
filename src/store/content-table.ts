import { attempt, RecfsError } from '../base/errors.js';
import { BLOCK_COLUMNS, type Content, type ContentHost, storedTotals } from './blocks/content.js';
import { SequentialContent } from './blocks/sequential.js';
import { BlockCache } from './keyed/block-cache.js';
import type { KeyLayout } from './keyed/key-layout.js';
import { KeyedContent } from './keyed/keyed.js';
import { type Lock, READS } from './locks/claim.js';
import type { Locks } from './locks/locks.js';
import { CONTENT_SUM, damaged } from './sqlite/checksum.js';
import type { Connection } from './sqlite/connection.js';
import type { Sql } from './sqlite/sql.js';

/** Closed keyed contents keep their blocks cached, as programs often open a cluster again. */
const IDLE_LIMIT = 16;
/** More than any key has, with its arrival number. */
const MAX_KEY_BYTES = 512;

type KeyRow = Omit<KeyLayout, 'offset' | 'numbered'> & { offset: number | null; numbered: number };

/** Creates, opens and deletes a volume's contents. Methods that change any need a transaction. */
export class ContentTable implements ContentHost {
  readonly unsaved = new Set<Content>();
  unsavedBytes = 0;
  /** Whether `drop` has left something for `sweep`. */
  dropped = false;
  readonly #loaded = new Map<number, Content>();
  readonly #idle = new Set<KeyedContent>();
  readonly #cache: BlockCache;

  constructor(
    readonly connection: Connection,
    private readonly locks: Locks,
    cacheBytes: number,
  ) {
    this.#cache = new BlockCache(cacheBytes);
  }

  /** Makes an empty content, keyed if a key's offset and length are given, and returns its id. */
  create(key: Partial<KeyLayout> = {}): number {
    const sql =
      'INSERT INTO contents (key_offset, key_length, prefix, tiebreak, numbered) VALUES (?, ?, ?, ?, ?)';
    const { offset = null, length = null, prefix = 0, tiebreak = 0, numbered = false } = key;
    return this.#sealed(this.connection.insert(sql, offset, length, prefix, tiebreak, Number(numbered)));
  }

  #sealed(id: number): number {
    this.connection.run(`UPDATE contents SET checksum = ${CONTENT_SUM} WHERE id = ?`, id);
    return id;
  }

  /** A new content with the same records, copied block by block inside SQLite. */
  duplicate(id: number): number {
    storedTotals(this.connection, id);
    const columns = 'records, bytes, key_offset, key_length, prefix, tiebreak, numbered';
    const copy = this.connection.insert(
      `INSERT INTO contents (${columns}) SELECT ${columns} FROM contents WHERE id = ?`,
      id,
    );
    const sql = `INSERT INTO blocks (content, ${BLOCK_COLUMNS}) SELECT ?, ${BLOCK_COLUMNS} FROM blocks WHERE content = ?`;
    this.connection.run(sql, copy, id);
    return this.#sealed(copy);
  }

  #build(id: number): Content {
    const sql = `SELECT key_offset AS offset, key_length AS length, prefix, tiebreak, numbered
                 FROM contents WHERE id = ?`;
    const row = this.connection.get<KeyRow>(sql, id);
    if (!row || row.offset === null) return new SequentialContent(this, id);
    if (!(row.length > 0 && row.length <= MAX_KEY_BYTES))
      throw damaged(this.connection.name, 'the description of its records');
    return new KeyedContent(
      this,
      id,
      { ...row, offset: row.offset, numbered: row.numbered === 1 },
      this.#cache,
    );
  }

  #open(id: number): Content {
    const content = this.#loaded.get(id) ?? this.#build(id);
    content.refresh();
    if (!content.exists) throw new RecfsError('ENOENT', 'the records were deleted while being opened');
    this.#loaded.set(id, content);
    if (content instanceof KeyedContent) this.#idle.delete(content);
    content.users++;
    return content;
  }

  /** Each open needs a `close`. */
  openSequential(id: number): SequentialContent {
    return this.#open(id) as SequentialContent;
  }

  openKeyed(id: number): KeyedContent {
    return this.#open(id) as KeyedContent;
  }

  /** Within a transaction, changes join it. Otherwise those left when the last user closes have failed to commit. */
  close(content: Content): void {
    if (--content.users > 0) return;
    if (this.connection.inTransaction && this.unsaved.has(content)) {
      content.save();
      content.settle();
      this.unsaved.delete(content);
    }
    if (this.unsaved.delete(content)) {
      this.#unload(content);
      // A reader may still have its base or an index open, whose changes must not be stored alone.
      for (const relative of this.#unsavedFamily(content)) relative.reload();
      return;
    }
    if (content.lost || !(content instanceof KeyedContent)) return this.#unload(content);
    this.#idle.add(content);
    const [oldest] = this.#idle;
    if (oldest && this.#idle.size > IDLE_LIMIT) this.#unload(oldest);
  }

  #unsavedFamily(content: Content): Content[] {
    const idOf = ({ base, id }: Content) => base?.id ?? id;
    return [...this.unsaved].filter((each) => idOf(each) === idOf(content));
  }

  /** Drops the changes that others' commits have overtaken. Their handles learn of it when they flush. */
  dropOvertaken(): void {
    for (const content of this.unsaved) {
      if (!content.lost && !content.stale) continue;
      for (const relative of this.#unsavedFamily(content)) {
        relative.lost = true;
        if (this.#loaded.get(relative.id) === relative) this.#loaded.delete(relative.id);
        relative.reload();
      }
    }
  }

  #unload(content: Content): void {
    if (this.#loaded.get(content.id) === content) this.#loaded.delete(content.id);
    if (!(content instanceof KeyedContent)) return;
    this.#idle.delete(content);
    content.forget();
  }

  /** Keeps a content readable, in every process, after it loses its name. */
  pin(id: number): Lock {
    const claim = { resource: `#${id}`, uses: READS, denies: 0, holder: 'a reader' };
    return this.locks.acquire(claim, undefined, () => new RecfsError('EBUSY', 'the records are in use'));
  }

  /** Marks a content as having no name, or as having one again. */
  setLoose(id: number, loose: boolean): void {
    const sql = 'UPDATE contents SET checksum = checksum - loose + ?, loose = ? WHERE id = ?';
    if (this.connection.run(sql, Number(loose), Number(loose), id) > 0 || loose) return;
    const cause = 'another program deleted the new records without seeing their lock';
    throw new RecfsError('EBUSY', `${this.connection.name}: ${cause}; write them again`);
  }

  /**
   * Deletes a content that has lost its last name, or leaves it to `sweep`. In a volume file that
   * is always so: until the commit, another process can still find the name and pin the content.
   */
  drop(id: number): void {
    if (this.connection.path === undefined && !this.#inUse(id)) return this.erase(id);
    this.setLoose(id, true);
    this.dropped = true;
  }

  /** Deletes a content that nobody holds or can find. */
  erase(id: number): void {
    const idle = this.#loaded.get(id);
    if (idle) this.#unload(idle);
    this.connection.run('DELETE FROM blocks WHERE content = ?', id);
    this.connection.run('DELETE FROM contents WHERE id = ?', id);
  }

  #inUse(id: number): boolean {
    return Boolean(this.#loaded.get(id)?.users) || this.locks.isClaimed(`#${id}`);
  }

  /** Loose contents that nobody holds: replaced members, and the unfinished work of dead processes. */
  abandoned(): number[] {
    const loose = this.connection.all<{ id: number }>(
      `SELECT id FROM contents WHERE loose AND (checksum = ${CONTENT_SUM}) IS NOT FALSE`,
    );
    return loose.map(({ id }) => id).filter((id) => !this.#inUse(id));
  }

  /** Writes every unsaved change to SQLite. `settle` must follow once they are there to stay. */
  save(sql: Sql = this.connection): void {
    for (const content of this.unsaved) content.save(sql);
  }

  settle(): void {
    for (const content of this.unsaved) content.settle();
    this.unsaved.clear();
    this.unsavedBytes = 0;
  }

  /** Gives the cache's memory back, as a closed volume may stay referenced. */
  dropIdle(): void {
    for (const content of this.#idle) this.#unload(content);
  }

  /** Has every block read afresh, but for those of contents with unsaved changes. */
  dropCached(): void {
    this.dropIdle();
    for (const content of this.#loaded.values())
      if (!this.unsaved.has(content)) attempt(() => content.reload());
  }

  /** Catches up with other processes. */
  refresh(): void {
    for (const content of this.#loaded.values()) if (content.users > 0) content.refresh();
  }

  /** After a rollback, memory may hold what SQLite no longer does. */
  reload(): void {
    this.dropIdle();
    for (const content of this.#loaded.values()) {
      content.reload();
      // The id of a content that was rolled back will be given out again.
      if (!content.exists) this.#unload(content);
    }
    this.unsavedBytes = 0;
  }
}
