import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import Database from 'better-sqlite3';
import { openVolume, RecfsError } from 'recfs';
import { onTestFinished } from 'vitest';

export const root = fileURLToPath(new URL('..', import.meta.url));

/** The folder of real data and Perl's vectors; tests that need it are skipped without it. */
export const referenceData = process.env.RECFS_REFERENCE_DATA;
export const corpus = (...path) => join(referenceData, 'corpus', ...path);

export const hasProgram = (name) => spawnSync('sh', ['-c', `command -v ${name}`]).status === 0;

/** A folder that is removed when the test ends. */
export function tempFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'recfs-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export const tempPath = (name = 'test.db') => join(tempFolder(), name);

/** A volume that is closed when the test ends: in memory, unless `options.path` is given. */
export function testVolume(fixture = undefined, { path = undefined, ...options } = {}) {
  const vol = openVolume(path, options);
  onTestFinished(() => vol.close());
  if (fixture) vol.seed(fixture);
  return vol;
}

/** The path of a closed volume that holds `fixture`. */
export function volumeFile(fixture, options = {}) {
  const path = tempPath();
  testVolume(fixture, { ...options, path }).close();
  return path;
}

/** The RecfsError that `action` throws. */
export function failure(action) {
  try {
    action();
  } catch (error) {
    if (error instanceof RecfsError) return error;
    throw error;
  }
  throw new Error('expected a RecfsError, but nothing was thrown');
}

/** Plain SQL on a copy of a volume. */
export function query(vol, sql, ...values) {
  const path = tempPath('copy.db');
  vol.saveAs(path);
  const db = new Database(path, { readonly: true });
  try {
    return db.prepare(sql).all(...values);
  } finally {
    db.close();
  }
}

/** Node's arguments to run `program`, an ES module in which `recfs` is the built library. */
export function nodeArguments(program, ...args) {
  return ['--input-type=module', '-e', `import * as recfs from 'recfs';\n${program}`, ...args];
}

/** Runs `program` in another process and returns what it prints. Its arguments start at `process.argv[1]`. */
export function inAnotherProcess(program, ...args) {
  const result = spawnSync(process.execPath, nodeArguments(program, ...args), {
    cwd: root,
    encoding: 'utf8',
  });
  if (result.status !== 0) throw new Error(result.stderr);
  return result.stdout.trim();
}

/** Runs the built command line. */
export function recfs(args, options = {}) {
  return spawnSync(process.execPath, [join(root, 'dist/cli/main.js'), ...args], {
    encoding: 'utf8',
    ...options,
  });
}
