import { realpathSync, statSync } from 'node:fs';
import type Database from 'better-sqlite3';
import { RecfsError } from '../errors.js';
import { packageFile } from '../package-file.js';

const APPLICATION_ID = 0x52434653;
export const FORMAT_VERSION = 1;
/** Large enough to stream sequential blocks, small enough that a commit writes little. */
export const PAGE_BYTES = 16384;

/** `MIGRATIONS[n]` is the SQL that takes a format n + 1 volume to format n + 2. */
const MIGRATIONS: readonly string[] = [];

export function schemaText(): string {
  return packageFile('schema.sql');
}

interface Header {
  application: number;
  version: number;
  pages: number;
  pageBytes: number;
}

/** A page that was half copied from the log, by a live process or a dead one, is still whole in the log. */
function hasLog(path: string | undefined): boolean {
  return Boolean(path && statSync(`${realpathSync(path)}-wal`, { throwIfNoEntry: false })?.size);
}

/**
 * The file's format version, 0 if it is blank. Refuses what this release must not touch.
 * Call inside a transaction, so that no commit is changing the file's size.
 */
export function formatOf(db: Database.Database, path: string | undefined): number {
  const name = path ?? 'the volume';
  const header = db
    .prepare(
      `SELECT application_id AS application, user_version AS version, page_count AS pages,
         page_size AS pageBytes
       FROM pragma_application_id, pragma_user_version, pragma_page_count, pragma_page_size`,
    )
    .get() as Header;
  const size = db.memory || path === undefined ? 0 : statSync(path).size;
  // SQLite takes a one-byte file for an empty database, and would overwrite it.
  if (header.pages === 0 && size !== 1) return 0;
  if (header.application !== APPLICATION_ID || header.version < 1) {
    throw new RecfsError('EINVAL', `${name}: not a recfs volume`);
  }
  if (header.version > FORMAT_VERSION) {
    const cause = `format ${header.version} is newer than this release's format ${FORMAT_VERSION}`;
    throw new RecfsError('EINVAL', `${name}: ${cause}; upgrade recfs`);
  }
  // SQLite notices missing pages but reads a partly missing one as zeros.
  if (size % header.pageBytes !== 0 && !hasLog(path)) {
    throw new RecfsError('EIO', `${name}: the volume file is damaged or truncated; restore it from a copy`);
  }
  return header.version;
}

/** Brings a blank or older file to the present format. Call inside a transaction. */
export function upgrade(db: Database.Database, from: number): void {
  if (from === 0) db.exec(schemaText());
  else for (const step of MIGRATIONS.slice(from - 1)) db.exec(step);
  db.pragma(`user_version = ${FORMAT_VERSION}`);
}
