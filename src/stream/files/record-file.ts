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

/** Every record of `file`, each borrowed until the next. */
export function* viewsOf(file: RecordFile): Generator<Buffer> {
  for (let number = 0; file.has(number); number++) yield file.view(number);
}
