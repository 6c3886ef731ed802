import type { Dataset, Organisation } from '../catalog/dataset.js';
import type { JobContext } from '../job-context.js';
import { plainName } from '../names/names.js';
import type { Components } from './components.js';
import { CommandFailure } from './failures.js';
import type { Listing } from './listing.js';
import { type Item, nameText } from './syntax/parameters.js';

/** One run of IDCAMS. */
export interface Step {
  readonly job: JobContext;
  readonly listing: Listing;
  readonly components: Components;
}

/** Carries out a command that starts on `line`, and returns its condition code. */
export type Command = (step: Step, items: readonly Item[], line: number) => number;

export const CATALOG = 'CATALOG/CAT()';

/** Each type of entry: its keyword, its heading in LISTCAT and its letter in messages. */
const TYPES = {
  CLUSTER: { keyword: 'CLUSTER', heading: 'CLUSTER', letter: 'C' },
  AIX: { keyword: 'ALTERNATEINDEX', heading: 'AIX', letter: 'G' },
  PATH: { keyword: 'PATH', heading: 'PATH', letter: 'R' },
  GDG: { keyword: 'GENERATIONDATAGROUP', heading: 'GDG BASE', letter: 'B' },
  NONVSAM: { keyword: 'NONVSAM', heading: 'NONVSAM', letter: 'A' },
} as const;

const TYPE_OF: Readonly<Record<Organisation, keyof typeof TYPES>> = {
  ...{ PS: 'NONVSAM', PO: 'NONVSAM', PDSE: 'NONVSAM' },
  ...{ KSDS: 'CLUSTER', ESDS: 'CLUSTER', RRDS: 'CLUSTER' },
  ...{ AIX: 'AIX', PATH: 'PATH', GDG: 'GDG' },
};

export const TYPE_KEYWORDS = 'CLUSTER/CL ALTERNATEINDEX/AIX PATH GENERATIONDATAGROUP/GDG NONVSAM/NVSAM ALIAS';

export function typeOf({ org }: Dataset): (typeof TYPES)[keyof typeof TYPES] {
  return TYPES[TYPE_OF[org]];
}

export function entryName(item: Item): string {
  return plainName(nameText(item));
}

export function notFound(name: string, conditionCode = 12): CommandFailure {
  return new CommandFailure('IDC3012I', `ENTRY ${name} NOT FOUND`, conditionCode);
}

export function requireEntry({ job }: Step, name: string): Dataset {
  const dataset = job.catalog.find(name);
  if (!dataset) throw notFound(name);
  return dataset;
}

/** Refuses a name that an entry or component has. */
export function checkUnused({ job, components }: Step, name: string, conditionCode = 8): void {
  if (job.catalog.find(name) || components.find(name)) throw duplicateName(name, conditionCode);
}

export function duplicateName(name: string, conditionCode = 8): CommandFailure {
  return new CommandFailure('IDC3013I', `DUPLICATE DATA SET NAME ${name}`, conditionCode);
}
