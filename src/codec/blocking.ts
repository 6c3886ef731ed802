import { RecfsError } from '../base/errors.js';

/** The length of a block, record or segment descriptor word. */
export const DESCRIPTOR_BYTES = 4;

/** Byte 2 of a segment descriptor: which ends of the record this segment lacks. */
export const MORE_FOLLOWS = 1;
export const CONTINUES = 2;

export interface Blocking {
  readonly format: 'F' | 'V' | 'U';
  readonly blocked: boolean;
  readonly spanned: boolean;
  readonly blksize: number;
}

/** A descriptor word for `length` bytes of data. */
export function descriptor(length: number, segment = 0): Buffer {
  return Buffer.of((length + DESCRIPTOR_BYTES) >> 8, (length + DESCRIPTOR_BYTES) & 0xff, segment, 0);
}

/** The blocks that hold `records` on disk, variable ones with their descriptor words. Each is a new Buffer. */
export function* blocksOf(records: Iterable<Buffer>, blocking: Blocking): Generator<Buffer> {
  const { blocked, spanned, blksize } = blocking;
  const word = blocking.format === 'V' ? DESCRIPTOR_BYTES : 0;
  const block = Buffer.allocUnsafe(blksize);
  let used = word;
  const finish = () => {
    if (word) block.set(descriptor(used - word));
    const full = Buffer.from(block.subarray(0, used));
    used = word;
    return full;
  };
  for (const record of records) {
    const segmented = word > 0 && spanned;
    let done = 0;
    do {
      const least = segmented ? Math.min(1, record.length) : record.length;
      if (used > word && used + word + least > blksize) yield finish();
      const length = Math.min(record.length - done, blksize - used - word);
      if (length < least) throw new RecfsError('EMSGSIZE', `a record does not fit in BLKSIZE ${blksize}`);
      const segment = (done > 0 ? CONTINUES : 0) | (done + length < record.length ? MORE_FOLLOWS : 0);
      if (word) block.set(descriptor(length, segment), used);
      used += word + record.copy(block, used + word, done, done + length);
      done += length;
      if (!blocked) yield finish();
    } while (done < record.length);
  }
  if (used > word) yield finish();
}
