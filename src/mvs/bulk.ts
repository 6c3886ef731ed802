import { recordsOf } from '../store/key-cursor.js';
import { Holdings } from '../stream/holdings.js';
import type { RecordSink, RecordSource } from '../stream/records.js';
import { StoredFile } from '../stream/stored-file.js';
import type { Catalog } from './catalog.js';
import { type Dataset, isLibrary, isVsam, shapeOf } from './dataset.js';
import { invalid, needsMember } from './natives.js';
import { Cluster } from './vsam/cluster.js';

export type Fill = (sink: RecordSink) => void;

/** Writes records for `dataset` into a new content and returns its id. Call inside a transaction. */
export function writeContent({ store }: Catalog, dataset: Dataset, fill: Fill): number {
  const shape = shapeOf(dataset);
  const content = store.contents.create();
  const file = new StoredFile(store, content);
  try {
    fill({
      shape,
      put(record) {
        if (record.length === 0 && dataset.recfm?.startsWith('U'))
          throw invalid('RECFM U has no empty records');
        file.append(record, 0, record.length);
      },
    });
  } finally {
    file.close(false);
  }
  return content;
}

/** Replaces the records of a data set or member. Call inside a transaction. */
export function loadRecords(
  catalog: Catalog,
  dataset: Dataset,
  member: string | undefined,
  fill: Fill,
): void {
  if (member !== undefined)
    return catalog.library(dataset).stow(member, writeContent(catalog, dataset, fill));
  if (isLibrary(dataset)) throw needsMember(dataset.name);
  if (!isVsam(dataset)) return void catalog.replaceContent(dataset, writeContent(catalog, dataset, fill));
  Holdings.during((holdings) => {
    const cluster = holdings.add(new Cluster(catalog, dataset));
    fill({ shape: shapeOf(dataset), put: (record) => cluster.insert(record) });
    cluster.flush();
  });
}

/** Opens all the records of a data set or member. Like SQL, it heeds no job's allocation. */
export function openSource(catalog: Catalog, dataset: Dataset, member: string | undefined): RecordSource {
  const shape = shapeOf(dataset);
  return Holdings.opening((holdings) => {
    const close = () => holdings.release();
    if (isVsam(dataset) && member === undefined) {
      const records = recordsOf(holdings.add(new Cluster(catalog, dataset)).content);
      return { shape, next: () => records.next().value ?? null, close };
    }
    if (isLibrary(dataset) && member === undefined) throw needsMember(dataset.name);
    const content =
      member === undefined
        ? (dataset.content as number)
        : holdings.add(catalog.library(dataset).hold(member)).content;
    const file = new StoredFile(catalog.store, content);
    holdings.defer(() => file.close(false));
    let number = 0;
    return { shape, next: () => (file.has(number) ? file.take(number++) : null), close };
  });
}
