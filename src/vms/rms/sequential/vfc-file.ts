import type { RecordFile } from '../../../stream/files/record-file.js';

/** The data of vfc records, which are stored behind their control bytes. Byte positions are as stored. */
export class VfcFile implements RecordFile {
  constructor(
    private readonly stored: RecordFile,
    /** The control bytes that an added record gets. */
    private readonly usual: Buffer,
  ) {}

  get count(): number {
    return this.stored.count;
  }

  get bytes(): number {
    return this.stored.bytes;
  }

  has(number: number): boolean {
    return this.stored.has(number);
  }

  /** The record's control bytes, borrowed. */
  control(number: number): Buffer {
    return this.stored.view(number).subarray(0, this.usual.length);
  }

  view(number: number): Buffer {
    return this.stored.view(number).subarray(this.usual.length);
  }

  take(number: number): Buffer {
    return this.stored.take(number).subarray(this.usual.length);
  }

  positionOf(number: number): number {
    return this.stored.positionOf(number);
  }

  locate(position: number): [number, number] {
    return this.stored.locate(position);
  }

  append(bytes: Buffer, start: number, end: number): void {
    const record = Buffer.concat([this.usual, bytes.subarray(start, end)]);
    this.stored.append(record, 0, record.length);
  }

  patch(number: number, offset: number, bytes: Buffer): void {
    this.stored.patch(number, this.usual.length + offset, bytes);
  }

  flush(): void {
    this.stored.flush();
  }

  sync(): void {
    this.stored.sync();
  }

  close(abend: boolean): void {
    this.stored.close(abend);
  }
}
