import type { Catalog } from '../../mvs/catalog/catalog.js';
import { type DatasetSpec, specLike } from '../../mvs/catalog/create.js';
import { generationsOf, groupOf } from '../../mvs/catalog/generations.js';
import { notCataloged } from '../../mvs/errors.js';
import { qualifiedName, withMember } from '../../mvs/names/names.js';
import { loadRecords } from '../../mvs/whole-file.js';
import { fillWithFaults } from '../../stream/faults/whole-file-faults.js';
import { writingDataset } from '../../transfer/dataset-target.js';
import { readRecords } from '../../transfer/formats/formats.js';
import type { HostInput } from '../../transfer/host/input.js';
import { checkReachable, dataTypeOf } from './data-type.js';
import { ZosmfError } from './errors.js';
import type { Exchange } from './exchange.js';
import { datasetName, entityTag, matchesTag } from './names.js';

/** A new generation is like the newest one. */
function generationSpec(catalog: Catalog, dsname: string): DatasetSpec {
  const group = groupOf(catalog, dsname);
  const [newest] = group ? generationsOf(catalog, group) : [];
  return newest ? specLike(newest) : { recfm: 'VB' };
}

/** Zowe sends UTF-8 as if it were Latin-1. A byte order mark must not change how the rest is read. */
function withoutMark(input: HostInput): HostInput {
  if (input.read(0, 3).toString() !== '\ufeff') return input;
  return { ...input, size: input.size - 3, read: (start, length) => input.read(start + 3, length) };
}

/** Replaces a data set's or member's records. The tag is compared in the same transaction. */
export async function writeContent(exchange: Exchange, text: string): Promise<void> {
  const { mvs, store } = exchange.volume.systems;
  const { catalog } = mvs;
  const name = datasetName(mvs, text);
  const { dsname: base, generation = 0 } = qualifiedName(name);
  store.connection.checkWritable();
  catalog.require(base);
  const { tag, isNew } = await exchange.upload((input) =>
    writingDataset(mvs, name, ({ dsname, member, existing, prepare }) => {
      if (!existing && generation <= 0) throw notCataloged(dsname);
      if (existing) checkReachable(existing);
      const isNew = !existing || (member !== undefined && !catalog.library(existing).find(member));
      const expected = exchange.header('If-Match');
      if (expected !== undefined && (isNew || !matchesTag(expected, entityTag(mvs, existing, member)))) {
        throw new ZosmfError(412, 'The content has changed since that ETag was given');
      }
      const dataset = prepare({}, () => generationSpec(catalog, dsname));
      const { how, codepage } = dataTypeOf(exchange, dataset);
      loadRecords(catalog, dataset, member, (sink) =>
        fillWithFaults(
          store.faults,
          withMember(dsname, member),
          { ...sink, shape: { ...sink.shape, codepage } },
          (faulty) => readRecords(how.format === 'text' ? withoutMark(input) : input, faulty, how),
        ),
      );
      return { isNew, tag: entityTag(mvs, catalog.require(dsname), member) };
    }),
  );
  exchange.reply(isNew ? 201 : 204, undefined, { ETag: tag });
}
