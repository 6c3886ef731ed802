import { Holdings } from '../../base/resources.js';
import { type Lock, READS, WRITES } from '../../store/locks/claim.js';
import type { Catalog, Holder } from '../catalog/catalog.js';
import type { Dataset } from '../catalog/dataset.js';
import { invalid, vsamError } from '../errors.js';
import { type Mode, writes } from '../stdio/mode.js';
import { AlternateIndex } from './alternate-index.js';
import { Cluster } from './cluster.js';
import { createVsamContent, indexesOf, sphereOf } from './define.js';

/** An open cluster, and the index that orders its records if it was opened through a path. */
export interface OpenSphere {
  readonly cluster: Cluster;
  readonly index: AlternateIndex | undefined;
}

function claim(
  catalog: Catalog,
  base: Dataset,
  uses: number,
  denies: number,
  holder: Holder,
  owner?: Holder,
): Lock {
  const request = { resource: `vsam:${base.id}`, uses, denies, holder: holder.title };
  return catalog.store.locks.acquire(request, owner, (rival) =>
    vsamError('EBUSY', 'openFailed', 'sharing', `${base.name}: open in ${rival}`),
  );
}

/** Keeps everyone, even the holder's own handles, from having the cluster open. */
export function claimAlone(catalog: Catalog, dataset: Dataset, holder: Holder): Lock {
  return claim(catalog, sphereOf(catalog, dataset).base, READS | WRITES, READS | WRITES, holder);
}

/** Makes a cluster and its indexes as if never loaded. Needs `claimAlone` and a transaction. */
export function resetCluster(catalog: Catalog, base: Dataset): Dataset {
  for (const index of indexesOf(catalog, base))
    catalog.replaceContent(index, createVsamContent(catalog, index));
  return catalog.replaceContent(base, createVsamContent(catalog, base));
}

/** Fills an alternate index from its base, and returns how many records it points to. */
export function buildIndex(catalog: Catalog, dataset: Dataset, holder: Holder): number {
  return Holdings.during((holdings) => {
    const { base, index } = sphereOf(catalog, dataset);
    if (!index) throw invalid(`${dataset.name}: not an alternate index or its path`);
    // A writer that is already open would not know of the index.
    holdings.add(claim(catalog, base, READS, WRITES, holder));
    return catalog.store.transaction(() => {
      const { content } = new Cluster(catalog, catalog.require(base.name), holdings, false);
      const open = holdings.add(new AlternateIndex(catalog.store, index, content));
      open.build();
      catalog.entries.update(index, { attributes: { ...index.attributes, built: true } });
      return open.content.count;
    });
  });
}

/** Opens a cluster or path, with no claim on it. */
export function openSphere(
  catalog: Catalog,
  dataset: Dataset,
  writing: boolean,
  holdings: Holdings,
): OpenSphere {
  const { base, index } = sphereOf(catalog, dataset);
  const cluster = new Cluster(catalog, base, holdings, writing);
  return { cluster, index: index && holdings.add(new AlternateIndex(catalog.store, index, cluster.content)) };
}

/** Opens a cluster or path as fopen does, under its share options. */
export function openCluster(
  catalog: Catalog,
  dataset: Dataset,
  mode: Mode,
  holder: Holder,
  holdings: Holdings,
): OpenSphere {
  const { name, org } = dataset;
  const refuse = (feedback: 'empty' | 'notReusable', cause: string) =>
    vsamError('EINVAL', 'openFailed', feedback, `${name}: ${cause}`);
  if (org === 'AIX') throw invalid(`${name}: an alternate index is opened through a path; define one`);
  if (org === 'PATH' && mode.access === 'w')
    throw refuse('notReusable', 'a path cannot be opened with w; use ab or rb+');
  const { base } = sphereOf(catalog, dataset);
  if (org === 'PATH') holdings.add(catalog.enqueue(base.name, false, holder));
  const sharing = base.attributes.shareoptions?.[0] ?? 1;
  const writing = writes(mode);
  const denies = sharing === 1 || (sharing === 2 && writing) ? WRITES : 0;
  if (mode.access === 'w' && base.attributes.reuse) {
    Holdings.during((alone) => {
      alone.add(claimAlone(catalog, base, holder));
      catalog.store.transaction(() => resetCluster(catalog, catalog.require(name)));
    });
  }
  holdings.add(claim(catalog, base, writing ? READS | WRITES : READS, denies, holder, holder));
  // Read again, as another job may have reset it or built an index before the claim was granted.
  const sphere = openSphere(catalog, catalog.require(name), writing, holdings);
  const loaded = !sphere.cluster.content.untouched;
  if (sphere.index && !sphere.index.dataset.attributes.built)
    throw refuse('empty', 'its index is empty; run BLDINDEX first');
  if (!loaded && (!writing || sphere.index)) {
    throw refuse('empty', 'the cluster has never been loaded; open it by its own name with wb, ab or rb+');
  }
  if (loaded && mode.access === 'w') {
    throw refuse(
      'notReusable',
      'the cluster has been loaded and is not reusable; use ab or rb+ to add records',
    );
  }
  return sphere;
}
