import { Resources } from '../../../base/resources.js';
import { DerivedFile } from '../../../stream/files/derived-file.js';
import { type Dataset, dcbOf, isRecordless } from '../../catalog/dataset.js';
import { hasNoRecords, invalid, vsamError } from '../../errors.js';
import { VsamAccess } from '../../vsam/access.js';
import { baseRecords } from '../../vsam/browse.js';
import { resetCluster } from '../../vsam/define.js';
import { type OpenSphere, openSphere } from '../../vsam/open-sphere.js';
import { checkUninhibited, claimAlone, claimShared } from '../../vsam/sharing.js';
import { reread, type Sphere, sphereOf } from '../../vsam/sphere.js';
import { DatasetHandle, type Opening } from '../handle.js';
import { type Mode, writes } from '../mode.js';
import { sequentialAccess } from '../sequential-access.js';
import { checkPassword } from './password.js';
import { badMode, channelOf, type OpenRequest } from './request.js';

/** Opens a cluster or path: finds its sphere, locks that under its share options, and opens it. */
export function openCluster(request: OpenRequest, dataset: Dataset): DatasetHandle {
  const { target, mode, resources } = request;
  const { catalog } = target;
  const sphere = sphereOf(catalog, dataset);
  checkRequest(request, dataset, sphere);
  lock(request, dataset, sphere);
  const open = openSphere(catalog, reread(catalog, sphere), writes(mode), resources);
  checkLoaded(dataset, mode, open);
  return handleOf(request, { target, mode, dataset, dcb: dcbOf(dataset), sphere }, open);
}

function openFailure({ name }: Dataset, feedback: 'empty' | 'notReusable', cause: string): Error {
  return vsamError('EINVAL', 'openFailed', feedback, `${name}: ${cause}`);
}

function checkRequest({ target, mode }: OpenRequest, dataset: Dataset, { base, index }: Sphere): void {
  const { name, org } = dataset;
  if (isRecordless(dataset)) throw hasNoRecords(dataset);
  if (mode.type !== 'record' && (writes(mode) || mode.type)) {
    const cure = `open it with ${mode.access}b${mode.update ? '+' : ''},type=record`;
    throw badMode(name, `a cluster is written by record; ${cure}`);
  }
  checkPassword(base, target, mode);
  if (writes(mode)) for (const entry of index ? [base, index] : [base]) checkUninhibited(entry);
  if (org === 'AIX') throw invalid(`${name}: an alternate index is opened through a path; define one`);
  if (org === 'PATH' && mode.access === 'w')
    throw openFailure(dataset, 'notReusable', 'a path cannot be opened with w; use ab or rb+');
}

/** A reusable cluster that is opened with `w` is first emptied, for which nobody else may have it open. */
function lock({ job, target, mode, resources }: OpenRequest, dataset: Dataset, { base }: Sphere): void {
  const { catalog } = target;
  if (dataset.org === 'PATH') resources.add(catalog.enqueue(base.name, false, job));
  if (mode.access === 'w' && base.attributes.reuse) {
    Resources.during((alone) => {
      alone.add(claimAlone(catalog, base, job));
      catalog.store.transaction(() => resetCluster(catalog, catalog.require(base.name)));
    });
  }
  resources.add(claimShared(catalog, base, writes(mode), job));
}

function checkLoaded(dataset: Dataset, mode: Mode, { cluster, index }: OpenSphere): void {
  const loaded = !cluster.content.untouched;
  if (index && !index.dataset.attributes.built)
    throw openFailure(dataset, 'empty', 'its index is empty; run BLDINDEX first');
  if (!loaded && (!writes(mode) || index)) {
    const cause = 'the cluster has never been loaded; open it by its own name with wb, ab or rb+';
    throw openFailure(dataset, 'empty', cause);
  }
  if (loaded && mode.access === 'w') {
    const cause = 'the cluster has been loaded and is not reusable; use ab or rb+ to add records';
    throw openFailure(dataset, 'notReusable', cause);
  }
}

/** Without `type=record`, the records read as those of a sequential data set. */
function handleOf({ job, mode, resources }: OpenRequest, opening: Opening, open: OpenSphere): DatasetHandle {
  const channel = channelOf(job, opening);
  const asFile = () =>
    new DerivedFile(
      () => baseRecords(open),
      () => resources.release(),
    );
  const access =
    mode.type === 'record'
      ? new VsamAccess(channel, open, Boolean(mode.backward), resources)
      : sequentialAccess(channel, asFile(), opening.dcb, mode, { ...job.settings, extensible: false });
  return new DatasetHandle(channel, access, job.handles, opening);
}
