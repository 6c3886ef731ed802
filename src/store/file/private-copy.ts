import { chmodSync, constants, copyFileSync, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { attempt } from '../../base/errors.js';

/** Runs `use` on a path in a new temporary folder, which is then removed. */
export function withTemporaryPath<T>(use: (path: string) => T): T {
  const folder = mkdtempSync(join(process.getBuiltinModule('node:os').tmpdir(), 'recfs-'));
  try {
    return use(join(folder, 'volume'));
  } finally {
    attempt(() => rmSync(folder, { recursive: true }));
  }
}

/** Opens a copy of a volume file and its log, for reading. It has no name, so nothing is left of it. */
export function openPrivateCopy(source: string): Database.Database {
  return withTemporaryPath((path) => {
    for (const suffix of ['', '-wal'].filter((each) => existsSync(source + each))) {
      copyFileSync(source + suffix, path + suffix, constants.COPYFILE_FICLONE);
      chmodSync(path + suffix, 0o600);
    }
    const db = new Database(path);
    try {
      db.pragma('journal_mode = DELETE');
      return db;
    } catch (error) {
      db.close();
      throw error;
    }
  });
}
