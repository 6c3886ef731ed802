import { quote } from '../../base/errors.js';
import { Resources } from '../../base/resources.js';
import { matchesWildcard } from '../../codec/wildcard.js';
import { drain, recordToLine } from '../../stream/whole-file.js';
import { allocateByName } from '../allocation/by-name.js';
import { allocationError, invalid, mvsError, needsMember } from '../errors.js';
import type { JobContext } from '../job-context.js';
import { decodeStatistics, type Statistics } from '../library/statistics.js';
import { type FileName, upper, volumeSerial } from '../names/names.js';
import { NamePattern } from '../names/patterns.js';
import { openSource } from '../whole-file.js';
import { libraryWithMember } from './open/concatenation.js';

/** A library's names: members (0), aliases (1) or both (2). Of a concatenation, the first library's. */
export function memberNames(job: JobContext, name: FileName, flag: number): string[] {
  if (!Number.isInteger(flag)) throw invalid('pds_mem: the alias flag must be an integer');
  return Resources.during((resources) => {
    const { catalog, dsname } = allocateByName(job, name, {}, resources);
    const entries = catalog.library(catalog.require(dsname)).list();
    const wanted = entries.filter(({ aliasOf }) => flag === 2 || (aliasOf !== null) === (flag === 1));
    return wanted.map((entry) => entry.name);
  });
}

export function memberStatistics(job: JobContext, name: FileName): Statistics | undefined {
  return Resources.during((resources) => {
    const { catalog, dsname, member } = libraryWithMember(allocateByName(job, name, {}, resources));
    const library = catalog.library(catalog.require(dsname));
    if (member === undefined) throw needsMember(dsname);
    return decodeStatistics(library.require(member).userData);
  });
}

export function datasetsAtLevel(job: JobContext, level: string): string[] {
  const pattern = new NamePattern(level, true);
  if (!/[^*%.\s]/.test(level)) {
    throw mvsError(
      'EINVAL',
      'badName',
      `${quote(level)}: a level needs one qualifier that is at least partly literal`,
    );
  }
  return job.catalog.list(pattern).map(({ name }) => name);
}

/** Groups, paths and aliases are in the catalog alone, and on no volume. */
export function datasetsOnVolume(job: JobContext, serial: string): string[] {
  volumeSerial(typeof serial === 'string' ? serial.replace(/[*%]/g, 'X') : serial);
  const pattern = upper(serial.trim());
  const found = job.catalog
    .list()
    .filter(({ org, volser }) => !['GDG', 'PATH', 'ALIAS'].includes(org) && matchesWildcard(pattern, volser));
  return found.map(({ name }) => name);
}

export function sysoutText(job: JobContext, ddname: string): string {
  const dataset = job.spooled(ddname);
  if (!dataset) throw allocationError('ENOENT', 'ddnameNotFound', `dd:${ddname}: the job has no such SYSOUT`);
  const source = openSource(job.scratch(), dataset, undefined);
  return Array.from(drain(source), (record) => `${recordToLine(record, source.shape, true)}\n`).join('');
}
