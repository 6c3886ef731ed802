import type { Entries } from '../store/entries.js';
import { EVERYTHING, type Lock, READS, WRITES } from '../store/locks.js';
import type { Store } from '../store/store.js';
import { StoredFile } from '../stream/stored-file.js';
import { inherit, type Layout, type VmsEntry } from './attributes.js';
import { vmsError, withCondition } from './conditions.js';
import { Directories, type Directory, placement, spellingOf, TOP_FILE } from './directories.js';
import { MAX_VERSION, parseFileSpec } from './file-spec.js';
import { foldCase, matchesField } from './names.js';
import { formatTarget, namesNoFile, type Target } from './resolve.js';

/** RMS's default sharing: a reader admits other readers, a writer nobody. */
const CLAIMS = {
  read: { uses: READS, denies: WRITES, holder: 'a reader' },
  write: { uses: READS | WRITES, denies: EVERYTHING, holder: 'a writer' },
  remove: { uses: EVERYTHING, denies: EVERYTHING, holder: 'a deletion' },
} as const;

/** A version that is locked until `file` is closed. */
export interface OpenFile {
  readonly entry: VmsEntry;
  readonly file: StoredFile;
}

function spelling({ name = '', type = '' }: Target): string {
  return `${name}.${type}`;
}

function isDirectory(name: string): Error {
  return vmsError('RMS$_IOP', name, 'this is a directory; use readdir or rmdir', { code: 'EISDIR' });
}

export function notFound(target: Target): Error {
  return vmsError('RMS$_FNF', formatTarget(target), 'no such file');
}

/** Of one name's `versions`, highest first, those that the version field `wanted` picks. */
function pick(versions: VmsEntry[], wanted: string): VmsEntry[] {
  const number = Number(wanted);
  if (wanted === '*') return versions;
  if (number > 0) return versions.filter(({ version }) => version === number);
  return Object.is(number, -0) ? versions.slice(-1) : versions.slice(-number, 1 - number);
}

/** The file versions of a volume, which all its processes share. */
export class Files {
  readonly entries: Entries<VmsEntry>;
  readonly directories: Directories;

  constructor(readonly store: Store) {
    this.entries = store.entries<VmsEntry>('VMS');
    this.directories = new Directories(this.entries);
  }

  /** Runs `action`, a change to `name`, all or nothing. */
  change<T>(name: string, action: () => T): T {
    try {
      return this.store.transaction(action);
    } catch (error) {
      throw withCondition(error, name);
    }
  }

  #version({ entry: parent }: Directory, stem: string, wanted = ''): VmsEntry | undefined {
    if (!parent) return undefined;
    if (parent.parent === null && stem === TOP_FILE) return pick([parent], wanted)[0];
    const number = Number(wanted);
    if (number > 0) return this.entries.version(parent.id, stem, number);
    const from = Object.is(number, -0) ? 'lowest' : 'highest';
    return this.entries.versions(parent.id, stem, from, Math.abs(number), 1)[0];
  }

  /** The version that `target` names. A missing directory is an error. */
  find(target: Target): VmsEntry | undefined {
    const directory = this.directories.get(target, formatTarget(target));
    if (namesNoFile(target)) return directory.entry;
    return this.#version(directory, foldCase(spelling(target)), target.version);
  }

  /** The versions that `pattern` matches; what it leaves out matches anything. */
  search(pattern: Target): VmsEntry[] {
    const { name = '*', type = '*', version = '*' } = pattern;
    return this.directories.search(pattern).flatMap(([, contents]) => {
      const byName = new Map<string, VmsEntry[]>();
      for (const entry of contents) {
        const stem = entry.stem ?? '';
        if (!byName.get(stem)?.push(entry)) byName.set(stem, [entry]);
      }
      return [...byName].flatMap(([stem, versions]) => {
        const file = parseFileSpec(`${stem};`);
        const matches = matchesField(name, file.name ?? '') && matchesField(type, file.type ?? '');
        return matches ? pick(versions, version) : [];
      });
    });
  }

  #lock({ id, name }: VmsEntry, use: keyof typeof CLAIMS): Lock {
    return this.store.locks.acquire({ resource: `vms:${id}`, ...CLAIMS[use] }, undefined, (holder) =>
      vmsError('RMS$_FLK', name, `the file is locked by ${holder}; close it first`),
    );
  }

  #attach(entry: VmsEntry, lock: Lock): OpenFile {
    const file = new StoredFile(this.store, entry.content as number, {
      changed: () => this.entries.touch(entry.id),
      closed: () => lock.release(),
    });
    return { entry, file };
  }

  /** Opens the version that `target` names, if there is one. */
  open(target: Target, use: 'read' | 'write'): OpenFile | undefined {
    if (namesNoFile(target)) throw isDirectory(formatTarget(target));
    for (;;) {
      const entry = this.find(target);
      if (!entry) return undefined;
      if (entry.org === 'DIR') throw isDirectory(entry.name);
      const lock = this.#lock(entry, use);
      try {
        if (use === 'write') this.store.connection.checkWritable();
        // Another process may have deleted it before the lock was ours.
        if (this.entries.byId(entry.id)) return this.#attach(entry, lock);
      } catch (error) {
        lock.release();
        throw withCondition(error, entry.name);
      }
      lock.release();
    }
  }

  #nextVersion(target: Target, highest: VmsEntry | undefined): number {
    const name = formatTarget(target);
    if (target.version?.startsWith('-')) {
      throw vmsError('RMS$_VER', name, 'a new file cannot have a relative version');
    }
    const wanted = Number(target.version ?? 0);
    if (wanted > 0 && this.find(target)) {
      throw vmsError('RMS$_FEX', name, 'this version exists; leave the version out to create the next');
    }
    const version = wanted || (highest?.version ?? 0) + 1;
    if (version <= MAX_VERSION) return version;
    throw vmsError('RMS$_CRE', name, `no version can follow ${MAX_VERSION}`, {
      secondary: 'SS$_BADFILEVER',
    });
  }

  /** Adds an empty version, and any directory it needs. Call inside a transaction. */
  add(target: Target, given: Partial<Layout>): VmsEntry {
    const name = formatTarget(target);
    if (namesNoFile(target)) throw isDirectory(name);
    const directory = this.directories.make(target);
    const highest = this.#version(directory, foldCase(spelling(target)));
    if (highest?.org === 'DIR') throw isDirectory(highest.name);
    const version = this.#nextVersion(target, highest);
    const { rfm, rat, mrs, codepage } = inherit(name, given, highest);
    return this.entries.add({
      ...placement(directory, highest ? spellingOf(highest, directory) : spelling(target), version),
      system: 'VMS',
      org: 'SEQ',
      recfm: rfm,
      lrecl: mrs,
      codepage,
      content: this.store.contents.create(),
      attributes: { rat },
    });
  }

  /** Opens a new version for writing; with `reuse`, only if `target` names none that exists. */
  create(target: Target, given: Partial<Layout>, reuse: boolean): OpenFile {
    const name = formatTarget(target);
    let lock: Lock | undefined;
    try {
      const entry = this.change(name, () => {
        const existing = this.find(target);
        const chosen = reuse && existing?.org === 'SEQ' ? existing : this.add(target, given);
        // Taken before the commit, so that no other process can open the new version first.
        lock = this.#lock(chosen, 'write');
        return chosen;
      });
      return this.#attach(entry, lock as Lock);
    } catch (error) {
      lock?.release();
      throw error;
    }
  }

  /** Deletes the version that each target names, all or none, and counts those that existed. */
  remove(targets: readonly Target[]): number {
    const [first] = targets;
    if (!first) return 0;
    const locks: Lock[] = [];
    try {
      this.change(formatTarget(first), () => {
        for (const target of targets) {
          const entry = this.directories.find(target) && this.find(target);
          if (!entry) continue;
          if (entry.content === null) throw isDirectory(entry.name);
          locks.push(this.#lock(entry, 'remove'));
          this.entries.delete(entry.id);
          this.store.contents.drop(entry.content);
        }
      });
      return locks.length;
    } finally {
      for (const lock of locks) lock.release();
    }
  }
}
