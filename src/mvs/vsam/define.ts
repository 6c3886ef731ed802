import type { Catalog, NewDataset } from '../catalog.js';
import type { Dataset, KeyField } from '../dataset.js';
import { invalid } from '../natives.js';

export const MAX_KEY_LENGTH = 255;
const MAX_CI_SIZE = 32768;
/** A control interval ends with 4 bytes of its own and 3 for a lone record. */
const CI_OVERHEAD = 7;

export interface ClusterSpec extends Pick<NewDataset, 'name' | 'codepage' | 'volser'> {
  readonly org: 'KSDS';
  /** The longest record. */
  readonly lrecl: number;
  /** Whether records are meant to be all of that length. VSAM does not hold them to it. */
  readonly fixed: boolean;
  readonly key?: KeyField;
  readonly cisize?: number;
}

/** The smallest valid control interval of at least `bytes`. */
function roundedCiSize(bytes: number): number {
  const step = bytes <= 8192 ? 512 : 2048;
  return Math.ceil(bytes / step) * step;
}

export function checkKey(name: string, key: KeyField | undefined, lrecl: number): KeyField {
  if (!key) throw invalid(`${name}: it needs a key, with an offset and a length`);
  if (key.length < 1 || key.length > MAX_KEY_LENGTH)
    throw invalid(`${name}: a key has 1 to ${MAX_KEY_LENGTH} bytes`);
  if (key.offset + key.length > lrecl) {
    throw invalid(`${name}: the key ends at byte ${key.offset + key.length}, beyond the record's ${lrecl}`);
  }
  return { offset: key.offset, length: key.length };
}

/** Catalogs an empty cluster. Call inside a transaction. */
export function defineCluster(catalog: Catalog, spec: ClusterSpec): Dataset {
  const { name, org, lrecl, codepage, volser } = spec;
  const longest = MAX_CI_SIZE - CI_OVERHEAD;
  if (lrecl < 1 || lrecl > longest) throw invalid(`${name}: a cluster's records have 1 to ${longest} bytes`);
  const key = checkKey(name, spec.key, lrecl);
  const blksize = roundedCiSize(Math.max(spec.cisize ?? 4096, lrecl + CI_OVERHEAD));
  const content = catalog.store.contents.create(key);
  const recfm = spec.fixed ? 'F' : 'V';
  return catalog.add({ name, org, recfm, lrecl, blksize, codepage, volser, content, attributes: { key } });
}
