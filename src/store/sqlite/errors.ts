import { codeOf, type ErrorCode, RecfsError } from '../../base/errors.js';

const RESTORE = 'restore it from a copy';
const PERMISSIONS = 'cannot open the volume file; check its permissions and those of its folder';

const FAILURES: Readonly<Record<string, readonly [ErrorCode, string]>> = {
  FULL: ['ENOSPC', 'the host disk is full; nothing of this change was stored'],
  READONLY: ['EROFS', 'the volume file or its folder is read-only; make both writable, or work on a clone'],
  CANTOPEN: ['EACCES', PERMISSIONS],
  PERM: ['EACCES', PERMISSIONS],
  NOTADB: ['EINVAL', 'not a recfs volume'],
  CORRUPT: ['EIO', `the volume file is damaged or truncated; ${RESTORE}`],
  IOERR: ['EIO', 'the host could not read or write the volume file; its disk may be full'],
};

/** SQLite's primary result code, such as `BUSY`, if `error` is SQLite's. */
export function sqliteCode(error: unknown): string | undefined {
  return /^SQLITE_([A-Z]+)/.exec(codeOf(error) ?? '')?.[1];
}

/** A SQLite failure as a RecfsError that names the volume. Other errors pass through. */
export function translate(error: unknown, volume: string): unknown {
  const code = sqliteCode(error);
  if (code === undefined) return error;
  const [ours, cause] = FAILURES[code] ?? [
    'EIO',
    `the volume is damaged (${(error as Error).message}); ${RESTORE}`,
  ];
  return new RecfsError(ours, `${volume}: ${cause}`);
}
