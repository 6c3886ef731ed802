import type { ProcessContext } from '../../vms/context.js';
import { createVersion } from '../../vms/creation.js';
import { requireReadable } from '../../vms/rms/open-file.js';

/** Adds a version of `to` with the records and record attributes of `from`. Its owner and protection are a new file's. */
export function copyFile(process: ProcessContext, from: string, to: string): void {
  const { lookup } = process;
  const duplicate = (id: number): number => lookup.store.contents.duplicate(id);
  lookup.change(to, () => {
    // Opening checks for access and for writers; the transaction then keeps the source as it is.
    const { entry } = requireReadable(lookup, from);
    const { org, recfm, lrecl, blksize, codepage } = entry;
    const { owner, protection, versionLimit, indexes, ...attributes } = entry.attributes;
    const body = {
      ...{ org, recfm, lrecl, blksize, codepage },
      content: duplicate(entry.content as number),
      attributes: { ...attributes, indexes: indexes?.map(duplicate) },
    };
    createVersion(lookup, to, { protection: process.protectionFor(undefined) }, () => body);
  });
}
