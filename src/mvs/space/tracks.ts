import type { Space } from '../catalog/dataset.js';

// The geometry of an IBM 3390, whose tracks are measured in cells of 34 bytes.
export const TRACK_CELLS = 1729;
export const TRACKS_PER_CYLINDER = 15;
export const TRACK_BYTES = 56664;

/** The cells that an unkeyed block takes, gaps included. */
export function blockCells(bytes: number): number {
  return 19 + Math.ceil((bytes + 6 * Math.ceil((bytes + 6) / 232) + 6) / 34);
}

export function blocksPerTrack(bytes: number): number {
  return Math.max(1, Math.floor(TRACK_CELLS / blockCells(bytes)));
}

/** Where a block of `cells` ends if it is written after `used` cells. No block crosses a track. */
export function afterBlock(used: number, cells: number): number {
  const fits = (used % TRACK_CELLS) + cells <= TRACK_CELLS;
  return (fits ? used : Math.ceil(used / TRACK_CELLS) * TRACK_CELLS) + cells;
}

/** The tracks that `quantity` of a space request's units come to. */
export function tracksOf({ unit }: Space, quantity: number): number {
  if (typeof unit === 'number') return Math.ceil(quantity / blocksPerTrack(unit));
  return unit === 'CYL' ? quantity * TRACKS_PER_CYLINDER : quantity;
}

/** The most tracks a data set can get, in at most `extents` extents. */
export function capacityOf(space: Space, extents: number): number {
  const secondaries = space.primary > 0 ? extents - 1 : extents;
  return tracksOf(space, space.primary) + secondaries * tracksOf(space, space.secondary ?? 0);
}
