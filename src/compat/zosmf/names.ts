import { createHash } from 'node:crypto';
import type { Dataset } from '../../mvs/catalog/dataset.js';
import { notCataloged } from '../../mvs/errors.js';
import { qualifiedName, upper } from '../../mvs/names/names.js';
import type { MvsSystem } from '../../mvs/system.js';
import { storedContent } from '../../store/blocks/rows.js';

/** Reads `[-(VOLSER)/]DSN[(MEMBER)]`, and gives a name that can only be a data set's. */
export function datasetName(mvs: MvsSystem, text: string, volser?: string): string {
  const [, serial = volser, name = text] = /^-\(([^)]*)\)\/(.*)$/s.exec(text) ?? [];
  const { dsname } = qualifiedName(name);
  const found = serial ? mvs.catalog.find(dsname) : undefined;
  if (found && found.volser !== upper(serial ?? '')) throw notCataloged(`${dsname} on ${serial}`);
  return upper(name.trim()).replace(/^\/\/|'/g, '');
}

/** A tag that changes whenever the records do. It is made from the content's identity, so it costs no read. */
export function entityTag({ catalog }: MvsSystem, dataset: Dataset, member: string | undefined): string {
  catalog.store.commit();
  const id = member === undefined ? dataset.content : catalog.library(dataset).find(member)?.content;
  const state = [dataset.created, id, id && storedContent(catalog.store.connection, id)];
  return createHash('sha256').update(JSON.stringify(state)).digest('hex').slice(0, 32).toUpperCase();
}

export function matchesTag(header: string, tag: string): boolean {
  return header.split(',').some((each) => ['*', tag].includes(each.trim().replace(/^(W\/)?"|"$/g, '')));
}
