import { quote } from '../../base/errors.js';
import { codepageOf } from '../../codec/codepage.js';
import { StoredIndex } from '../../store/keyed/alternate-index.js';
import type { KeyCursor } from '../../store/keyed/cursor.js';
import type { KeyedContent } from '../../store/keyed/keyed.js';
import type { Store } from '../../store/store.js';
import type { Dataset, KeyField } from '../catalog/dataset.js';
import { vsamError } from '../errors.js';

const MAX_POINTERS = 32767;

export function duplicateKey({ name, codepage, org }: Dataset, key: Buffer): Error {
  const shown = quote(codepageOf(codepage).decode(key, 0, key.length, true));
  const what = org === 'AIX' ? 'key in this unique alternate index:' : 'key';
  return vsamError('EEXIST', 'writeFailed', 'duplicate', `${name}: duplicate ${what} ${shown}`);
}

/** An open VSAM alternate index. */
export class AlternateIndex extends StoredIndex {
  readonly #field: KeyField;

  constructor(
    store: Store,
    readonly dataset: Dataset,
    base: KeyedContent,
  ) {
    super(store, dataset.content as number, base);
    this.#field = dataset.attributes.key as KeyField;
  }

  keyOf(stored: Buffer | undefined): Buffer | undefined {
    const start = this.base.key.prefix + this.#field.offset;
    const end = start + this.#field.length;
    return stored && end <= stored.length ? stored.subarray(start, end) : undefined;
  }

  protected admitDuplicate(key: Buffer, arrival: number, cursor: KeyCursor): void {
    if (this.dataset.attributes.unique) throw duplicateKey(this.dataset, key);
    if (arrival >= MAX_POINTERS && cursor.skip(MAX_POINTERS - 1) && cursor.peek() && cursor.matches(key)) {
      const message = `${this.dataset.name}: at most ${MAX_POINTERS} records can share an alternate key`;
      throw vsamError('ENOSPC', 'writeFailed', 'tooManyPointers', message);
    }
  }
}
