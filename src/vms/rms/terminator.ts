import { MAX_RECORD_BYTES, type RecordFormat } from '../attributes.js';
import { vmsError } from '../conditions.js';

export const LF = 0x0a;
const CR = 0x0d;

/**
 * How a stream format ends its lines. Each line is stored as one record that keeps its terminator,
 * so the records end to end are the file's bytes. A line too long for a record is stored in pieces.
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

  ends(bytes: Buffer): boolean {
    return bytes[bytes.length - 1] === this.last;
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
    if (!record.includes(this.last)) return Buffer.concat([record, ending]);
    const byte = this.last === LF ? 'a line feed' : 'a carriage return';
    throw vmsError('RMS$_IOP', name, `a record of a ${this.rfm} file cannot hold ${byte}; use rfm=var`);
  }

  /** Calls `put` with the bounds of each record that stores `bytes`. */
  cut(bytes: Buffer, put: (start: number, end: number) => void): void {
    for (let start = 0; start < bytes.length; ) {
      const end = bytes.indexOf(this.last, start) + 1 || bytes.length;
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
