import type { CatalogRow } from '../../store/catalog/entries.js';
import { formatProtection, modeOfProtection, ownerOf, protectionOf, uicParts } from '../protection.js';
import { DISK_BLOCK_BYTES, type RecordAttributes, type RecordFormat } from '../rms/attributes.js';
import type { VmsEntry } from './entry.js';
import { type Found, type Lookup, targetOf } from './lookup.js';

/** A file version, directory or link, as `Volume.list` and `Volume.stat` give it. */
export interface VmsListing extends CatalogRow, Omit<RecordAttributes, 'rat'> {
  readonly system: 'VMS';
  readonly org: VmsEntry['org'];
  readonly version: number;
  /** The same as `recfm` and `lrecl`. All three are null for a directory or link. */
  readonly rfm: RecordFormat | null;
  readonly mrs: number | null;
  readonly rat: NonNullable<RecordAttributes['rat']> | null;
  /** `[100,1]` */
  readonly owner: string;
  /** `(S:RWED,O:RWED,G:RE,W)` */
  readonly protection: string;
  /** 0 for none. */
  readonly versionLimit: number;
  /** Where a symbolic link leads. */
  readonly target?: string;
}

/** What `vms.stat` gives: the listing, and the fields of Perl's `stat`. `name` is as the process reports it. */
export interface FileStatus extends VmsListing {
  /** The bytes on disk, record counts and pads included. */
  readonly size: number;
  /** The Unix file type and permission bits. */
  readonly mode: number;
  readonly uid: number;
  readonly gid: number;
  readonly ino: number;
  /** Seconds since 1970. `ctime` is the creation, and `atime` the same as `mtime`. */
  readonly atime: number;
  readonly mtime: number;
  readonly ctime: number;
}

const FILE_TYPES = { DIR: 0o040000, LINK: 0o120000, SEQ: 0o100000, REL: 0o100000, IDX: 0o100000 };

export function listingOf({ entries }: Lookup, entry: VmsEntry): VmsListing {
  const { indexes, rat = null, versionLimit = 0, ...attributes } = entry.attributes;
  return {
    ...entries.catalogRow(entry),
    ...attributes,
    ...{
      system: 'VMS',
      org: entry.org,
      version: entry.version ?? 1,
      rfm: entry.recfm,
      mrs: entry.lrecl,
      rat,
      versionLimit,
    },
    owner: ownerOf(entry),
    protection: formatProtection(protectionOf(entry)),
  };
}

function diskSize({ store }: Lookup, entry: VmsEntry, { records, bytes }: CatalogRow): number {
  if (entry.content === null) return entry.attributes.target?.length ?? DISK_BLOCK_BYTES;
  if (entry.org !== 'SEQ') return bytes;
  if (entry.recfm === 'FIX') return bytes + records * ((entry.lrecl ?? 0) % 2);
  const content = store.contents.openSequential(entry.content);
  try {
    if (entry.recfm !== 'VAR' && entry.recfm !== 'VFC') return content.bytes;
    let size = content.bytes + 2 * content.count;
    for (let number = 0; number < content.count; ) {
      const { block } = content.span(number);
      for (let slot = 0; slot < block.count; slot++, number++)
        size += (block.offset(slot + 1) - block.offset(slot)) % 2;
    }
    return size;
  } finally {
    store.contents.close(content);
  }
}

export function statusOf(lookup: Lookup, found: Found): FileStatus {
  const { entry } = found;
  const listing = listingOf(lookup, entry);
  const [gid, member] = uicParts(listing.owner);
  const [ctime, mtime] = [entry.created, entry.modified].map((time) =>
    Math.floor(Date.parse(time) / 1000),
  ) as [number, number];
  return {
    ...listing,
    name: lookup.naming.show(targetOf(found)),
    size: diskSize(lookup, entry, listing),
    mode: FILE_TYPES[entry.org] | modeOfProtection(protectionOf(entry)),
    ...{ uid: gid * 0x10000 + member, gid, ino: entry.id, atime: mtime, mtime, ctime },
  };
}
