import { Resources } from '../../base/resources.js';
import { problemsOf } from '../../store/check.js';
import { recordsOf } from '../../store/keyed/cursor.js';
import { drain } from '../../stream/whole-file.js';
import { withMember } from '../names/names.js';
import { storedRecords } from '../vsam/browse.js';
import { openSphere } from '../vsam/open-sphere.js';
import { sphereOf } from '../vsam/sphere.js';
import { openSource } from '../whole-file.js';
import type { Catalog } from './catalog.js';
import { type Dataset, isCluster, isLibrary } from './dataset.js';

function checkLengths(catalog: Catalog, dataset: Dataset, member: string | undefined): string | undefined {
  const source = openSource(catalog, dataset, member);
  const { max, fixed, takesShort, label } = source.shape;
  let number = 0;
  for (const { length } of drain(source)) {
    number++;
    if (length > max || (fixed && !takesShort && length < max))
      return `record ${number} has ${length} bytes, which ${label} does not allow`;
  }
  return undefined;
}

/** Reading through the index proves each pointer; counting proves that none is missing. */
function checkIndex(catalog: Catalog, dataset: Dataset): string | undefined {
  return Resources.during((resources) => {
    const sphere = openSphere(catalog, sphereOf(catalog, dataset), false, resources);
    let [pointers, keyed] = [0, 0];
    for (const _ of storedRecords(sphere)) pointers++;
    for (const stored of recordsOf(sphere.cluster.content))
      keyed += Number(sphere.index?.keyOf(stored) !== undefined);
    return pointers === keyed || (dataset.attributes.incomplete && pointers < keyed)
      ? undefined
      : `it points to ${pointers} records, but its base has ${keyed} with this key`;
  });
}

/** Whatever breaks the rules of a data set's organisation. Call inside a snapshot. */
export function checkDataset(catalog: Catalog, dataset: Dataset): string[] {
  const { name, org, attributes } = dataset;
  if (org === 'AIX')
    return attributes.built && attributes.upgrade ? problemsOf(name, () => checkIndex(catalog, dataset)) : [];
  const whole = org === 'PS' || isCluster(dataset) ? [undefined] : [];
  const members = isLibrary(dataset)
    ? catalog
        .library(dataset)
        .list()
        .map((entry) => entry.name)
    : whole;
  return members.flatMap((member) =>
    problemsOf(withMember(name, member), () => checkLengths(catalog, dataset, member)),
  );
}

export function checkDatasets(catalog: Catalog): string[] {
  return catalog.list().flatMap((dataset) => checkDataset(catalog, dataset));
}
