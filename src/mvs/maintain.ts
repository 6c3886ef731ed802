import { Holdings } from '../stream/holdings.js';
import type { JobContext } from './context.js';
import type { Dataset } from './dataset.js';
import type { FileName } from './names.js';
import { invalid, mvsError } from './natives.js';
import { DatasetHandle } from './open.js';
import type { Target } from './target.js';
import { allocateByName } from './target.js';

/** Other jobs are kept out by the enqueue; the job's own handles are not. */
function checkClosed(job: JobContext, { catalog }: Target, dataset: Dataset): void {
  for (const handle of job.handles) {
    const opening = handle instanceof DatasetHandle ? handle.opening : undefined;
    if (opening?.target.catalog !== catalog || opening.dataset.id !== dataset.id) continue;
    throw mvsError('EBUSY', 'stillOpen', `${dataset.name}: ${job.title} still has it open`);
  }
}

/** Runs `change` in a transaction, with the data set allocated to the job alone. */
export function changing<T>(
  job: JobContext,
  name: FileName,
  change: (target: Target, holdings: Holdings) => T,
): T {
  return Holdings.during((holdings) => {
    const target = allocateByName(job, name, true, holdings);
    holdings.add(target.catalog.enqueue(target.dsname, true, job));
    return target.catalog.store.transaction(() => change(target, holdings));
  });
}

/** Deletes a data set, member or alias. False if there is none. */
export function removeDataset(job: JobContext, name: FileName): boolean {
  return changing(job, name, (target) => {
    const { catalog, dsname, member } = target;
    const dataset = catalog.find(dsname);
    if (!dataset) return false;
    if (member !== undefined) return catalog.library(dataset).remove(member);
    checkClosed(job, target, dataset);
    catalog.delete(dataset);
    return true;
  });
}

/** Renames a data set, or a member within its library. */
export function renameDataset(job: JobContext, from: FileName, to: FileName): void {
  changing(job, from, (source, holdings) => {
    const { catalog } = source;
    const dataset = catalog.require(source.dsname);
    const target = allocateByName(job, to, true, holdings, source.memoryFile !== undefined);
    if (source.member === undefined && target.member === undefined && target.catalog === catalog) {
      checkClosed(job, source, dataset);
      return catalog.rename(dataset, target.dsname);
    }
    if (source.member === undefined || target.member === undefined || target.dsname !== source.dsname) {
      throw invalid(
        `${source.filename}: a data set is renamed to a data set, and a member within its library`,
      );
    }
    catalog.library(dataset).rename(source.member, target.member);
  });
}

export function addAlias(job: JobContext, name: FileName, alias: string): void {
  changing(job, name, ({ catalog, dsname, member }) => {
    if (member === undefined) throw invalid(`${dsname}: name the member that the alias is for`);
    catalog.library(catalog.require(dsname)).addAlias(member, alias);
  });
}
