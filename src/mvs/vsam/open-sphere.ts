import type { Resources } from '../../base/resources.js';
import type { Catalog } from '../catalog/catalog.js';
import { AlternateIndex } from './alternate-index.js';
import { Cluster } from './cluster.js';
import type { Sphere } from './sphere.js';

/** An open cluster, and the index that orders its records if it was opened through a path. */
export interface OpenSphere {
  readonly cluster: Cluster;
  readonly index: AlternateIndex | undefined;
}

/** Opens a cluster or path, with no claim on it. */
export function openSphere(
  catalog: Catalog,
  { base, index }: Sphere,
  writing: boolean,
  resources: Resources,
): OpenSphere {
  const cluster = new Cluster(catalog, base, resources, writing);
  return {
    cluster,
    index: index && resources.add(new AlternateIndex(catalog.store, index, cluster.content)),
  };
}
