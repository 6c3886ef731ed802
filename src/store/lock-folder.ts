import { randomUUID } from 'node:crypto';
import {
  closeSync,
  existsSync,
  ftruncateSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmdirSync,
  rmSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { codeOf, onHost } from '../errors.js';
import { sqliteCode } from './sqlite-errors.js';

/** A claim on a resource: the kinds of use it makes and those it denies to others, as bit sets. */
export interface Claim {
  readonly resource: string;
  readonly uses: number;
  readonly denies: number;
  /** Who holds it, for the message a rival gets. */
  readonly holder: string;
}

const ALIVE = '.alive';
const CLAIMS = '.claims';
/** Released claims may make up this many lines of a claims file before it is rewritten. */
const SLACK_LINES = 256;
const UNWRITABLE = ['EACCES', 'EPERM', 'EROFS'];

/**
 * Takes the operating system's lock on a file, through SQLite as Node has no call for it.
 * The system frees it when its process or worker thread ends, however that happens.
 */
function seize(path: string, fileMustExist: boolean): Database.Database {
  const db = new Database(path, { timeout: 0, fileMustExist });
  try {
    db.pragma('journal_mode = MEMORY');
    db.exec('BEGIN EXCLUSIVE');
    return db;
  } catch (error) {
    db.close();
    throw error;
  }
}

function attempt(action: () => void): void {
  try {
    action();
  } catch {
    // Tidying is shared by all who use the folder: another has done it, or will.
  }
}

/** A line is `[id, claim]` when a claim is made and `[id]` when it is released. */
function readClaims(path: string): Claim[] {
  const claims = new Map<number, Claim>();
  attempt(() => {
    for (const line of readFileSync(path, 'utf8').split('\n')) {
      // A line still being written belongs to a rival who will see our claim, made before this read.
      if (!/^\[\d+(,\{"resource":.*\})?\]$/.test(line)) continue;
      const [id, claim] = JSON.parse(line) as [number, Claim?];
      if (claim) claims.set(id, claim);
      else claims.delete(id);
    }
  });
  return [...claims.values()];
}

/**
 * The folder `VOLUME-locks`, where processes publish their claims. Each open volume has two files
 * there: one it keeps locked to show it is alive, and one that lists its claims.
 */
export class LockFolder {
  readonly #path: string;
  #name = '';
  #alive: Database.Database | undefined;
  #descriptor = -1;
  #lines = 0;
  #unwritable = false;

  constructor(volumePath: string) {
    this.#path = `${realpathSync(volumePath)}-locks`;
  }

  #file(name: string, kind: string): string {
    return join(this.#path, name + kind);
  }

  /** False in a read-only folder, where claims stay within the process. */
  #enter(): boolean {
    for (let tries = 0; !this.#alive && !this.#unwritable; tries++) {
      this.#name = randomUUID();
      const alive = this.#file(this.#name, ALIVE);
      try {
        mkdirSync(this.#path, { recursive: true });
        writeFileSync(alive, '');
        const lock = seize(alive, true);
        // Until it was locked, a rival could take the file for a dead process's and remove it.
        if (!existsSync(alive)) lock.close();
        else {
          this.#descriptor = openSync(this.#file(this.#name, CLAIMS), 'a');
          this.#alive = lock;
        }
      } catch (error) {
        if (UNWRITABLE.includes(codeOf(error) ?? '')) this.#unwritable = true;
        else if (tries > 50) throw error;
      }
    }
    return !this.#unwritable;
  }

  publish(id: number, claim: Claim): void {
    onHost(this.#path, () => {
      if (!this.#enter()) return;
      // A full disk may have cut the last line short.
      writeFileSync(this.#descriptor, `\n${JSON.stringify([id, claim])}\n`);
      this.#lines++;
    });
  }

  /** Withdraws claim `id`, leaving those in `kept`. */
  withdraw(id: number, kept: ReadonlyMap<number, Claim>): void {
    if (!this.#alive) return;
    attempt(() => {
      if (++this.#lines < kept.size * 2 + SLACK_LINES) {
        writeSync(this.#descriptor, `\n[${id}]\n`);
        return;
      }
      this.#lines = kept.size;
      if (kept.size === 0) return ftruncateSync(this.#descriptor);
      const [draft, claims] = [this.#file(this.#name, '.draft'), this.#file(this.#name, CLAIMS)];
      writeFileSync(draft, [...kept].map((line) => `${JSON.stringify(line)}\n`).join(''));
      renameSync(draft, claims);
      closeSync(this.#descriptor);
      this.#descriptor = openSync(claims, 'a');
    });
  }

  #others(): string[] {
    let files: string[] = [];
    attempt(() => {
      files = readdirSync(this.#path);
    });
    const names = files.filter((file) => file.endsWith(ALIVE)).map((file) => file.slice(0, -ALIVE.length));
    return names.filter((name) => name !== this.#name);
  }

  #remove(name: string, lock: Database.Database): void {
    const removeFiles = () => {
      for (const kind of [CLAIMS, '.draft', ALIVE]) rmSync(this.#file(name, kind), { force: true });
    };
    attempt(removeFiles);
    lock.close();
    // Windows removes no file that is open.
    attempt(removeFiles);
  }

  /** Whether `name` is alive. If not, its files are removed. */
  #survives(name: string): boolean {
    try {
      this.#remove(name, seize(this.#file(name, ALIVE), true));
      return false;
    } catch (error) {
      return sqliteCode(error) === 'BUSY';
    }
  }

  /** A living process's claim that passes `test`. */
  find(test: (claim: Claim) => boolean): Claim | undefined {
    for (const name of this.#others()) {
      const claim = readClaims(this.#file(name, CLAIMS)).find(test);
      if (claim && this.#survives(name)) return claim;
    }
    return undefined;
  }

  /** Removes this process's files and those of the dead, and the folder if that empties it. */
  leave(): void {
    if (this.#alive) {
      closeSync(this.#descriptor);
      this.#remove(this.#name, this.#alive);
      this.#alive = undefined;
    }
    if (!existsSync(this.#path)) return;
    for (const name of this.#others()) this.#survives(name);
    attempt(() => rmdirSync(this.#path));
  }
}
