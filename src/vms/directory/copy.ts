import { requireReadable } from '../rms/open-file.js';
import { type CreateOptions, createVersion } from './creation.js';
import type { Found, Lookup } from './lookup.js';

/** Adds a version of `to` with the records and record attributes of `from`. Its owner and protection are a new file's. */
export function copyFile(lookup: Lookup, from: string, to: string, options: CreateOptions): Found {
  const duplicate = (id: number): number => lookup.store.contents.duplicate(id);
  return lookup.change(to, () => {
    // Opening checks for access and for writers; the transaction then keeps the source as it is.
    const { entry } = requireReadable(lookup, from);
    const { org, recfm, lrecl, blksize, codepage } = entry;
    const { owner, protection, versionLimit, indexes, ...attributes } = entry.attributes;
    const body = {
      ...{ org, recfm, lrecl, blksize, codepage },
      content: duplicate(entry.content as number),
      attributes: { ...attributes, indexes: indexes?.map(duplicate) },
    };
    return createVersion(lookup, to, options, () => body);
  });
}
