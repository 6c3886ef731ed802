import { quote } from '../../errors.js';
import type { KeyedContent } from '../../store/keyed.js';
import type { Store } from '../../store/store.js';
import type { Catalog } from '../catalog.js';
import { type Dataset, shapeOf } from '../dataset.js';
import { vsamError } from '../natives.js';

/** An open VSAM cluster: the rules for changing its records. Each change happens whole or not at all. */
export class Cluster {
  readonly content: KeyedContent;
  readonly store: Store;
  #changed = false;

  constructor(
    private readonly catalog: Catalog,
    readonly dataset: Dataset,
  ) {
    this.store = catalog.store;
    this.content = this.store.contents.openKeyed(dataset.content as number);
  }

  /** A cluster emptied by deletes has been loaded all the same. */
  get neverLoaded(): boolean {
    return this.content.untouched;
  }

  #keyOf(record: Buffer): Buffer {
    const { offset, length } = this.content.key;
    return record.subarray(offset, offset + length);
  }

  #checkLength(record: Buffer): void {
    const { name, lrecl } = this.dataset;
    const { offset, length } = this.content.key;
    if (record.length > (lrecl as number)) {
      const cause = `a record of ${record.length} bytes does not fit in ${lrecl}; it was not stored`;
      throw vsamError('EMSGSIZE', 'truncated', 'badLength', `${name}: ${cause}`);
    }
    if (record.length < offset + length) {
      const cause = `a record of ${record.length} bytes ends before its key does, at byte ${offset + length}`;
      throw vsamError('EINVAL', 'writeFailed', 'badLength', `${name}: ${cause}`);
    }
  }

  insert(record: Buffer): void {
    this.#checkLength(record);
    this.store.relieve();
    if (!this.content.insert(record)) {
      const key = shapeOf(this.dataset).codepage.decode(this.#keyOf(record), 0, undefined, true);
      throw vsamError(
        'EEXIST',
        'writeFailed',
        'duplicate',
        `${this.dataset.name}: duplicate key ${quote(key)}`,
      );
    }
    this.#changed = true;
  }

  /** Replaces `old`, which must be the record as it is now stored. */
  update(old: Buffer, record: Buffer): void {
    this.#checkLength(record);
    if (!this.#keyOf(record).equals(this.#keyOf(old))) {
      const cause = 'an update cannot change the key; delete the record and write another';
      throw vsamError('EINVAL', 'writeFailed', 'keyChanged', `${this.dataset.name}: ${cause}`);
    }
    this.store.relieve();
    this.content.replace(record);
    this.#changed = true;
  }

  remove(old: Buffer): void {
    this.store.relieve();
    this.content.remove(this.#keyOf(old));
    this.#changed = true;
  }

  /** Refuses to go on if another handle has changed or deleted `old` since it was read. */
  checkUnchanged(old: Buffer): void {
    if (this.content.get(this.#keyOf(old))?.equals(old)) return;
    const cause = 'another handle has changed this record since it was read; read it again';
    throw vsamError('EBUSY', 'writeFailed', 'held', `${this.dataset.name}: ${cause}`);
  }

  flush(): void {
    if (this.#changed) this.store.commit(() => this.catalog.entries.touch(this.dataset.id));
    this.#changed = false;
  }

  release(): void {
    this.store.contents.close(this.content);
  }
}
