import { RecfsError } from '../../base/errors.js';
import { Resources } from '../../base/resources.js';
import { keyIn } from '../../store/blocks/key-layout.js';
import type { Holder } from '../../store/locks/claim.js';
import type { Catalog } from '../catalog/catalog.js';
import type { Dataset } from '../catalog/dataset.js';
import { FEEDBACK, invalid } from '../errors.js';
import { AlternateIndex } from './alternate-index.js';
import { Cluster } from './cluster.js';
import { claimUnchanging } from './sharing.js';
import { sphereOf } from './sphere.js';

/** A base record that a build left out of the index. */
export interface Omission {
  readonly cause: 'tooShort' | 'duplicate' | 'tooManyPointers';
  /** Its prime key, or its address in an ESDS. */
  readonly pointer: Buffer;
  readonly key: Buffer | undefined;
}

function causeOf(error: unknown): Omission['cause'] {
  const feedback = error instanceof RecfsError ? error.native.feedback : undefined;
  if (feedback === FEEDBACK.duplicate) return 'duplicate';
  if (feedback === FEEDBACK.tooManyPointers) return 'tooManyPointers';
  throw error;
}

/**
 * Fills an alternate index from its base, and returns how many records it points to.
 * Without `omit`, a record that the index refuses fails the whole build.
 */
export function buildIndex(
  catalog: Catalog,
  dataset: Dataset,
  holder: Holder,
  omit?: (omission: Omission) => void,
): number {
  return Resources.during((resources) => {
    const { base, index } = sphereOf(catalog, dataset);
    if (!index) throw invalid(`${dataset.name}: not an alternate index or its path`);
    // A writer that is already open would not know of the index.
    resources.add(claimUnchanging(catalog, base, holder));
    return catalog.store.transaction(() => {
      const { content } = new Cluster(catalog, catalog.require(base.name), resources, false);
      const open = resources.add(new AlternateIndex(catalog.store, index, content));
      let incomplete: true | undefined;
      const enter = (stored: Buffer) => {
        const key = open.keyOf(stored);
        let cause: Omission['cause'] | undefined = key ? undefined : 'tooShort';
        try {
          open.prepare(undefined, stored)?.();
        } catch (error) {
          cause = causeOf(error);
          incomplete = true;
        }
        if (cause) omit?.({ cause, key, pointer: keyIn(stored, content.key) });
      };
      open.build(omit && enter);
      catalog.amend(catalog.require(index.name), { built: true, incomplete });
      return open.content.count;
    });
  });
}
