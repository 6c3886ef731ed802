import type { Holdings } from '../../base/resources.js';
import { type Dataset, isVsam } from '../catalog/dataset.js';
import { generationsOf, groupOf, rollIn } from '../catalog/generations.js';
import { mvsError } from '../errors.js';
import type { JobContext, Place } from '../job-context.js';
import { type DatasetName, type FileName, isTemporary, withMember } from '../names/names.js';
import type { Allocation } from './dd-table.js';

/** Where a file name leads, once it has been allocated. */
export interface Target extends Place {
  readonly member: string | undefined;
  /** What `getname` gives. */
  readonly filename: string;
  readonly device: Allocation['device'] | 'MEMORY';
  readonly temporary: boolean;
  /** The name in messages, where it is not the catalog's. */
  readonly alias?: string;
  /** The DD it was opened through. */
  readonly dd?: Allocation;
  /** What follows it in a concatenation. */
  readonly following?: readonly Target[];
}

/** The name that messages and `get_dcb` give. */
export function shownName({ alias, dsname, member }: Target): string {
  return alias ?? withMember(dsname, member);
}

export interface Use {
  readonly writing?: boolean;
  /** The data set may be one that does not exist yet. */
  readonly creating?: boolean;
  /** `type=memory` */
  readonly inMemory?: boolean;
}

/** Holds a group's generations, and gives their names in reading order. */
export function generationNames(job: JobContext, group: Dataset, holdings: Holdings): string[] {
  const names = generationsOf(job.catalog, group).map(({ name }) => name);
  for (const name of names) holdings.add(job.catalog.enqueue(name, false, job));
  return group.attributes.fifo ? names.reverse() : names;
}

function concatenation(parts: readonly Target[], name: string): Target {
  const [first, ...following] = parts;
  if (!first) throw mvsError('ENOENT', 'notFound', `${name}: the generation group is empty`);
  return following.length > 0 ? { ...first, following } : first;
}

function throughDd(job: JobContext, ddname: string, member: string | undefined, holdings: Holdings): Target {
  const filename = `dd:${withMember(ddname, member)}`;
  if (!job.allocations.find(ddname)) {
    throw mvsError('ENOENT', 'notFound', `${filename}: the ddname is not allocated`, { errcode: 0x438 });
  }
  const allocations = job.allocations.require(ddname);
  const parts = allocations.flatMap((dd) => {
    if (member !== undefined && dd.member !== undefined) {
      throw mvsError('EINVAL', 'badName', `${filename}: the DD already names member ${dd.member}`);
    }
    const { catalog, device, temporary, generations = [dd.dsname] } = dd;
    return generations.map((dsname) => ({
      catalog,
      dsname,
      member: member ?? dd.member,
      filename,
      device,
      temporary,
      dd,
    }));
  });
  for (const dd of allocations) dd.users++;
  holdings.defer(() => {
    for (const dd of allocations) dd.users--;
  });
  return concatenation(parts, filename);
}

/** Each open of `&&NAME` by name makes a data set of its own, which goes at close. */
function temporary(job: JobContext, { dsname }: DatasetName, holdings: Holdings): Place {
  const catalog = job.scratch();
  const unique = job.temporaryName(dsname);
  holdings.defer(() => {
    const dataset = catalog.find(unique);
    if (dataset) catalog.store.transaction(() => catalog.delete(dataset));
  });
  return { catalog, dsname: unique };
}

function permanent(
  job: JobContext,
  name: DatasetName,
  { writing = false, creating = false }: Use,
  holdings: Holdings,
): Place {
  const { catalog } = job;
  if (writing) catalog.store.connection.checkWritable();
  // A cluster's share options decide who else may open it.
  const exclusive = ({ dsname }: Place) => writing && !isVsam(catalog.find(dsname) ?? { org: 'PS' });
  const place = job.enqueue(name, { creating, exclusive }, holdings);
  if (creating && groupOf(catalog, place.dsname) && !catalog.find(place.dsname)) {
    holdings.defer(() => {
      const generation = catalog.find(place.dsname);
      if (generation) catalog.store.transaction(() => rollIn(catalog, generation, job));
    });
  }
  return place;
}

/** Allocates what `name` names until `holdings` are released, as fopen does. A memory file hides a data set. */
export function allocateByName(job: JobContext, name: FileName, use: Use, holdings: Holdings): Target {
  if ('ddname' in name) return throughDd(job, name.ddname, name.member, holdings);
  const { member } = name;
  const alias = withMember(name.dsname, member);
  const stored = name.generation === undefined ? job.memoryName(alias, Boolean(use.inMemory)) : undefined;
  const common = { member, filename: `'${alias}'`, device: 'DISK', temporary: false } as const;
  if (stored !== undefined) {
    return { ...common, catalog: job.scratch(), dsname: stored, member: undefined, device: 'MEMORY', alias };
  }
  if (isTemporary(name.dsname)) return { ...common, ...temporary(job, name, holdings), temporary: true };
  const place = permanent(job, name, use, holdings);
  const target = { ...common, ...place, filename: `'${withMember(place.dsname, member)}'` };
  const group = use.writing ? undefined : place.catalog.find(place.dsname);
  if (group?.org !== 'GDG') return target;
  return concatenation(
    generationNames(job, group, holdings).map((dsname) => ({ ...target, dsname })),
    group.name,
  );
}
