import { vmsError } from '../../conditions.js';
import { MAX_RECORD_BYTES, type RecordFormat } from '../attributes.js';

export const LF = 0x0a;
const VT = 0x0b;
const FF = 0x0c;
const CR = 0x0d;

/**
 * How a stream format ends its lines. Each line is stored as one record that keeps its terminator,
 * so the records end to end are the file's bytes. A line too long for a record is stored in pieces.
 * In `stm`, a form feed or vertical tab also ends a record, but stays part of its text.
 */
export class Terminator {
  /** What is written after a line. */
  readonly bytes: Buffer;
  /** The byte that ends a line wherever it occurs. */
  readonly last: number;

  constructor(private readonly rfm: RecordFormat) {
    this.last = rfm === 'STMCR' ? CR : LF;
    this.bytes = rfm === 'STM' ? Buffer.of(CR, LF) : Buffer.of(this.last);
  }

  #isBreak(byte: number | undefined): boolean {
    return this.rfm === 'STM' && (byte === FF || byte === VT);
  }

  #isEnd(byte: number | undefined): boolean {
    return byte === this.last || this.#isBreak(byte);
  }

  ends(bytes: Buffer): boolean {
    return this.#isEnd(bytes[bytes.length - 1]);
  }

  /** Whether the last byte of `bytes` is text that ends a record. */
  endsInText(bytes: Buffer): boolean {
    return this.#isBreak(bytes[bytes.length - 1]);
  }

  /** The index of the first byte from `start` that ends a record, or -1. */
  firstEnd(bytes: Buffer, start = 0): number {
    if (this.rfm !== 'STM') return bytes.indexOf(this.last, start);
    for (let index = start; index < bytes.length; index++) if (this.#isEnd(bytes[index])) return index;
    return -1;
  }

  lastEnd(bytes: Buffer): number {
    return this.rfm === 'STM'
      ? bytes.findLastIndex((byte) => this.#isEnd(byte))
      : bytes.lastIndexOf(this.last);
  }

  /** Where the text of the line in `bytes[start, end)` stops. */
  textEnd(bytes: Buffer, start = 0, end = bytes.length): number {
    if (end === start || bytes[end - 1] !== this.last) return end;
    return this.rfm === 'STM' && end - start > 1 && bytes[end - 2] === CR ? end - 2 : end - 1;
  }

  /** `record` with its terminator. One that already holds a terminator would come back as two. */
  close(name: string, record: Buffer, ending = this.bytes): Buffer {
    if (ending !== this.bytes && this.textEnd(ending) > 0)
      throw vmsError('RMS$_IOP', name, `${ending.toString('hex')} does not end a line of a ${this.rfm} file`);
    const end = this.firstEnd(record);
    if (end < 0) return Buffer.concat([record, ending]);
    if (end === record.length - 1 && this.endsInText(record)) return record;
    const lineEnd = this.last === LF ? 'a line feed' : 'a carriage return';
    const byte = record[end] === this.last ? lineEnd : 'a form feed or vertical tab before its end';
    throw vmsError('RMS$_IOP', name, `a record of a ${this.rfm} file cannot hold ${byte}; use rfm=var`);
  }

  /** Calls `put` with the bounds of each record that stores `bytes`. */
  cut(bytes: Buffer, put: (start: number, end: number) => void): void {
    for (let start = 0; start < bytes.length; ) {
      const end = this.firstEnd(bytes, start) + 1 || bytes.length;
      const textEnd = this.textEnd(bytes, start, end);
      for (; textEnd - start > MAX_RECORD_BYTES; start += MAX_RECORD_BYTES) {
        put(start, start + MAX_RECORD_BYTES);
      }
      put(start, end);
      start = end;
    }
  }

  /** The next line without its terminator, from the records that `next` gives. */
  join(next: () => Buffer | null): Buffer | null {
    const line = this.line(next);
    return line?.subarray(0, this.textEnd(line)) ?? null;
  }

  /** As `join`, with any terminator. */
  line(next: () => Buffer | null): Buffer | null {
    let line = next();
    if (!line) return null;
    if (!this.ends(line)) {
      const pieces = [line];
      for (let piece = next(); piece; piece = this.ends(piece) ? null : next()) pieces.push(piece);
      line = Buffer.concat(pieces);
    }
    return line;
  }
}
