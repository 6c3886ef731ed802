// The names of a file that has several. Each is an entry, and they share their contents.
import type { Entries } from '../../store/catalog/entries.js';
import type { VmsEntry } from './entry.js';

/** What identifies a file, under any of its names. */
export function fileIdOf(entry: VmsEntry): number {
  return entry.attributes.links?.[0] ?? entry.id;
}

/** Each name that the file still has. */
export function namesOf(entries: Entries<VmsEntry>, entry: VmsEntry): VmsEntry[] {
  return entry.attributes.links?.flatMap((id) => entries.byId(id) ?? []) ?? [entry];
}
