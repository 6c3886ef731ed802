import { codeOf, type ErrorCode, RecfsError } from '../errors.js';

const FAILURES: Readonly<Record<string, readonly [ErrorCode, string]>> = {
  BUSY: ['EBUSY', 'another process has been writing to the volume for too long; try again'],
  LOCKED: ['EBUSY', 'another process has been writing to the volume for too long; try again'],
  FULL: ['ENOSPC', 'the host disk is full; nothing of this change was stored'],
  READONLY: ['EROFS', 'the volume file or its folder is read-only; open it with readonly: true'],
  CANTOPEN: ['EACCES', 'cannot open the volume file; check its permissions and those of its folder'],
  PERM: ['EACCES', 'cannot open the volume file; check its permissions and those of its folder'],
  NOTADB: ['EINVAL', 'not a recfs volume'],
  CORRUPT: ['EIO', 'the volume file is damaged or truncated; restore it from a copy'],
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
  const [ours, cause] = FAILURES[code] ?? ['EIO', `the volume is damaged (${(error as Error).message})`];
  return new RecfsError(ours, `${volume}: ${cause}`);
}

/** Blocks for up to `limit` milliseconds, chosen at random so that rivals fall out of step. */
export function backOff(limit: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, Math.random() * limit);
}
