import type { DatasetSpec } from '../../mvs/catalog/create.js';
import type { Dataset } from '../../mvs/catalog/dataset.js';

/** What a host file or folder brings to a data set. */
export interface Delivery {
  /** The attributes that were given, with those that the source supplies, for a data set that is new. */
  spec(): DatasetSpec;
  /** Stores the records. Call inside a transaction. */
  load(dataset: Dataset, member: string | undefined): void;
}
