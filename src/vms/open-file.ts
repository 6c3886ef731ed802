import { EVERYTHING, type Lock, READS, WRITES } from '../store/locks.js';
import { StoredFile } from '../stream/stored-file.js';
import { inherit, type Layout } from './attributes.js';
import { vmsError, withCondition } from './conditions.js';
import { type CreateOptions, createVersion, isDirectory } from './creation.js';
import { resourceOf } from './deletion.js';
import type { VmsEntry } from './entry.js';
import type { Found, Lookup } from './lookup.js';
import { checkAccess, READ, WRITE } from './protection.js';

/** RMS's default sharing: a reader admits other readers, a writer nobody. */
const CLAIMS = {
  read: { uses: READS, denies: WRITES, holder: 'a reader' },
  write: { uses: READS | WRITES, denies: EVERYTHING, holder: 'a writer' },
} as const;

/** A version that is locked until `file` is closed. */
export interface OpenFile extends Found {
  readonly file: StoredFile;
}

function lockOf({ store }: Lookup, entry: VmsEntry, use: keyof typeof CLAIMS): Lock {
  return store.locks.acquire({ resource: resourceOf(entry), ...CLAIMS[use] }, undefined, (holder) =>
    vmsError('RMS$_FLK', entry.name, `the file is locked by ${holder}; close it first`),
  );
}

function attach({ store, entries }: Lookup, found: Found, lock: Lock): OpenFile {
  const { id, content } = found.entry;
  const file = new StoredFile(store, content as number, {
    changed: () => entries.touch(id),
    closed: () => lock.release(),
  });
  return { ...found, file };
}

function checkOpenable(lookup: Lookup, entry: VmsEntry, use: 'read' | 'write'): void {
  if (entry.org === 'DIR') throw isDirectory(entry.name);
  if (entry.org === 'LINK')
    throw vmsError('RMS$_IOP', entry.name, 'the traditional mode cannot follow a symbolic link');
  checkAccess(lookup.identity, entry, use === 'read' ? READ : READ | WRITE);
}

export function openExisting(lookup: Lookup, text: string, use: 'read' | 'write'): OpenFile {
  for (;;) {
    const found = lookup.require(text);
    const { entry } = found;
    checkOpenable(lookup, entry, use);
    const lock = lockOf(lookup, entry, use);
    try {
      if (use === 'write') lookup.store.connection.checkWritable();
      // Another process may have deleted it before the lock was ours.
      if (lookup.entries.byId(entry.id)) return attach(lookup, found, lock);
    } catch (error) {
      lock.release();
      throw withCondition(error, entry.name);
    }
    lock.release();
  }
}

/** Adds an empty version. Call inside a transaction. */
export function addFile(lookup: Lookup, text: string, given: Partial<Layout>, options: CreateOptions): Found {
  return createVersion(lookup, text, options, (predecessor, name) => {
    const { rfm, rat, mrs, codepage } = inherit(name, given, predecessor);
    return {
      org: 'SEQ',
      recfm: rfm,
      lrecl: mrs,
      codepage,
      content: lookup.store.contents.create(),
      attributes: { rat },
    };
  });
}

/** Opens a new version for writing; with `reuse`, only if `text` names none that exists. */
export function createFile(
  lookup: Lookup,
  text: string,
  given: Partial<Layout>,
  reuse: boolean,
  options: CreateOptions,
): OpenFile {
  let lock: Lock | undefined;
  try {
    const found = lookup.change(text, () => {
      const existing = reuse ? lookup.find(text) : undefined;
      if (existing) checkOpenable(lookup, existing.entry, 'write');
      const chosen = existing ?? addFile(lookup, text, given, options);
      // Taken before the commit, so that no other process can open the new version first.
      lock = lockOf(lookup, chosen.entry, 'write');
      return chosen;
    });
    return attach(lookup, found, lock as Lock);
  } catch (error) {
    lock?.release();
    throw error;
  }
}
