// SQLite undoes a crashed commit from whatever journal has the volume's name, even into a file that was
// copied there later. These functions read both files first. The layouts are in SQLite's "Database File Format".

import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { attempt } from '../../base/errors.js';
import type { Descriptor } from './descriptor.js';

/** A journal starts with this once it is complete enough to be undone. */
const HOT = Buffer.from('d9d505f920a163d7', 'hex');
const JOURNAL = { records: 8, nonce: 12, pagesBefore: 16, sectorBytes: 20, pageBytes: 24, size: 28 };
const DATABASE = { writeVersion: 18, commits: 24, pages: 28, format: 60 };
const WAL_MODE = 2;
/** The `volume` table is the first in the schema. */
const VOLUME_PAGE = 2;
const MARK = 'recfs journal ';

type Read = (position: number, length: number) => Buffer;

/** A file that reads as zeros past its end. */
function readerOf(fill: (target: Buffer, length: number, position: number) => unknown): Read {
  return (position, length) => {
    const bytes = Buffer.alloc(length);
    fill(bytes, length, position);
    return bytes;
  };
}

/** Runs `use` on a journal. Undefined if it cannot be opened. */
function reading<T>(path: string, use: (read: Read, descriptor: number) => T): T | undefined {
  const descriptor = attempt(() => openSync(path, 'r'));
  if (descriptor === undefined) return undefined;
  try {
    return use(
      readerOf((bytes, length, position) => readSync(descriptor, bytes, 0, length, position)),
      descriptor,
    );
  } finally {
    closeSync(descriptor);
  }
}

function markOf(header: Buffer): string {
  return MARK + header.toString('hex', JOURNAL.nonce, JOURNAL.nonce + 4);
}

/** The text that ties a commit to the journal it is writing, made from the journal's own random number. */
export function journalMark(journal: string): string {
  return markOf(reading(journal, (read) => read(0, JOURNAL.size)) ?? Buffer.alloc(JOURNAL.size));
}

export function isInWalMode(volume: Descriptor): boolean {
  return volume.open() && readerOf(volume.read.bind(volume))(DATABASE.writeVersion, 1)[0] === WAL_MODE;
}

/** The first pages that a journal has saved, as they were before the commit. */
function* savedPages(journal: Read, header: Buffer): Generator<{ number: number; bytes(): Buffer }> {
  const pageBytes = header.readUInt32BE(JOURNAL.pageBytes);
  let at = header.readUInt32BE(JOURNAL.sectorBytes);
  for (let left = header.readUInt32BE(JOURNAL.records); left > 0; left--, at += pageBytes + 8) {
    const [number, start] = [journal(at, 4).readUInt32BE(), at + 4];
    if (number === 0) return;
    yield { number, bytes: () => journal(start, pageBytes) };
  }
}

function belongs(journal: Read, header: Buffer, volume: Read): boolean {
  const pageBytes = header.readUInt32BE(JOURNAL.pageBytes);
  const page = (number: number) => volume((number - 1) * pageBytes, pageBytes);
  const [first] = savedPages(journal, header);
  // Each commit of ours starts by changing its mark. The file has the mark from before, or the new one.
  // Only the marks are compared, as a kill can leave that page half written.
  const at = first?.bytes().lastIndexOf(MARK, -MARK.length - 8) ?? -1;
  if (first && at >= 0) {
    const [now, mark] = [page(first.number), markOf(header)];
    return now.includes(mark) || now.compare(first.bytes(), at, at + mark.length, at, at + mark.length) === 0;
  }
  if (page(VOLUME_PAGE).includes(markOf(header))) return true;
  // Format 1 and SQL tools leave no mark, so only SQLite's count of commits can tell.
  const isMarked = page(VOLUME_PAGE).includes(MARK);
  for (const { number, bytes } of savedPages(journal, header)) {
    if (number !== 1) continue;
    const [before, now] = [bytes(), page(1)];
    const growth = (offset: number) => now.readUInt32BE(offset) - before.readUInt32BE(offset);
    if (isMarked && growth(DATABASE.format) !== 0) return false;
    return before.equals(now) || growth(DATABASE.commits) === 1;
  }
  return !isMarked;
}

/**
 * - `idle`: there is nothing to undo.
 * - `live`: its commit is still running.
 * - `own`, `foreign`: a crash left it, in this file or in another that had its name.
 * - `spent`: a crash left it while a volume was being created, and a whole file is there now.
 */
export type JournalState = 'idle' | 'live' | 'own' | 'foreign' | 'spent';

function crashState(journal: Read, header: Buffer, file: Descriptor): JournalState {
  const [{ size }, volume] = [file, readerOf(file.read.bind(file))];
  if (size === 0) return 'idle';
  if (header.readUInt32BE(JOURNAL.pagesBefore) > 0)
    return belongs(journal, header, volume) ? 'own' : 'foreign';
  const promised = volume(DATABASE.pages, 4).readUInt32BE() * header.readUInt32BE(JOURNAL.pageBytes);
  return size < promised ? 'own' : 'spent';
}

export function journalState(path: string, volume: Descriptor, isBeingWritten: () => boolean): JournalState {
  const state = reading(path, (journal, descriptor): JournalState => {
    if (isBeingWritten() || fstatSync(descriptor).nlink === 0) return 'live';
    const header = journal(0, JOURNAL.size);
    const pageBytes = header.readUInt32BE(JOURNAL.pageBytes);
    if (!header.subarray(0, HOT.length).equals(HOT) || pageBytes < 512 || pageBytes > 65536) return 'idle';
    const found = volume.open() ? crashState(journal, header, volume) : 'idle';
    // Another process may have undone it, and committed, while this one was comparing.
    return fstatSync(descriptor).nlink === 0 ? 'live' : found;
  });
  return state ?? 'idle';
}
