import { copyOf } from '../../base/bytes.js';
import type { RecordFile } from './record-file.js';

/** A read-only file whose records are worked out in order. Going back starts again from the first. */
export class DerivedFile implements RecordFile {
  readonly count: number = 0;
  readonly bytes: number = 0;
  #iterator: Iterator<Buffer> | undefined;
  #record: Buffer | undefined;
  #number = -1;
  #position = 0;

  constructor(
    private readonly derive: () => Iterable<Buffer>,
    readonly close: (abend: boolean) => void,
  ) {
    for (const record of derive()) {
      this.count++;
      this.bytes += record.length;
    }
  }

  #moveTo(number: number): Buffer | undefined {
    if (!this.#iterator || number < this.#number) {
      this.#iterator = this.derive()[Symbol.iterator]();
      [this.#record, this.#number, this.#position] = [undefined, -1, 0];
    }
    for (; this.#number < number; this.#number++) {
      this.#position += this.#record?.length ?? 0;
      this.#record = this.#iterator.next().value;
    }
    return this.#record;
  }

  has(number: number): boolean {
    return number < this.count && this.#moveTo(number) !== undefined;
  }

  view(number: number): Buffer {
    return this.#moveTo(number) as Buffer;
  }

  take(number: number): Buffer {
    return copyOf(this.view(number));
  }

  positionOf(number: number): number {
    return this.has(number) ? this.#position : this.bytes;
  }

  locate(position: number): [number, number] {
    for (let number = position < this.#position ? 0 : Math.max(this.#number, 0); this.has(number); number++) {
      if (position < this.#position + this.view(number).length) return [number, position - this.#position];
    }
    return [this.count, 0];
  }

  // What is written vanishes, as it does in a DUMMY data set.
  append(): void {}
  patch(): void {}
  flush(): void {}
  sync(): void {}
}
