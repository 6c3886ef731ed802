// A running program's files: from the file handler's calls to those of a CobolFile.

import { NO_BYTES, padded } from '../../../base/bytes.js';
import { runAll } from '../../../base/resources.js';
import { Abend } from '../../abend.js';
import type { Step } from '../../step.js';
import type { Advancing, CobolFile, FileDeclaration, OpenMode, Place, Reply } from '../declaration.js';
import { cobolFile } from '../files/file.js';
import { transferFailure } from '../files/sort-transfer.js';
import { ALREADY_OPEN, LOCKED, NO_REELS, OK, succeeded, unsupported } from '../files/status.js';
import { type Declared, readDeclaration } from './declarations.js';
import { CLOSE } from './fcd.js';
import { type Answers, type Call, NO_WINDOW, type Note, type Window } from './protocol.js';
import { Sorts } from './sorts.js';
import type { Unit } from './units.js';

/** libcob's numbers for the `options` of a WRITE. */
const WRITE = { count: 0xffff, lines: 0x10000, page: 0x20000, channel: 0x40000, before: 0x200000 };
/** Its number for C01. Those of the other channels follow. */
const FIRST_CHANNEL = 2;

/** The bytes that are read ahead: few at first, as a program may want only a file's first record. */
const AHEAD = { least: 1 << 12, most: 1 << 17 };

interface Select extends Declared {
  readonly file: CobolFile;
  /** Undefined while the file is closed. */
  mode?: OpenMode;
  locked: boolean;
  ahead: number;
  /** The answers that were last read ahead. */
  sent: Buffer;
  /** What reading ahead met. It is thrown if the program reads that far. */
  failure?: unknown;
}

function advancingOf(options: number): Advancing | undefined {
  if (!(options & (WRITE.lines | WRITE.page))) return undefined;
  const count = options & WRITE.count;
  const channel = options & WRITE.channel ? count - FIRST_CHANNEL + 1 : 1;
  const lines = options & WRITE.page ? { channel } : count;
  return { when: options & WRITE.before ? 'before' : 'after', lines };
}

/** A length beyond the record area is passed on as one byte too many, for the file to refuse. */
function recordOf({ whole }: Select, { bytes, length }: Call): Buffer {
  if (whole || length === bytes.length) return bytes;
  return length > bytes.length ? padded(bytes, bytes.length + 1, 0) : bytes.subarray(0, Math.max(length, 0));
}

/** A write need not wait for its answer if that can only be 00. */
function windowOf({ mode, file, whole, declaration: { minLength, maxLength } }: Select): Window {
  if (!file.streams || mode === 'input') return NO_WINDOW;
  return { shortest: whole ? 0 : minLength, longest: maxLength, leastSent: minLength };
}

function placeOf({ name }: Select, { fcd: { key, slot }, bytes }: Call): Place {
  return {
    area: bytes,
    key: key < 0 ? unsupported(`${name}: a KEY that is not one of its keys`) : key,
    slot,
  };
}

/** Closes a file for a program that has ended, and so cannot test the status. */
function closeLeftOpen({ file, declaration }: Select): void {
  const reply = file.close();
  if (!succeeded(reply))
    throw new Abend('U4038', `closing dd:${declaration.ddname} gave status ${reply.status}`);
}

export class Selects {
  readonly #selects = new Map<number, Select>();
  readonly #opened: FileDeclaration['opened'] = new Map();
  readonly #declarations = new Map<string, Declared>();
  /** It comes just before a call, whose FCD has the rest of the file's declaration. */
  #declaring: Note | undefined;
  readonly sorts: Sorts;

  constructor(
    private readonly step: Step,
    private readonly units: readonly Unit[],
  ) {
    this.sorts = new Sorts(step);
  }

  note(note: Note): void {
    if (note.subject === 'declare') this.#declaring = note;
    else this.sorts.note(note);
  }

  call(call: Call, answers: Answers): void {
    if (this.#declaring) this.#declare(this.#declaring, call);
    const select = this.#selects.get(call.file) as Select;
    const { verb } = call.operation;
    if (select.isSortFile) this.sorts.call(select, call, answers);
    else if (verb === 'stream') this.#stream(select, call);
    else {
      const reply = this.#reply(select, call);
      answers.add(reply, select.declaration.maxLength);
      answers.window = windowOf(select);
      // A call between two READs may fail and change nothing. What was read ahead then still holds.
      if (call.unread > 0) answers.repeat(select.sent.subarray(-call.unread));
      else if (verb === 'next' && reply.record && select.file.streams) this.#readAhead(select, answers);
    }
    if (verb === 'close' && call.fcd.options === CLOSE.cancel) this.#selects.delete(call.file);
  }

  /** Closes what the program left open. */
  close(): void {
    runAll(
      [...this.#selects.values()].filter(({ mode }) => mode).map((select) => () => closeLeftOpen(select)),
    );
  }

  #declare(note: Note, { file, fcd }: Call): void {
    this.#declaring = undefined;
    const known = this.#selects.get(file);
    if (known?.mode || known?.locked) return;
    const identity = JSON.stringify([note.words, note.bytes.toString('hex'), fcd.describe()]);
    const declared = this.#declarations.get(identity) ?? readDeclaration(note, fcd, this.units, this.#opened);
    this.#declarations.set(identity, declared);
    const state = { locked: false, ahead: AHEAD.least, sent: NO_BYTES };
    this.#selects.set(file, { ...declared, file: cobolFile(this.step, declared.declaration), ...state });
  }

  #reply(select: Select, call: Call): Reply {
    const { file } = select;
    const { operation, fcd } = call;
    switch (operation.verb) {
      case 'open':
        return this.#open(select, operation.mode);
      case 'close':
        return this.#close(select, fcd.options);
      case 'next':
        if (select.failure && !operation.backwards) throw select.failure;
        return file.readNext(operation.backwards);
      case 'read':
        return file.readAt(placeOf(select, call));
      case 'start':
        this.#dropReadAhead(select);
        return file.start(
          operation.relation ?? unsupported('START with NOT ='),
          placeOf(select, call),
          fcd.keyLength,
        );
      case 'rewrite':
        return file.rewrite(recordOf(select, call), fcd.slot);
      case 'delete':
        return file.delete({ area: call.bytes, key: 0, slot: fcd.slot });
      default:
        return this.#write(select, call);
    }
  }

  #open(select: Select, mode: OpenMode): Reply {
    if (this.sorts.transferring) {
      if (select.mode || select.locked)
        throw transferFailure(select.name, select.mode ? ALREADY_OPEN : LOCKED);
      return this.sorts.transfer(select, mode);
    }
    if (select.locked) return LOCKED;
    const reply = select.file.open(mode);
    if (succeeded(reply)) select.mode = mode;
    return reply;
  }

  #close(select: Select, kind: number): Reply {
    const wasOpen = select.mode !== undefined;
    if (wasOpen && (kind === CLOSE.unit || kind === CLOSE.removal)) return NO_REELS;
    select.locked ||= wasOpen && kind === CLOSE.lock;
    select.mode = undefined;
    this.#dropReadAhead(select);
    if (kind !== CLOSE.cancel) return select.file.close();
    if (wasOpen) closeLeftOpen(select);
    return OK;
  }

  #write(select: Select, call: Call): Reply {
    const { file, declaration } = select;
    // cobc gives every WRITE of a LINE SEQUENTIAL file an ADVANCING of its own.
    const plain = declaration.organisation === 'line' && !declaration.source?.printed;
    return file.write(
      recordOf(select, call),
      call.fcd.slot,
      plain ? undefined : advancingOf(call.fcd.options),
    );
  }

  #stream(select: Select, call: Call): void {
    const { status } = this.#write(select, call);
    if (status !== '00')
      throw new Abend('U4038', `an earlier WRITE to dd:${select.declaration.ddname} gave status ${status}`);
  }

  #readAhead(select: Select, answers: Answers): void {
    try {
      while (answers.size < select.ahead) {
        const reply = select.file.readNext(false);
        answers.add(reply, select.declaration.maxLength);
        if (!reply.record) break;
      }
    } catch (error) {
      select.failure = error;
    }
    select.sent = answers.copy();
    select.ahead = Math.min(select.ahead * 2, AHEAD.most);
  }

  #dropReadAhead(select: Select): void {
    select.sent = NO_BYTES;
    select.ahead = AHEAD.least;
    select.failure = undefined;
  }
}
