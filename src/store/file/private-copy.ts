import {
  chmodSync,
  closeSync,
  copyFileSync,
  existsSync,
  mkdtempSync,
  openSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { attempt } from '../../base/errors.js';
import { nodeOs } from '../../base/lazy-node.js';
import type { Descriptor } from './descriptor.js';
import type { VolumeFile } from './volume-file.js';

const CHUNK_BYTES = 1 << 20;

/** Runs `use` on a path in a new temporary folder, which is then removed. */
export function withTemporaryPath<T>(use: (path: string) => T): T {
  const folder = mkdtempSync(join(nodeOs().tmpdir(), 'recfs-'));
  try {
    return use(join(folder, 'volume'));
  } finally {
    attempt(() => rmSync(folder, { recursive: true }));
  }
}

function copyTo(path: string, volume: Descriptor): void {
  const [target, chunk] = [openSync(path, 'w', 0o600), Buffer.allocUnsafeSlow(CHUNK_BYTES)];
  try {
    for (let at = 0, size = 1; size > 0; at += size) {
      size = volume.read(chunk, CHUNK_BYTES, at);
      writeFileSync(target, chunk.subarray(0, size));
    }
  } finally {
    closeSync(target);
  }
}

/** Opens a copy of a volume file and its log, for reading. It has no name, so nothing is left of it. */
export function openPrivateCopy({ path: source, descriptor }: VolumeFile): Database.Database | undefined {
  if (!descriptor.open()) return undefined;
  return withTemporaryPath((path) => {
    copyTo(path, descriptor);
    if (existsSync(`${source}-wal`)) {
      copyFileSync(`${source}-wal`, `${path}-wal`);
      chmodSync(`${path}-wal`, 0o600);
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
