import { DESCRIPTOR_BYTES } from '../../codec/blocking.js';
import type { Catalog } from '../../mvs/catalog/catalog.js';
import { type Dataset, dcbOf } from '../../mvs/catalog/dataset.js';
import { blockingOf } from '../../mvs/catalog/dcb.js';
import { blocksPerTrack, TRACK_CELLS, TRACKS_PER_CYLINDER, tracksOf } from '../../mvs/space/tracks.js';

/** The tracks that the records take, judged by their mean length so that a list reads none of them. */
function tracksUsed(catalog: Catalog, dataset: Dataset): number {
  const cells = dataset.attributes.usage?.cells;
  if (cells !== undefined) return Math.ceil(cells / TRACK_CELLS);
  const { records, bytes } = catalog.entries.size(dataset);
  if (records === 0) return 0;
  const { format, blocked, blksize } = blockingOf(dcbOf(dataset));
  const word = format === 'V' ? DESCRIPTOR_BYTES : 0;
  const [mean, room] = [bytes / records + word, Math.max(blksize - word, 1)];
  const perBlock = mean > room ? room / mean : blocked ? Math.floor(room / mean) : 1;
  return Math.ceil(records / perBlock / blocksPerTrack(Math.ceil(perBlock * mean) + word));
}

/** The space fields of a list. Zowe allocates a copy on another system with `sizex` units of `spacu`. */
export function extentsOf(catalog: Catalog, dataset: Dataset): Record<string, string> {
  const { space } = dataset.attributes;
  const used = tracksUsed(catalog, dataset);
  const [primary, secondary] = space
    ? [tracksOf(space, space.primary), tracksOf(space, space.secondary ?? 0)]
    : [Math.max(used, 1), 0];
  const more = secondary > 0 ? Math.ceil(Math.max(0, used - primary) / secondary) : 0;
  const tracks = primary + more * secondary;
  const inCylinders = space?.unit === 'CYL';
  return {
    extx: String(Math.sign(primary) + more),
    sizex: String(inCylinders ? tracks / TRACKS_PER_CYLINDER : tracks),
    spacu: inCylinders ? 'CYLINDERS' : 'TRACKS',
    used: String(Math.min(100, Math.round((100 * used) / Math.max(tracks, 1)))),
  };
}
