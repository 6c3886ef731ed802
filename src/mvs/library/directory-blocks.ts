import type { MemberEntry } from '../../store/catalog/member-entries.js';

export const DIRECTORY_BLOCK_BYTES = 256;
export const ENTRY_BYTES = 12;
export const ALIAS = 0x80;
/** Where an entry's flags count the TTRs that its user data starts with. */
export const TTR_COUNT_SHIFT = 5;

type DirectoryEntry = Pick<MemberEntry, 'sortKey' | 'aliasOf' | 'userData'> & { readonly ttrCount?: number };

function entryBytes({ sortKey, aliasOf, userData, ttrCount = 0 }: DirectoryEntry, ttr: number): Buffer {
  const halfwords = Math.ceil(userData.length / 2);
  const bytes = Buffer.alloc(ENTRY_BYTES + halfwords * 2);
  bytes.set(sortKey);
  bytes.writeUIntBE(ttr, 8, 3);
  bytes[11] = (aliasOf === null ? 0 : ALIAS) | (ttrCount << TTR_COUNT_SHIFT) | halfwords;
  bytes.set(userData, ENTRY_BYTES);
  return bytes;
}

/** A library's directory as it lies on disk. `ttrOf` gives each entry's track and record address. */
export function directoryBlocks<E extends DirectoryEntry>(
  entries: readonly E[],
  ttrOf: (entry: E) => number,
): Buffer[] {
  const end = Buffer.alloc(ENTRY_BYTES).fill(0xff, 0, 8);
  const blocks: Buffer[] = [];
  let block = Buffer.alloc(0);
  let used = 0;
  for (const bytes of [...entries.map((entry) => entryBytes(entry, ttrOf(entry))), end]) {
    if (used + bytes.length > block.length) {
      block = Buffer.alloc(DIRECTORY_BLOCK_BYTES);
      blocks.push(block);
      used = 2;
    }
    used += bytes.copy(block, used);
    block.writeUInt16BE(used);
  }
  return blocks;
}

/** The directory with invented addresses, which rise in the order the members were written. */
export function inventedDirectory(entries: readonly MemberEntry[]): Buffer[] {
  const contents = [...new Set(entries.map(({ content }) => content))].sort((a, b) => a - b);
  const ttrs = new Map(
    contents.map((content, i) => [content, ((1 + Math.floor(i / 255)) << 8) | (1 + (i % 255))]),
  );
  return directoryBlocks(entries, ({ content }) => ttrs.get(content) ?? 0);
}
