// One open volume's two files in the lock folder, and how others tell that their owner is alive.
import {
  chmodSync,
  closeSync,
  existsSync,
  fstatSync,
  openSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  statSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import Database from 'better-sqlite3';
import { attempt } from '../../base/errors.js';
import { sqliteCode } from '../sqlite/errors.js';
import type { Claim } from './claim.js';

/** Its owner keeps this file locked, through SQLite as Node has no call for it. */
const ALIVE = '.alive';
const CLAIMS = '.claims';
/** Each claim has a slot in the file, so releasing it needs no disk space. */
const SLOT_BYTES = 256;
/** Every user of the volume must be able to read both files. */
const READABLE = 0o644;

/** The names of those who have left files in `folder`, alive or not. */
export function namesIn(folder: string): string[] {
  const files = attempt(() => readdirSync(folder)) ?? [];
  return files.filter((file) => file.endsWith(ALIVE)).map((file) => file.slice(0, -ALIVE.length));
}

/** A name is `INODE.PID.RANDOM`, with the inode of the volume file. Format 1's names have no dots. */
export function partsOf(name: string): { inode: number; pid: number } | undefined {
  const [, inode, pid] = /^(\d+)\.(\d+)\.\w+$/.exec(name) ?? [];
  return pid === undefined ? undefined : { inode: Number(inode), pid: Number(pid) };
}

/** Where the owner of `name` has its claims file open. Only Linux tells, and only of processes in view. */
export function openedBy(name: string): { folder: string; inode: number } | undefined {
  const descriptors = `/proc/${partsOf(name)?.pid}/fd`;
  for (const descriptor of attempt(() => readdirSync(descriptors)) ?? []) {
    const link = join(descriptors, descriptor);
    const path = attempt(() => readlinkSync(link));
    if (path && basename(path) === name + CLAIMS)
      return attempt(() => ({ folder: dirname(path), inode: statSync(link).ino }));
  }
  return undefined;
}

function removeFiles(folder: string, name: string): void {
  for (const kind of [CLAIMS, '.draft', ALIVE]) attempt(() => rmSync(join(folder, name + kind)));
}

/**
 * Whether the owner of `name` is alive. If not, its files are removed.
 * A POSIX lock proves life, but its absence proves nothing: a process that copies the folder drops its own locks.
 */
export function survives(folder: string, name: string): boolean {
  let db: Database.Database | undefined;
  try {
    db = new Database(join(folder, name + ALIVE), { timeout: 0, readonly: true });
    db.exec('BEGIN; PRAGMA schema_version');
    const opened = openedBy(name);
    if (opened && opened.inode === statSync(join(folder, name + CLAIMS)).ino) return true;
    // Removed while it is read-locked, so an owner that is only now starting sees that it must start again.
    removeFiles(folder, name);
  } catch (error) {
    return sqliteCode(error) === 'BUSY';
  } finally {
    db?.close();
  }
  // Windows removes no file that is open.
  removeFiles(folder, name);
  return false;
}

/** A claim is the line `[slot, claim]`. Format 1's processes release one with a line `[slot]`. */
export function claimsOf(folder: string, name: string): Claim[] {
  const claims = new Map<number, Claim>();
  const text = attempt(() => readFileSync(join(folder, name + CLAIMS), 'utf8')) ?? '';
  for (const line of text.match(/^\[\d+.*\]$/gm) ?? []) {
    // A line still being written belongs to a rival who will see our claim, made before this read.
    const [slot = -1, claim] = attempt(() => JSON.parse(line) as [number, Claim?]) ?? [];
    if (claim) claims.set(slot, claim);
    else claims.delete(slot);
  }
  return [...claims.values()];
}

/** This volume's own files. */
export class Presence {
  readonly name: string;
  readonly #lock: Database.Database;
  readonly #descriptor: number;

  constructor(
    private readonly folder: string,
    inode: number,
  ) {
    // The clock keeps names apart where a test has fixed Math.random.
    const unique = `${Math.random()}${process.uptime()}`.replace(/\D/g, '');
    this.name = `${inode}.${process.pid}.${unique}`;
    const [alive, claims] = [join(folder, this.name + ALIVE), join(folder, this.name + CLAIMS)];
    let lock: Database.Database | undefined;
    writeFileSync(alive, '', { flag: 'wx' });
    try {
      attempt(() => chmodSync(alive, READABLE));
      lock = new Database(alive, { timeout: 0, fileMustExist: true });
      lock.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
      // Until it was locked, a rival could take the file for a dead process's and remove it.
      statSync(alive);
      this.#descriptor = openSync(claims, 'wx');
      attempt(() => chmodSync(claims, READABLE));
      this.#lock = lock;
    } catch (error) {
      lock?.close();
      removeFiles(folder, this.name);
      throw error;
    }
  }

  static isIn(folder: string, name: string): boolean {
    return existsSync(join(folder, name + CLAIMS));
  }

  /** Whether someone has deleted its files. */
  get evicted(): boolean {
    return fstatSync(this.#descriptor).nlink === 0;
  }

  write(slot: number, claim: Claim): void {
    const line = JSON.stringify([slot, { ...claim, holder: `${claim.holder} in process ${process.pid}` }]);
    writeSync(this.#descriptor, line.padEnd(SLOT_BYTES, '\n'), slot * SLOT_BYTES);
  }

  erase(slot: number): void {
    attempt(() => writeSync(this.#descriptor, '#', slot * SLOT_BYTES));
  }

  leave(): void {
    closeSync(this.#descriptor);
    this.#lock.close();
    removeFiles(this.folder, this.name);
  }
}
