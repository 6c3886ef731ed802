// A load module's directory entry starts with TTRs: disk addresses of its own blocks. A volume has no
// addresses, so it holds each as the number of the record, from 1, which every copy of the member keeps true.
import { RecfsError } from '../../../base/errors.js';
import { decodeStatistics } from '../../../mvs/library/statistics.js';

/** A TTR, then the length of the note list that it points at. */
const FIELD_BYTES = 4;
const MIN_LOAD_MODULE_BYTES = 22;
/** The first text block, and the scatter table. */
const MAX_TTRS = 2;

export interface Pointing {
  readonly recfm: string;
  readonly records: number;
  readonly userData: Buffer;
}

/** The record numbers that a stored entry's user data starts with; none unless it is a load module's. */
export function recordPointers({ recfm, records, userData }: Pointing): number[] {
  const numbers: number[] = [];
  if (!recfm.startsWith('U') || userData.length < MIN_LOAD_MODULE_BYTES || decodeStatistics(userData))
    return [];
  for (let at = 0; numbers.length < MAX_TTRS; at += FIELD_BYTES) {
    const number = userData.readUIntBE(at, 3);
    if (number < 1 || number > records || userData[at + 3] !== 0) break;
    numbers.push(number);
  }
  return numbers;
}

export function withPointers(userData: Buffer, pointers: readonly number[]): Buffer {
  const bytes = Buffer.from(userData);
  for (const [i, pointer] of pointers.entries()) bytes.writeUIntBE(pointer, i * FIELD_BYTES, 3);
  return bytes;
}

/** User data as it is stored. `numbers` gives the record number of each block of the member by its TTR. */
export function storedUserData(entry: Pointing, count: number, numbers: ReadonlyMap<number, number>): Buffer {
  const { userData } = entry;
  const refusal = (cause: string) => new RecfsError('EINVAL', `its directory entry ${cause}`);
  if (count * FIELD_BYTES > userData.length) throw refusal('is too short for its TTRs');
  const pointers = Array.from({ length: count }, (_, i) => {
    if (userData[i * FIELD_BYTES + 3] !== 0)
      throw refusal('has a note list, as an overlay module does; recfs cannot keep the addresses in one');
    return numbers.get(userData.readUIntBE(i * FIELD_BYTES, 3)) ?? 0;
  });
  const stored = withPointers(userData, pointers);
  if (recordPointers({ ...entry, userData: stored }).length === count) return stored;
  throw refusal("has user data that recfs cannot keep: its TTRs must be a load module's, and point into it");
}
