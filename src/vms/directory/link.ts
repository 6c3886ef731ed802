import { vmsError } from '../conditions.js';
import { shown } from '../names/file-spec.js';
import { ownerOf } from '../protection.js';
import { createVersion, isDirectory, vacancy } from './creation.js';
import { fileIdOf, namesOf } from './hard-links.js';
import type { Lookup } from './lookup.js';

/** Gives the version `from` one more name on its device. Needs a transaction. */
export function createHardLink(lookup: Lookup, from: string, to: string): void {
  const { entries } = lookup;
  if (lookup.naming.mode === 'traditional')
    throw vmsError('RMS$_IOP', shown(to), 'the traditional mode has no hard links');
  const { entry, directory } = lookup.require(from);
  if (entry.org === 'DIR') throw isDirectory(entry.name);
  const { device } = vacancy(lookup, to);
  if (device !== directory.device)
    throw vmsError('RMS$_DEV', entry.name, `a link to it cannot be on the device ${device}; copy it`, {
      code: 'EINVAL',
    });
  const names = namesOf(entries, entry);
  const profile = { owner: ownerOf(entry), protection: entry.attributes.protection };
  names.push(createVersion(lookup, to, profile, () => entry).entry);
  const links = [...new Set([fileIdOf(entry), ...names.map(({ id }) => id)])];
  for (const name of names) {
    const attributes = { ...name.attributes, links };
    entries.update(name, { attributes, created: entry.created, modified: entry.modified });
  }
}
