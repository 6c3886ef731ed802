// What passes between runner.c and Node. Numbers have 32 bits, in the machine's order.
//
// The program adds calls to its outbox, a file that it has mapped into memory. When it needs an answer, or the
// outbox is full, it sends a byte down a socket and waits. However it ends, its last calls are still in the file.
//
//   outbox: bytes used, calls
//   call:   operation code, file, record length, unread, size of the head, size of the bytes, head, bytes
//   reply:  size of the answers, the file's window, answers
//   answer: status, slot or -1, size of the bytes or -1, blanks to put after them, bytes
//
// The head of a call to the file handler is its FCD, and the bytes are the record area. All else is a note, whose
// head is words. Answers after the first are for the READs that follow.

import { closeSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { nodeOs } from '../../../base/lazy-node.js';
import type { Reply } from '../declaration.js';
import { unsupported } from '../files/status.js';
import { Fcd, OPERATIONS, type Operation } from './fcd.js';

export interface Call {
  readonly operation: Operation;
  readonly file: number;
  /** The length that the program gives its record. It may be any number. */
  readonly length: number;
  /** How many bytes of the file's last answers the program has not taken. The reply to this call replaces them. */
  readonly unread: number;
  readonly fcd: Fcd;
  readonly bytes: Buffer;
}

export interface Note {
  readonly subject: string;
  /** 0 if it is not about a file. */
  readonly file: number;
  readonly words: readonly string[];
  readonly bytes: Buffer;
}

export interface Listener {
  call(call: Call): void;
  note(note: Note): void;
}

/** The lengths of the records that may be written with no wait for an answer. */
export interface Window {
  readonly shortest: number;
  readonly longest: number;
  /** This much of the record area is sent, even with a shorter record. */
  readonly leastSent: number;
}

export const NO_WINDOW: Window = { shortest: 0, longest: -1, leastSent: 0 };

/** The longest record area, as for IBM's compiler. */
export const MAX_AREA = (1 << 20) - 1;
/** It holds one call with such an area. */
export const OUTBOX_ROOM = MAX_AREA + 1025;
const NOTE = 0;
const STREAM = 1;
const STREAMED: Operation = { verb: 'stream' };
const OUTBOX_HEAD = 4;
const EMPTY = Buffer.alloc(OUTBOX_HEAD);
const CALL_HEAD = 24;
const REPLY_HEAD = 16;
const ANSWER_HEAD = 16;
/** Most batches are one call, and the first read takes them whole. */
const FIRST_READ = 2048;
export const LITTLE = nodeOs().endianness() === 'LE';

const viewOf = (bytes: Buffer) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

function operationOf(code: number): Operation {
  if (code === STREAM) return STREAMED;
  return OPERATIONS.get(code) ?? unsupported(`the file operation X'${code.toString(16).toUpperCase()}'`);
}

export class Outbox {
  readonly fd: number;
  readonly #first = Buffer.alloc(FIRST_READ);

  constructor(path: string) {
    this.fd = openSync(path, 'w+');
    unlinkSync(path);
    writeSync(this.fd, Buffer.alloc(OUTBOX_HEAD + OUTBOX_ROOM));
  }

  /** Empties it, while the program waits or after it has ended. The bytes are the listener's to keep. */
  drain(listener: Listener): void {
    readSync(this.fd, this.#first, 0, FIRST_READ, 0);
    const bytes = Buffer.allocUnsafe(Math.min(viewOf(this.#first).getUint32(0, LITTLE), OUTBOX_ROOM));
    const had = this.#first.copy(bytes, 0, OUTBOX_HEAD);
    if (had < bytes.length) readSync(this.fd, bytes, had, bytes.length - had, FIRST_READ);
    writeSync(this.fd, EMPTY, 0, OUTBOX_HEAD, 0);
    const view = viewOf(bytes);
    for (let at = 0; at < bytes.length; ) {
      const code = view.getInt32(at, LITTLE);
      const file = view.getInt32(at + 4, LITTLE);
      const head = at + CALL_HEAD;
      const body = head + view.getUint32(at + 16, LITTLE);
      const end = body + view.getUint32(at + 20, LITTLE);
      if (code === NOTE) {
        const [subject = '', ...words] = bytes.toString('latin1', head, body).split(' ');
        listener.note({ subject, file, words, bytes: bytes.subarray(body, end) });
      } else
        listener.call({
          operation: operationOf(code),
          file,
          length: view.getInt32(at + 8, LITTLE),
          unread: view.getInt32(at + 12, LITTLE),
          fcd: new Fcd(view, head),
          bytes: bytes.subarray(body, end),
        });
      at = end;
    }
  }

  close(): void {
    closeSync(this.fd);
  }
}

/** The answers to a batch. */
export class Answers {
  window = NO_WINDOW;
  #bytes = Buffer.allocUnsafe(1 << 16);
  #view = viewOf(this.#bytes);
  #end = REPLY_HEAD;

  get size(): number {
    return this.#end;
  }

  /** Gives the place of `size` more bytes. */
  #extend(size: number): number {
    this.#end += size;
    if (this.#end > this.#bytes.length) {
      this.#bytes = Buffer.concat([this.#bytes], this.#end * 2);
      this.#view = viewOf(this.#bytes);
    }
    return this.#end - size;
  }

  /** A record goes into an area of `room` bytes. It is cut to fit, or blanks fill the rest. */
  add({ status, slot = -1, record }: Reply, room = 0): void {
    const size = Math.min(record?.length ?? 0, room);
    const at = this.#extend(ANSWER_HEAD + size);
    this.#bytes[at] = status.charCodeAt(0);
    this.#bytes[at + 1] = status.charCodeAt(1);
    this.#view.setInt32(at + 4, slot, LITTLE);
    this.#view.setInt32(at + 8, record ? size : -1, LITTLE);
    this.#view.setInt32(at + 12, room - size, LITTLE);
    if (record) this.#bytes.set(size < record.length ? record.subarray(0, size) : record, at + ANSWER_HEAD);
  }

  /** A copy of the answers so far, whose end `repeat` can send again. */
  copy(): Buffer {
    return Buffer.from(this.#bytes.subarray(REPLY_HEAD, this.#end));
  }

  repeat(answers: Buffer): void {
    const at = this.#extend(answers.length);
    this.#bytes.set(answers, at);
  }

  /** The reply. It is good until the next answer is added, by when the program has read it. */
  take(): Buffer {
    const reply = this.#bytes.subarray(0, this.#end);
    this.#view.setInt32(0, this.#end - REPLY_HEAD, LITTLE);
    this.#view.setInt32(4, this.window.shortest, LITTLE);
    this.#view.setInt32(8, this.window.longest + 1, LITTLE);
    this.#view.setInt32(12, this.window.leastSent, LITTLE);
    this.#end = REPLY_HEAD;
    this.window = NO_WINDOW;
    return reply;
  }
}
