import type { CatalogRow } from '../store/entries.js';
import type { SizedMemberEntry } from '../store/member-entries.js';
import type { Catalog } from './catalog.js';
import type { Dataset, DatasetAttributes, Organisation } from './dataset.js';
import { withMember } from './names.js';

/** A data set or member, as `list` and `stat` give it. */
export interface DatasetListing extends CatalogRow, DatasetAttributes {
  readonly system: 'MVS';
  readonly org: Organisation;
  /** Of a member or alias: its own name, and the member that an alias was made for. */
  readonly member?: string;
  readonly aliasOf?: string;
}

export function datasetListing(catalog: Catalog, dataset: Dataset): DatasetListing {
  return { ...catalog.entries.catalogRow(dataset), system: 'MVS', org: dataset.org, ...dataset.attributes };
}

export function memberListing(library: DatasetListing, entry: SizedMemberEntry): DatasetListing {
  const { name: member, records, bytes, aliasOf } = entry;
  const alias = aliasOf === null ? {} : { aliasOf };
  return { ...library, name: withMember(library.name, member), records, bytes, member, ...alias };
}
