import type { Catalog } from '../catalog/catalog.js';
import { withMember } from '../names/names.js';
import type { Allocation } from './dd-table.js';

/** A catalog, and an absolute name in it. */
export interface Place {
  readonly catalog: Catalog;
  readonly dsname: string;
}

/** Where a file name leads, once it has been allocated. */
export interface Target extends Place {
  readonly member: string | undefined;
  /** What `getname` gives. */
  readonly filename: string;
  readonly device: Allocation['device'] | 'MEMORY';
  readonly temporary: boolean;
  /** The name in messages, where it is not the catalog's. */
  readonly alias?: string;
  /** The relative generation that it was opened as. */
  readonly relative?: string;
  /** The DD it was opened through. */
  readonly dd?: Allocation;
  /** What follows it in a concatenation. */
  readonly following?: readonly Target[];
}

/** The name that messages and `get_dcb` give. */
export function shownName({ alias, dsname, member }: Target): string {
  return alias ?? withMember(dsname, member);
}
