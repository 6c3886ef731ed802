import type { Resources } from '../../base/resources.js';
import type { Dataset } from '../catalog/dataset.js';
import type { JobContext } from '../job-context.js';
import { checkDeletable } from '../stdio/remove-rename.js';

/**
 * The data sets that DELETE NOSCRATCH has taken out of the catalog, for DEFINE NONVSAM to enter again.
 * A volume holds nothing without a name, so each waits under one of the system's and goes when the run ends.
 */
export class Uncataloged {
  /** The name that each waits under, by the one it had. */
  readonly #waiting = new Map<string, string>();
  readonly #hidden = new Set<string>();

  constructor(
    private readonly job: JobContext,
    private readonly resources: Resources,
  ) {}

  hides(name: string): boolean {
    return this.#hidden.has(name);
  }

  /** Its aliases are deleted. Call inside a transaction. */
  add(dataset: Dataset): void {
    const { job, resources } = this;
    const { catalog } = job;
    const { store, entries } = catalog;
    const hidden = `SYSUNCAT.U${dataset.id.toString(36).toUpperCase()}`;
    checkDeletable(job, catalog, dataset);
    resources.add(catalog.enqueue(hidden, true, job));
    resources.defer(() => {
      const left = catalog.find(hidden);
      if (left?.id === dataset.id) store.transaction(() => catalog.delete(left));
    });
    for (const alias of entries.children(dataset.id)) catalog.delete(alias);
    catalog.rename(dataset, hidden);
    entries.setTransient(dataset.id, true);
    this.#waiting.set(dataset.name, hidden);
    this.#hidden.add(hidden);
  }

  /** Gives a data set its name back. Undefined if none waits for it. Call inside a transaction. */
  restore(name: string): Dataset | undefined {
    const { catalog } = this.job;
    const hidden = this.#waiting.get(name);
    const dataset = hidden === undefined ? undefined : catalog.find(hidden);
    if (dataset) catalog.entries.setTransient(dataset.id, false);
    return dataset && catalog.rename(dataset, name);
  }
}
