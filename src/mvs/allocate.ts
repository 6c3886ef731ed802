import { z } from 'zod';
import { codepageField, integer, word } from '../fields.js';
import type { Catalog } from './catalog.js';
import type { Dataset } from './dataset.js';
import { completeDcb, isRecfm, LRECL_X } from './dcb.js';
import { volumeSerial } from './names.js';
import { invalid } from './natives.js';
import { defineCluster } from './vsam/define.js';

/** The attributes of a new data set, as fixtures and `import` spell them. */
export const datasetSpecShape = {
  org: word(['PS', 'PO', 'PDSE', 'KSDS']).optional(),
  recfm: z.string().refine(isRecfm, 'expected a RECFM such as FB, VB, FBA or U').toUpperCase().optional(),
  lrecl: z.union([integer(0), word(['X']).transform(() => LRECL_X)]).optional(),
  blksize: integer(0).optional(),
  codepage: codepageField.optional(),
  volser: z.string().optional(),
  key: z.strictObject({ offset: integer(0).default(0), length: integer(1) }).optional(),
};

export type DatasetSpec = z.output<z.ZodObject<typeof datasetSpecShape>>;

/** Catalogs an empty data set. Call inside a transaction. */
export function createDataset(catalog: Catalog, name: string, spec: DatasetSpec): Dataset {
  const { org = 'PS', recfm, lrecl, blksize, codepage, key } = spec;
  const volser = spec.volser === undefined ? undefined : volumeSerial(spec.volser);
  if (org === 'KSDS') {
    if (!lrecl) throw invalid(`${name}: a cluster needs lrecl, the length of its longest record`);
    const fixed = Boolean(recfm?.startsWith('F'));
    return defineCluster(catalog, { name, org, lrecl, fixed, key, cisize: blksize, codepage, volser });
  }
  if (key) throw invalid(`${name}: only a KSDS has a key; add org: KSDS`);
  const dcb = completeDcb(name, { recfm: recfm ?? 'FB', lrecl, blksize: blksize ?? 0 }, org === 'PDSE');
  const content = org === 'PS' ? catalog.store.contents.create() : null;
  return catalog.add({ name, org, ...dcb, codepage, volser, content });
}
