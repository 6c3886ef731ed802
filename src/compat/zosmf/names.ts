import { notCataloged } from '../../mvs/errors.js';
import { qualifiedName, upper, volumeSerial } from '../../mvs/names/names.js';
import { inUsLetters } from '../../mvs/names/national.js';
import type { MvsSystem } from '../../mvs/system.js';

const ON_VOLUME = /^-\(([^)]*)\)\/(.*)$/s;

/** The volume serial in `-(VOLSER)/DSN`. */
export function serialIn(text: string): string | undefined {
  const serial = ON_VOLUME.exec(text)?.[1];
  return serial ? volumeSerial(serial) : undefined;
}

/** Reads `[-(VOLSER)/]DSN[(MEMBER)]`, and gives a name that can only be a data set's. */
export function datasetName(mvs: MvsSystem, text: string, volser?: string): string {
  const spelt = inUsLetters(text, mvs.catalog.store);
  const [, serial = volser, name = spelt] = ON_VOLUME.exec(spelt) ?? [];
  qualifiedName(name);
  const found = serial ? mvs.catalog.find(mvs.resolve(name, true).dsname) : undefined;
  if (found && found.volser !== upper(serial ?? '')) throw notCataloged(`${found.name} on ${serial}`);
  return upper(name.trim()).replace(/^\/\/|'/g, '');
}

/** Whether `name` is as `GROUP(+1)`, the one kind of data set that a write or a copy creates. */
export function isNewGeneration(name: string): boolean {
  return (qualifiedName(name).generation ?? 0) > 0;
}
