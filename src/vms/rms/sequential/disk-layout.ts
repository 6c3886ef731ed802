// Where fixed and counted records lie in a file on disk.
import { DISK_BLOCK_BYTES, type Layout } from '../attributes.js';

export const COUNT_BYTES = 2;

/** The room for a record of `length` bytes, control bytes included: its count, and a pad to an even size. */
export function sizeOnDisk({ rfm }: Pick<Layout, 'rfm'>, length: number): number {
  return (rfm === 'FIX' ? 0 : COUNT_BYTES) + length + (length % 2);
}

/** The bytes left unused at `position`, where `rat=blk` keeps the next `size` from crossing a block. */
export function gapBefore({ org, blk }: Pick<Layout, 'org' | 'blk'>, position: number, size: number): number {
  const room = DISK_BLOCK_BYTES - (position % DISK_BLOCK_BYTES);
  return blk && org === 'SEQ' && size > room ? room : 0;
}
