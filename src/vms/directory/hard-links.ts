// The names of a file that has several. Each is an entry, and they share their contents.
import type { Entries } from '../../store/catalog/entries.js';
import type { EntryAttributes, VmsEntry } from './entry.js';

export interface LinkedAttributes extends EntryAttributes {
  /** The ids of the entries that have named this file, the first one first. Some may have been deleted. */
  readonly links?: readonly number[];
}

export function linksOf({ attributes }: VmsEntry): LinkedAttributes['links'] {
  return (attributes as LinkedAttributes).links;
}

/** What identifies a file, under any of its names. */
export function fileIdOf(entry: VmsEntry): number {
  return linksOf(entry)?.[0] ?? entry.id;
}

/** Each name that the file still has. */
export function namesOf(entries: Entries<VmsEntry>, entry: VmsEntry): VmsEntry[] {
  return linksOf(entry)?.flatMap((id) => entries.byId(id) ?? []) ?? [entry];
}
