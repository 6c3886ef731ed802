// Compiled files, kept under a hash of all that went into them.

import { existsSync, lstatSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { RecfsError } from '../../../base/errors.js';
import { nodeCrypto, nodeOs } from '../../../base/lazy-node.js';

/** What is in the folder gets run, so nobody else may be able to write there. */
function cacheFolder(): string {
  const user = process.getuid?.();
  const { RECFS_COBOL_CACHE: chosen } = process.env;
  const folder = chosen ? resolve(chosen) : join(nodeOs().tmpdir(), `recfs-cobol-${user}`);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const status = lstatSync(folder);
  if (status.isDirectory() && status.uid === user && (status.mode & 0o022) === 0) return folder;
  throw new RecfsError(
    'EACCES',
    `${folder} must be a folder of your own that nobody else can write to; or set RECFS_COBOL_CACHE to one`,
  );
}

/**
 * The path of the file that `inputs` stand for. If it is missing, `make` writes it in a folder of its own, and it
 * is then renamed. So of two that compile at once, neither sees half a file, and the first one's stays.
 */
export async function cached(
  name: string,
  inputs: readonly string[],
  make: (path: string) => unknown,
): Promise<string> {
  const folder = cacheFolder();
  const hash = nodeCrypto().createHash('sha256').update(JSON.stringify(inputs)).digest('hex');
  // cobc refuses a source whose name has more than 31 characters.
  const path = join(folder, `${hash.slice(0, 24)}-${name}`);
  if (existsSync(path)) return path;
  const scratch = mkdtempSync(join(folder, 'making-'));
  try {
    await make(join(scratch, name));
    if (!existsSync(path)) renameSync(join(scratch, name), path);
    return path;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
