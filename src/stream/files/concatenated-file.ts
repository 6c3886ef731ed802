import { runAll } from '../../base/resources.js';
import type { RecordFile } from './record-file.js';

/** Several files read as one. Its records can be updated in place, but none added. */
export class ConcatenatedFile implements RecordFile {
  readonly count: number = 0;
  readonly bytes: number = 0;
  readonly #parts: { file: RecordFile; first: number; position: number }[] = [];
  #recent = 0;

  constructor(
    files: readonly RecordFile[],
    private readonly closed: () => void,
  ) {
    for (const file of files) {
      this.#parts.push({ file, first: this.count, position: this.bytes });
      this.count += file.count;
      this.bytes += file.bytes;
    }
  }

  /** The last part that starts at or before `value`. */
  #part(value: number, measure: 'first' | 'position' = 'first') {
    const parts = this.#parts;
    while ((parts[this.#recent]?.[measure] ?? 0) > value) this.#recent--;
    while ((parts[this.#recent + 1]?.[measure] ?? Number.POSITIVE_INFINITY) <= value) this.#recent++;
    return parts[this.#recent] as (typeof parts)[number];
  }

  has(number: number): boolean {
    return number < this.count;
  }

  view(number: number): Buffer {
    const { file, first } = this.#part(number);
    return file.view(number - first);
  }

  take(number: number): Buffer {
    const { file, first } = this.#part(number);
    return file.take(number - first);
  }

  positionOf(number: number): number {
    if (number >= this.count) return this.bytes;
    const { file, first, position } = this.#part(number);
    return position + file.positionOf(number - first);
  }

  locate(byte: number): [number, number] {
    if (byte >= this.bytes) return [this.count, 0];
    const { file, first, position } = this.#part(byte, 'position');
    const [number, offset] = file.locate(byte - position);
    return [first + number, offset];
  }

  append(): void {
    throw new Error('a concatenation must be opened as not extensible');
  }

  patch(number: number, offset: number, bytes: Buffer): void {
    const { file, first } = this.#part(number);
    file.patch(number - first, offset, bytes);
  }

  flush(): void {
    for (const { file } of this.#parts) file.flush();
  }

  sync(): void {
    for (const { file } of this.#parts) file.sync();
  }

  close(abend: boolean): void {
    runAll([
      ...this.#parts.map(
        ({ file }) =>
          () =>
            file.close(abend),
      ),
      this.closed,
    ]);
  }
}
