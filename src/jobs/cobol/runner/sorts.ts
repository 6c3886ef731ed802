// A running program's SORT and MERGE statements: from libcob's numbers to the calls of a SortFile.

import { runAll } from '../../../base/resources.js';
import { Abend } from '../../abend.js';
import type { Step } from '../../step.js';
import type { OpenMode, Reply } from '../declaration.js';
import { SortFile } from '../files/sort-file.js';
import type { SortKey } from '../files/sort-keys.js';
import { giving, type Transfer, using } from '../files/sort-transfer.js';
import { AT_END, OK, unsupported } from '../files/status.js';
import type { Declared } from './declarations.js';
import { type Answers, type Call, LITTLE, type Note } from './protocol.js';
import { UNFINISHED } from './sort-calls.js';

// libcob's numbers for the types of a field, and for its flags.
const USAGES: Readonly<Record<number, SortKey['usage']>> = {
  1: 'group',
  16: 'zoned',
  17: 'binary',
  18: 'packed',
  19: 'float',
  20: 'float',
  27: 'binary',
};
const NUMERIC = 0x10;
const FLAG = { signed: 1, separate: 2, leading: 4, swapped: 0x20, noSignNibble: 0x100 };

/** The bytes of the records that one RETURN fetches. */
const AHEAD = 1 << 17;

function keyOf({ words }: Note): SortKey {
  const [offset = 0, length = 0, descending, type = 0, flags = 0] = words.map(Number);
  const has = (flag: number) => (flags & flag) !== 0;
  const usage = USAGES[type] ?? (type & NUMERIC ? unsupported('a sort key of this USAGE') : 'text');
  return {
    offset,
    length,
    descending: descending !== 0,
    usage: has(FLAG.noSignNibble) ? 'digits' : usage,
    signed: has(FLAG.signed),
    separate: has(FLAG.separate),
    leading: has(FLAG.leading),
    littleEndian: LITTLE !== has(FLAG.swapped),
  };
}

/** Whichever record a RELEASE names, it gives the whole record area. */
const releasesArea = ({ declaration, depending }: Declared) => !depending && !declaration.variable;

export class Sorts {
  /** The sorts that have begun and not ended, by the numbers of their SDs. */
  readonly #running = new Map<number, SortFile>();
  /** The sort whose USING or GIVING file the next OPEN names. */
  #transferring: SortFile | undefined;
  #transfer: Transfer | undefined;

  constructor(private readonly step: Step) {}

  note(note: Note): void {
    const sort = this.#running.get(note.file) as SortFile;
    if (note.subject === 'collate') sort.collate(note.bytes);
    else if (note.subject === 'key') sort.addKey(keyOf(note));
    else this.#transferring = sort;
  }

  /** Takes a call on an SD. sort-calls.ts says which statement each stands for. */
  call(declared: Declared, call: Call, answers: Answers): void {
    const { verb } = call.operation;
    const { maxLength } = declared.declaration;
    if (verb === 'open' || verb === 'close') {
      this.#running.get(call.file)?.close();
      this.#running.delete(call.file);
      if (verb === 'open') this.#running.set(call.file, new SortFile(this.step, declared));
    } else {
      const sort = this.#running.get(call.file);
      const statement = verb === 'next' ? 'RETURN from' : 'RELEASE to';
      if (!sort) throw new Abend('U4038', `${statement} ${declared.name} outside a SORT`);
      if (verb === 'next') this.#return(sort, maxLength, answers);
      else
        sort.release(releasesArea(declared) ? call.bytes : call.bytes.subarray(0, Math.max(call.length, 0)));
    }
    if (verb === 'stream' || verb === 'next') return;
    answers.add(OK);
    if (this.#running.has(call.file))
      answers.window = { shortest: 0, longest: maxLength, leastSent: releasesArea(declared) ? maxLength : 0 };
  }

  #return(sort: SortFile, room: number, answers: Answers): void {
    let record: Buffer | null;
    do {
      record = sort.next();
      answers.add(record ? { status: OK.status, record } : AT_END, room);
    } while (record && answers.size < AHEAD);
  }

  get transferring(): boolean {
    return this.#transferring !== undefined;
  }

  /** Moves some of the records of a USING or GIVING file. Between the calls, a timeout or a cancel has its turn. */
  transfer(file: Declared, mode: OpenMode): Reply {
    this.#transfer ??= (mode === 'input' ? using : giving)(this.step, file, this.#transferring as SortFile);
    this.#transferring = undefined;
    const { done, value } = this.#transfer.next();
    if (!done) return UNFINISHED;
    this.#transfer = undefined;
    return value;
  }

  /** Frees the memory and work files of the sorts that the program did not finish. */
  close(): void {
    runAll([...this.#running.values()].map((sort) => () => sort.close()));
  }
}
