import {
  type Access,
  type Channel,
  checkNoSlot,
  misuse,
  SEEK_SET,
  type Whence,
} from '../../stream/access/access.js';
import type { BinaryStream } from '../../stream/access/binary-stream.js';
import { noLines, shortRead } from '../../stream/access/record-access.js';

/** `type=record` on a UNIX file, which has no records: each is a line, without its newline. Positions count bytes. */
export class LineRecords implements Access {
  readonly byRecord = true;

  constructor(
    private readonly channel: Channel,
    private readonly bytes: BinaryStream,
  ) {}

  readRecord(): Buffer | null {
    const line = this.bytes.readThroughNewline();
    return line?.at(-1) === this.channel.codepage.newline ? line.subarray(0, -1) : line;
  }

  read(limit: number): Buffer | null {
    const start = this.bytes.tell();
    const record = this.readRecord();
    if (!record || record.length <= limit || this.channel.lossy) return record?.subarray(0, limit) ?? null;
    this.bytes.seek(start, SEEK_SET);
    throw shortRead(this.channel, record.length, limit);
  }

  readLine(): string | null {
    throw noLines(this.channel);
  }

  write(record: Buffer): number {
    return this.writeRecord(record, undefined);
  }

  writeRecord(record: Buffer, slot: number | undefined): number {
    const { channel } = this;
    const { newline } = channel.codepage;
    checkNoSlot(channel, slot);
    if (record.includes(newline) && !channel.lossy)
      throw misuse(
        channel,
        'wrongLength',
        'the record holds a newline, so it would read back as two; it was not stored',
      );
    this.bytes.write(Buffer.concat([record, Buffer.of(newline)]));
    return record.length;
  }

  seek(offset: number, whence: Whence): void {
    this.bytes.seek(offset, whence);
  }

  tell(): number {
    return this.bytes.tell();
  }

  eof(): boolean {
    return this.bytes.eof();
  }

  flush(): void {
    this.bytes.flush();
  }

  sync(): void {
    this.bytes.sync();
  }

  close(abend: boolean): void {
    this.bytes.close(abend);
  }
}
