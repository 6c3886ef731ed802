import type Database from 'better-sqlite3';
import { backOff, elapsed } from '../../base/clock.js';
import { attempt, codeOf, RecfsError } from '../../base/errors.js';
import type { VolumeFile } from '../file/volume-file.js';
import type { Lock } from '../locks/claim.js';
import { sqliteCode } from './errors.js';

/** Each try to write keeps readers out, so a writer that a reader has stopped for this long tries less often. */
const EAGER_MS = 100;

function busy(file: VolumeFile, db: Database.Database, timeout: number, toWrite: boolean): RecfsError {
  // Only a writer stops a reader, and only a writer stops BEGIN IMMEDIATE.
  const isReader = toWrite && file.isQuiet() && attempt(() => db.exec('BEGIN IMMEDIATE; ROLLBACK'));
  const cause = isReader
    ? 'another program is reading the volume; end its query or transaction, as in a SQL shell,'
    : 'another process is writing to the volume; try again,';
  return new RecfsError('EBUSY', `${file.name}: ${cause} or wait longer than ${timeout} ms with busyTimeout`);
}

/** Runs `action`, which needs a lock on the file, trying for `timeout` ms while another process is in the way. */
export function inTurn<T>(
  file: VolumeFile,
  db: Database.Database,
  timeout: number,
  toWrite: boolean,
  action: () => T,
): T {
  let waiting: Lock | undefined;
  let since: number | undefined;
  let lastCommit = 0;
  try {
    for (;;) {
      try {
        if (file.isQuiet()) return action();
        lastCommit = elapsed();
      } catch (error) {
        if (codeOf(error) === 'SQLITE_READONLY_ROLLBACK') {
          if (file.recover()) continue;
        } else if (sqliteCode(error) !== 'BUSY') throw error;
      }
      since ??= elapsed();
      if (elapsed() - since >= timeout) throw busy(file, db, timeout, toWrite);
      waiting ??= file.announceWait(toWrite);
      backOff(toWrite && elapsed() - Math.max(since, lastCommit) > EAGER_MS ? EAGER_MS : 0.5);
    }
  } finally {
    waiting?.release();
  }
}
