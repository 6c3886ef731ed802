import { quote } from '../../../base/errors.js';
import { Holdings } from '../../../base/resources.js';
import { codepageOf } from '../../../codec/codepage.js';
import type { Channel } from '../../../stream/access/access.js';
import { BinaryStream } from '../../../stream/access/binary-stream.js';
import { DerivedFile } from '../../../stream/files/derived-file.js';
import { allocateByName, shownName, type Target } from '../../allocation/by-name.js';
import { PATH_OAPPEND } from '../../allocation/constants.js';
import { free } from '../../allocation/dynfree.js';
import { type Dataset, dcbOf, isVsam } from '../../catalog/dataset.js';
import { maxRecordLength } from '../../catalog/dcb.js';
import { MISUSES, mvsError } from '../../errors.js';
import type { JobContext } from '../../job-context.js';
import { fileName, upper } from '../../names/names.js';
import { VsamAccess } from '../../vsam/access.js';
import { baseRecords } from '../../vsam/browse.js';
import { sphereOf } from '../../vsam/define.js';
import { openCluster } from '../../vsam/open.js';
import { DatasetHandle, type Opening } from '../handle.js';
import { type Mode, parseMode, writes } from '../mode.js';
import { sequentialAccess } from '../sequential-access.js';
import { libraryWithMember, openConcatenation } from './concatenation.js';
import { openDummy, openMemoryFile, openUnixFile } from './devices.js';
import { checkPassword } from './password.js';
import { type OpenedRecords, type OpenRequest, openSequential } from './sequential.js';

function badMode(name: string, cause: string): Error {
  return mvsError('EINVAL', 'badMode', `${name}: ${cause}`);
}

function channelOf(job: JobContext, { target, mode, dataset, dcb }: Opening): Channel {
  return {
    name: shownName(target),
    codepage: codepageOf(dataset.codepage),
    lossy: job.settings.lossy,
    readable: mode.access === 'r' || mode.update,
    writable: writes(mode),
    append: mode.access === 'a',
    takesTurns: !isVsam(dataset),
    recordBytes: mode.binary ? maxRecordLength(dcb) : undefined,
    noSeek: Boolean(mode.noseek),
    natives: MISUSES,
  };
}

function openVsam(job: JobContext, { target, mode, holdings }: OpenRequest, dataset: Dataset): DatasetHandle {
  if (mode.type !== 'record' && (writes(mode) || mode.type)) {
    throw badMode(
      dataset.name,
      `a cluster is written by record; open it with ${mode.access}b${mode.update ? '+' : ''},type=record`,
    );
  }
  const opening = { target, mode, dataset, dcb: dcbOf(dataset), sphere: sphereOf(target.catalog, dataset) };
  checkPassword(opening.sphere.base, target, mode);
  const sphere = openCluster(target.catalog, dataset, mode, job, holdings);
  const channel = channelOf(job, opening);
  if (mode.type === 'record') {
    return new DatasetHandle(
      channel,
      new VsamAccess(channel, sphere, Boolean(mode.backward), holdings),
      job.handles,
      opening,
    );
  }
  const file = new DerivedFile(
    () => baseRecords(sphere),
    () => holdings.release(),
  );
  const access = sequentialAccess(channel, file, opening.dcb, mode, { ...job.settings, extensible: false });
  return new DatasetHandle(channel, access, job.handles, opening);
}

function openBytes(job: JobContext, request: OpenRequest): DatasetHandle {
  const { target, mode } = request;
  if (mode.type && mode.type !== 'memory')
    throw badMode(shownName(target), 'this file has no records or blocks');
  const { dataset, dcb, file } = target.device === 'HFS' ? openUnixFile(request) : openMemoryFile(request);
  const opening = { target, mode, dataset, dcb };
  const channel = channelOf(job, opening);
  const records = { max: dcb.blksize, fixed: false, pad: 0, keepsEmpty: false, extensible: true };
  const stream = new BinaryStream(channel, file, { ...records, bytePositions: true, flushEndsRecord: true });
  return new DatasetHandle(channel, stream, job.handles, opening);
}

function openTarget(job: JobContext, request: OpenRequest): DatasetHandle {
  const { target, mode } = request;
  if (target.device === 'HFS' || target.device === 'MEMORY') return openBytes(job, request);
  let opened: OpenedRecords;
  if (target.device === 'DUMMY') opened = openDummy(request);
  else if (target.following) opened = openConcatenation(request);
  else {
    const existing = target.catalog.find(target.dsname);
    if (existing) checkPassword(existing, target, mode);
    if (existing?.org === 'GDG')
      throw badMode(existing.name, `a group is read by its base name; write ${existing.name}(+1)`);
    if (existing && isVsam(existing) && target.member === undefined) return openVsam(job, request, existing);
    opened = openSequential(request, existing);
  }
  const { dataset, dcb, file } = opened;
  const opening = { target, mode, dataset, dcb };
  const channel = channelOf(job, opening);
  const extensible = !target.following && (target.member === undefined || mode.access === 'w');
  const access = sequentialAccess(channel, file, dcb, mode, { ...job.settings, extensible });
  return new DatasetHandle(channel, access, job.handles, opening);
}

/** `w` appends on a DD with DISP=MOD or OAPPEND. */
function modeThrough({ dd, member, catalog, dsname }: Target, mode: Mode): Mode {
  if (mode.access !== 'w' || !dd) return mode;
  if (dd.device === 'HFS') return (dd.pathopts ?? 0) & PATH_OAPPEND ? { ...mode, access: 'a' } : mode;
  if (dd.status !== 'MOD' || member !== undefined) return mode;
  return catalog.find(dsname)?.org === 'PS' ? { ...mode, access: 'a' } : mode;
}

export interface OpenOptions {
  /** It only looks, so its close does not free a DD that has FREE=CLOSE. */
  readonly probe?: boolean;
  /** As a utility writes, outside the C library: an empty record is stored. */
  readonly keepEmpty?: boolean;
}

/** As C's `fopen`. */
export function openDataset(
  job: JobContext,
  name: string,
  modeText: string,
  { probe, keepEmpty }: OpenOptions = {},
): DatasetHandle {
  const parsed = fileName(name, job.settings.prefix);
  const mode = { ...parseMode(name, modeText), keepEmpty };
  if (mode.asis && upper(name).replace('DD:', '') !== name.replace(/dd:/i, '')) {
    throw mvsError('EINVAL', 'badName', `${quote(name)}: with asis, a name must be in upper case already`);
  }
  if (mode.type === 'blocked' && mode.update) throw badMode(name, 'type=blocked cannot be used with +');
  if (mode.type === 'memory' && 'ddname' in parsed) throw badMode(name, 'a memory file is opened by name');
  return Holdings.opening((holdings) => {
    let handle: DatasetHandle | undefined;
    holdings.defer(() => {
      const dd = handle && 'ddname' in parsed ? job.allocations.find(parsed.ddname)?.[0] : undefined;
      if (dd?.freeAtClose && dd.users === 0 && !probe && !job.ending) free(job, dd.ddname);
    });
    const use = { writing: writes(mode), creating: mode.access !== 'r', inMemory: mode.type === 'memory' };
    const whole = allocateByName(job, parsed, use, holdings);
    if (mode.access !== 'r' && (whole.following || whole.dd?.generations)) {
      throw badMode(name, 'a concatenation or generation group opens only for reading or update');
    }
    const target = libraryWithMember(whole);
    for (const part of [target, ...(target.following ?? [])])
      job.handles.faults.trip(shownName(part), 'open');
    handle = openTarget(job, { target, mode: modeThrough(target, mode), holder: job, holdings });
    return handle;
  });
}
