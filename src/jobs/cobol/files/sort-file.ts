// The SD of one SORT or MERGE. The sort is stable, so a MERGE is a sort of its files in turn.

import { padded } from '../../../base/bytes.js';
import { Abend } from '../../abend.js';
import { SORT_BYTES } from '../../sort/order/sorted.js';
import { Sorter } from '../../sort/order/sorter.js';
import { nextOf, type Source } from '../../sort/records.js';
import type { Step } from '../../step.js';
import type { FileDeclaration } from '../declaration.js';
import { PROGRAM_BLANK } from './records.js';
import { normalKey, type SortKey } from './sort-keys.js';
import { unsupported } from './status.js';

/** The sorter keeps a record's length in two bytes. */
const LONGEST = 0xffff;

export interface NamedFile {
  /** The name after SELECT. */
  readonly name: string;
  readonly declaration: FileDeclaration;
  /** Whichever record a statement names, it means the whole record area. */
  readonly whole: boolean;
}

/** Its records are as the program sees them. The keys and the collating sequence come before the first. */
export class SortFile {
  readonly #keys: SortKey[] = [];
  #weights: Buffer | undefined;
  #sorter: Sorter | undefined;
  #returned: Source | undefined;

  constructor(
    private readonly step: Step,
    private readonly file: NamedFile,
  ) {
    if (file.declaration.maxLength > LONGEST)
      unsupported(`${file.name}: a sort record of more than ${LONGEST} bytes`);
  }

  /** `weights` has the place of each character in a COLLATING SEQUENCE. */
  collate(weights: Buffer): void {
    this.#weights = Buffer.from(weights);
  }

  addKey(key: SortKey): void {
    this.#keys.push(key);
  }

  /** A record that is too long is cut. One that is too short for a fixed SD is filled with blanks. */
  release(record: Buffer): void {
    const { name, declaration, whole } = this.file;
    const { maxLength } = declaration;
    if (this.#returned) throw new Abend('U4038', `RELEASE to ${name} after a RETURN`);
    this.#sorter ??= new Sorter(normalKey(this.step, declaration, this.#keys, this.#weights), SORT_BYTES);
    if (record.length > maxLength) this.#sorter.add(record.subarray(0, maxLength));
    else this.#sorter.add(whole ? padded(record, maxLength, PROGRAM_BLANK) : record);
  }

  /** All the records in order, from the first. They must not be changed. */
  records(): Source {
    return this.#sorter?.sorted() ?? (() => null);
  }

  /** RETURN. Null at the end. */
  next(): Buffer | null {
    this.#returned ??= this.records();
    return nextOf(this.#returned);
  }

  close(): void {
    this.#sorter?.release();
  }
}
