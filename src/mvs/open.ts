import { codepageOf } from '../codec/codepage.js';
import { quote } from '../errors.js';
import { recordsOf } from '../store/key-cursor.js';
import type { Access, Channel } from '../stream/access.js';
import { BinaryStream } from '../stream/binary-stream.js';
import { DerivedFile } from '../stream/derived-file.js';
import { Handle } from '../stream/handle.js';
import { Holdings } from '../stream/holdings.js';
import type { OpenHandles } from '../stream/open-handles.js';
import type { JobContext } from './context.js';
import { type Dataset, dcbOf, isVsam } from './dataset.js';
import { type Dcb, MAX_BLKSIZE } from './dcb.js';
import { type Mode, parseMode, writes } from './mode.js';
import { fileName, upper } from './names.js';
import { MISUSES, mvsError, notCataloged } from './natives.js';
import { openSequential } from './open-sequential.js';
import { sequentialAccess } from './sequential-access.js';
import { allocateByName, shownName, type Target } from './target.js';
import { VsamAccess } from './vsam/access.js';
import { openCluster } from './vsam/open.js';

/** What was opened, and how. */
export interface Opening {
  readonly target: Target;
  readonly mode: Mode;
  readonly dataset: Dataset;
  readonly dcb: Dcb;
}

/** An open data set. */
export class DatasetHandle extends Handle {
  /** @internal */
  readonly opening: Opening;

  /** @internal */
  constructor(channel: Channel, access: Access, owner: OpenHandles, opening: Opening) {
    super(channel, access, owner);
    this.opening = opening;
  }
}

function channelOf(job: JobContext, { target, mode, dataset }: Opening): Channel {
  return {
    name: shownName(target),
    codepage: codepageOf(dataset.codepage),
    lossy: job.settings.lossy,
    readable: mode.access === 'r' || mode.update,
    writable: writes(mode),
    append: mode.access === 'a',
    takesTurns: !isVsam(dataset),
    noSeek: Boolean(mode.noseek),
    natives: MISUSES,
  };
}

function openVsam(job: JobContext, opening: Opening, holdings: Holdings): DatasetHandle {
  const { target, mode, dataset, dcb } = opening;
  if (mode.type !== 'record' && (writes(mode) || mode.type)) {
    const cause = `a cluster is written by record; open it with ${mode.access}b${mode.update ? '+' : ''},type=record`;
    throw mvsError('EINVAL', 'badMode', `${dataset.name}: ${cause}`);
  }
  const cluster = openCluster(target.catalog, dataset, mode, job, holdings);
  const channel = channelOf(job, opening);
  if (mode.type === 'record') {
    const access = new VsamAccess(channel, cluster, Boolean(mode.backward), holdings);
    return new DatasetHandle(channel, access, job.handles, opening);
  }
  const file = new DerivedFile(
    () => recordsOf(cluster.content),
    () => holdings.release(),
  );
  const access = sequentialAccess(channel, file, dcb, mode, { ...job.settings, extensible: false });
  return new DatasetHandle(channel, access, job.handles, opening);
}

/** A memory file is a run of bytes in text and binary mode alike, whatever DCB is stated. */
function openMemory(job: JobContext, target: Target, mode: Mode, holdings: Holdings): DatasetHandle {
  if (mode.type && mode.type !== 'memory') {
    throw mvsError('EINVAL', 'badMode', `${shownName(target)}: a memory file has no records or blocks`);
  }
  const existing = target.catalog.find(target.dsname);
  if (!existing && mode.access === 'r') throw notCataloged(shownName(target));
  const { access, update, binary } = mode;
  const plain = { access, update, binary, dcb: { recfm: 'U', blksize: MAX_BLKSIZE } };
  const { dataset, dcb, file } = openSequential({ target, mode: plain, holder: job, holdings }, existing);
  const opening = { target, mode, dataset, dcb };
  const channel = channelOf(job, opening);
  const records = { max: MAX_BLKSIZE, fixed: false, pad: 0, keepsEmpty: false, extensible: true };
  const stream = new BinaryStream(channel, file, { ...records, bytePositions: true, flushEndsRecord: true });
  return new DatasetHandle(channel, stream, job.handles, opening);
}

/** As C's `fopen`. */
export function openDataset(job: JobContext, name: string, modeText: string): DatasetHandle {
  const parsed = fileName(name, job.settings.prefix);
  const mode = parseMode(name, modeText);
  if (mode.asis && upper(name).replace('DD:', '') !== name.replace(/dd:/i, '')) {
    throw mvsError('EINVAL', 'badName', `${quote(name)}: with asis, a name must be in upper case already`);
  }
  if (mode.type === 'blocked' && mode.update) {
    throw mvsError('EINVAL', 'badMode', `${name}: type=blocked cannot be used with +`);
  }
  const inMemory = mode.type === 'memory';
  return Holdings.opening((holdings) => {
    const target = allocateByName(job, parsed, writes(mode), holdings, inMemory);
    if (target.memoryFile) return openMemory(job, target, mode, holdings);
    const existing = target.catalog.find(target.dsname);
    if (existing && isVsam(existing) && target.member === undefined) {
      return openVsam(job, { target, mode, dataset: existing, dcb: dcbOf(existing) }, holdings);
    }
    const { dataset, dcb, file } = openSequential({ target, mode, holder: job, holdings }, existing);
    const opening = { target, mode, dataset, dcb };
    const channel = channelOf(job, opening);
    const extensible = target.member === undefined || mode.access === 'w';
    const access = sequentialAccess(channel, file, dcb, mode, { ...job.settings, extensible });
    return new DatasetHandle(channel, access, job.handles, opening);
  });
}
