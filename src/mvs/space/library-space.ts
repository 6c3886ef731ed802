// The space and directory of a library that has a space request. Counting every member at every
// change would be quadratic, so `usage` keeps bounds, and members are counted only when one is reached.

import { storedContent } from '../../store/blocks/rows.js';
import type { Store } from '../../store/store.js';
import type { Dataset, Space, Usage } from '../catalog/dataset.js';
import { mvsError } from '../errors.js';
import { directoryBlocks } from '../library/directory-blocks.js';
import { cellsAfter, pagesOf, pdseCapacity, pdsePagesInUse } from './space.js';

/** The usage once a new member's `content` has taken its space. A PDS never gives any back by itself. */
export function afterMember(store: Store, library: Dataset, space: Space, content: number): Usage {
  const { usage } = library.attributes;
  if (library.org === 'PO') return { ...usage, cells: cellsAfter(store, library, [content], usage?.cells) };
  const pages = (usage?.pages ?? 0) + pagesOf(storedContent(store.connection, content)?.bytes ?? 0);
  return { pages: pages > pdseCapacity(space) ? pdsePagesInUse(store, library) : pages };
}

export function afterCompress(store: Store, library: Dataset): Usage {
  const contents = new Set(store.members.list(library.id).map(({ content }) => content));
  return { ...library.attributes.usage, cells: cellsAfter(store, library, contents) };
}

/** The usage once an entry has been added to a PDS's directory, or has grown. That takes one more block at most. */
export function afterEntry(store: Store, library: Dataset, { directory }: Space): Usage {
  const { usage = {} } = library.attributes;
  if (library.org !== 'PO' || !directory) return usage;
  const spareBlocks = usage.spareBlocks
    ? usage.spareBlocks - 1
    : directory - directoryBlocks(store.members.list(library.id), () => 0).length;
  if (spareBlocks >= 0) return { ...usage, spareBlocks };
  const message = `${library.name}: abend B14-0C: the directory is full; it needs more than ${directory} blocks`;
  throw mvsError('ENOSPC', 'abend', message, { abend: 'B14', reason: 0x0c });
}
