import { Resources } from '../../base/resources.js';
import type { Holder } from '../../store/locks/claim.js';
import type { Catalog } from '../catalog/catalog.js';
import type { Dataset } from '../catalog/dataset.js';
import { invalid } from '../errors.js';
import { AlternateIndex } from './alternate-index.js';
import { Cluster } from './cluster.js';
import { claimUnchanging } from './sharing.js';
import { sphereOf } from './sphere.js';

/** Fills an alternate index from its base, and returns how many records it points to. */
export function buildIndex(catalog: Catalog, dataset: Dataset, holder: Holder): number {
  return Resources.during((resources) => {
    const { base, index } = sphereOf(catalog, dataset);
    if (!index) throw invalid(`${dataset.name}: not an alternate index or its path`);
    // A writer that is already open would not know of the index.
    resources.add(claimUnchanging(catalog, base, holder));
    return catalog.store.transaction(() => {
      const { content } = new Cluster(catalog, catalog.require(base.name), resources, false);
      const open = resources.add(new AlternateIndex(catalog.store, index, content));
      open.build();
      catalog.entries.update(index, { attributes: { ...index.attributes, built: true } });
      return open.content.count;
    });
  });
}
