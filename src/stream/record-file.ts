import { copyOf } from '../codec/bytes.js';

/** Records found by number, from 0: what every sequential access reads and writes. */
export interface RecordFile {
  readonly count: number;
  readonly bytes: number;
  /** Whether record `number` exists, counting those another process has just added. */
  has(number: number): boolean;
  /** The record, borrowed: read it before the next call, and never change it. */
  view(number: number): Buffer;
  /** The record, as the caller's own. */
  take(number: number): Buffer;
  /** The bytes in the records before `number`. */
  positionOf(number: number): number;
  /** The record that holds byte `position`, and the offset in it. The end gives `[count, 0]`. */
  locate(position: number): [number: number, offset: number];
  /** Adds `bytes[start, end)` as the last record. */
  append(bytes: Buffer, start: number, end: number): void;
  /** Overwrites part of a record, whose length stays as it is. */
  patch(number: number, offset: number, bytes: Buffer): void;
  flush(): void;
  sync(): void;
  close(abend: boolean): void;
}

/** Records that exist only in memory, all of one length. What is written to it vanishes. */
export class ListedFile implements RecordFile {
  readonly count: number;
  readonly bytes: number;

  constructor(
    private readonly records: readonly Buffer[],
    private readonly length: number,
    readonly close: (abend: boolean) => void,
  ) {
    this.count = records.length;
    this.bytes = records.length * length;
  }

  has(number: number): boolean {
    return number < this.count;
  }

  view(number: number): Buffer {
    return this.records[number] as Buffer;
  }

  take(number: number): Buffer {
    return copyOf(this.view(number));
  }

  positionOf(number: number): number {
    return Math.min(number, this.count) * this.length;
  }

  locate(position: number): [number, number] {
    return position >= this.bytes
      ? [this.count, 0]
      : [Math.floor(position / this.length), position % this.length];
  }

  append(): void {}
  patch(): void {}
  flush(): void {}
  sync(): void {}
}
