import { closeSync, fstatSync, fsyncSync, readSync, writeSync } from 'node:fs';
import { onHost } from '../../base/errors.js';
import { runAll } from '../../base/resources.js';
import type { RecordFile } from './record-file.js';

export const PIECE_BYTES = 32760;

/** An open host file as a run of pieces, so that a byte stream can read and write it. */
export class HostFile implements RecordFile {
  /** Where each piece starts, then where the last ends. */
  readonly #bounds = [0];
  #recent: { number: number; bytes: Buffer } | undefined;

  constructor(
    private readonly path: string,
    private readonly descriptor: number,
    private readonly closed: () => void,
  ) {
    const { size } = fstatSync(descriptor);
    while (this.bytes < size) this.#bounds.push(Math.min(size, this.bytes + PIECE_BYTES));
  }

  get count(): number {
    return this.#bounds.length - 1;
  }

  get bytes(): number {
    return this.#bounds.at(-1) as number;
  }

  has(number: number): boolean {
    return number < this.count;
  }

  view(number: number): Buffer {
    if (this.#recent?.number !== number) this.#recent = { number, bytes: this.take(number) };
    return this.#recent.bytes;
  }

  take(number: number): Buffer {
    const start = this.positionOf(number);
    const bytes = Buffer.alloc(this.positionOf(number + 1) - start);
    return bytes.subarray(
      0,
      onHost(this.path, () => readSync(this.descriptor, bytes, 0, bytes.length, start)),
    );
  }

  positionOf(number: number): number {
    return this.#bounds[number] ?? this.bytes;
  }

  locate(position: number): [number, number] {
    const number = this.#bounds.findLastIndex((start) => start <= position);
    return [number, position - this.positionOf(number)];
  }

  #write(bytes: Buffer, position: number): void {
    onHost(this.path, () => {
      for (let done = 0; done < bytes.length; ) {
        done += writeSync(this.descriptor, bytes, done, bytes.length - done, position + done);
      }
    });
  }

  append(bytes: Buffer, start: number, end: number): void {
    this.#write(bytes.subarray(start, end), this.bytes);
    this.#bounds.push(this.bytes + end - start);
  }

  patch(number: number, offset: number, bytes: Buffer): void {
    this.#recent = undefined;
    this.#write(bytes, this.positionOf(number) + offset);
  }

  flush(): void {}

  sync(): void {
    onHost(this.path, () => fsyncSync(this.descriptor));
  }

  close(): void {
    runAll([() => closeSync(this.descriptor), this.closed]);
  }
}
