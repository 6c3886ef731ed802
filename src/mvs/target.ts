import type { Holdings } from '../stream/holdings.js';
import type { Catalog } from './catalog.js';
import type { JobContext } from './context.js';
import { isVsam } from './dataset.js';
import { type FileName, isTemporary, withMember } from './names.js';
import { mvsError } from './natives.js';

/** Where a file name leads, once it has been allocated. */
export interface Target {
  readonly catalog: Catalog;
  readonly dsname: string;
  readonly member: string | undefined;
  /** What `getname` gives. */
  readonly filename: string;
  readonly temporary: boolean;
  /** Of a `type=memory` file: the name that the job knows it by. */
  readonly memoryFile?: string;
}

/** The name that messages and `get_dcb` give. */
export function shownName({ memoryFile, dsname, member }: Target): string {
  return memoryFile ?? withMember(dsname, member);
}

/** Allocates what `name` names until `holdings` are released, as fopen does. A memory file hides a data set. */
export function allocateByName(
  job: JobContext,
  name: FileName,
  writing: boolean,
  holdings: Holdings,
  inMemory = false,
): Target {
  if ('ddname' in name)
    throw mvsError('ENOENT', 'notFound', `dd:${name.ddname}: the ddname is not allocated`);
  const { dsname, member } = name;
  const filename = `'${withMember(dsname, member)}'`;
  const memoryFile = withMember(dsname, member);
  const stored = job.memoryName(memoryFile, inMemory);
  if (stored !== undefined) {
    return {
      catalog: job.scratch(),
      dsname: stored,
      member: undefined,
      filename,
      temporary: false,
      memoryFile,
    };
  }
  if (isTemporary(dsname)) {
    const scratch = job.scratch();
    const unique = job.temporaryName(dsname);
    holdings.defer(() => {
      const dataset = scratch.find(unique);
      if (dataset) scratch.store.transaction(() => scratch.delete(dataset));
    });
    return { catalog: scratch, dsname: unique, member, filename, temporary: true };
  }
  const { catalog } = job;
  if (writing) catalog.store.connection.checkWritable();
  const existing = writing ? catalog.find(dsname) : undefined;
  // A cluster's share options decide who else may open it.
  holdings.add(catalog.enqueue(dsname, writing && !(existing && isVsam(existing)), job));
  return { catalog, dsname, member, filename, temporary: false };
}
