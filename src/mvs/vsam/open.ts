import { READS, WRITES } from '../../store/locks.js';
import type { Holdings } from '../../stream/holdings.js';
import type { Catalog, Holder } from '../catalog.js';
import type { Dataset } from '../dataset.js';
import { type Mode, writes } from '../mode.js';
import { vsamError } from '../natives.js';
import { Cluster } from './cluster.js';

/** Opens a cluster under its sharing rule: many readers, or one job that writes. */
export function openCluster(
  catalog: Catalog,
  dataset: Dataset,
  mode: Mode,
  holder: Holder,
  holdings: Holdings,
): Cluster {
  const { id, name } = dataset;
  const uses = writes(mode) ? READS | WRITES : READS;
  const claim = { resource: `vsam:${id}`, uses, denies: WRITES, holder: holder.title };
  const refuse = (rival: string) =>
    vsamError('EBUSY', 'openFailed', 'sharing', `${name}: in use by ${rival}`);
  holdings.add(catalog.store.locks.acquire(claim, holder, refuse));
  const cluster = holdings.add(new Cluster(catalog, dataset));
  if (!writes(mode) && cluster.neverLoaded) {
    const cause = 'the cluster has never been loaded, so it cannot be opened for input only; use rb+';
    throw vsamError('EINVAL', 'openFailed', 'empty', `${name}: ${cause}`);
  }
  if (mode.access === 'w' && !cluster.neverLoaded) {
    const cause = 'the cluster has been loaded and is not reusable; use ab or rb+ to add records';
    throw vsamError('EINVAL', 'openFailed', 'notReusable', `${name}: ${cause}`);
  }
  return cluster;
}
