import { dayOfYear } from '../../base/julian.js';
import type { Catalog } from '../catalog/catalog.js';
import type { Dataset } from '../catalog/dataset.js';
import { type Component, componentsOf } from './components.js';
import { typeOf } from './step.js';

const FIELD_WIDTH = 24;
const FIELDS_PER_LINE = 4;

function field(name: string, value: string | number): string {
  return `${name}-`.padEnd(FIELD_WIDTH - String(value).length, '-') + value;
}

function* group(title: string, cells: readonly string[], perLine = FIELDS_PER_LINE): Generator<string> {
  yield `     ${title}`;
  for (let at = 0; at < cells.length; at += perLine)
    yield `       ${cells.slice(at, at + perLine).join('     ')}`;
}

/** `yyyy.ddd` */
function julian(time: string): string {
  const date = new Date(time);
  return `${date.getUTCFullYear()}.${String(dayOfYear(date)).padStart(3, '0')}`;
}

export function history({ created, attributes }: Dataset): Iterable<string> {
  return group('HISTORY', [
    field('DATASET-OWNER', attributes.notes?.owner ?? '(NULL)'),
    field('CREATION', julian(created)),
  ]);
}

export function volumes({ volser }: Dataset): Iterable<string> {
  return group('VOLUMES', [field('VOLSER', volser), field('DEVTYPE', "X'3010200F'")]);
}

export function allocation({ attributes: { space } }: Dataset): Iterable<string> {
  if (!space) return [];
  const type = field(
    'SPACE-TYPE',
    space.unit === 'CYL' ? 'CYLINDER' : space.unit === 'TRK' ? 'TRACK' : 'BLOCK',
  );
  return group('ALLOCATION', [
    type,
    field('SPACE-PRI', space.primary),
    field('SPACE-SEC', space.secondary ?? 0),
  ]);
}

function association(label: string, name: string): string {
  return `${label.split(' ')[0]}--`.padEnd(9, '-') + name;
}

/** What ALL adds for an entry. */
export function* entryDetails(catalog: Catalog, dataset: Dataset): Generator<string> {
  const { org, parent, attributes } = dataset;
  if (org === 'GDG') {
    const flags = [
      attributes.scratch ? 'SCRATCH' : 'NOSCRATCH',
      attributes.empty ? 'EMPTY' : 'NOEMPTY',
      attributes.fifo ? 'FIFO' : 'LIFO',
    ];
    yield* group('ATTRIBUTES', [field('LIMIT', attributes.limit ?? 0), ...flags]);
  }
  if (org === 'AIX') yield* group('ATTRIBUTES', [attributes.upgrade ? 'UPGRADE' : 'NOUPGRADE']);
  if (org === 'PATH') yield* group('ATTRIBUTES', [attributes.notes?.noupdate ? 'NOUPDATE' : 'UPDATE']);
  const above = parent === null ? undefined : catalog.entries.byId(parent);
  const below = catalog.entries.children(dataset.id);
  const related = [...(above ? [above] : []), ...(org === 'GDG' ? below.reverse() : below)];
  const lines = [
    ...componentsOf(dataset).map(({ type, name }) => association(type, name)),
    ...related.map((other) => association(typeOf(other).heading, other.name)),
  ];
  if (lines.length > 0) yield* group('ASSOCIATIONS', lines, 1);
}

/** What ALL adds for a component. */
export function* componentDetails(catalog: Catalog, { type, owner }: Component): Generator<string> {
  const { org, attributes } = owner;
  const { key, notes = {}, shareoptions = [1, 3] } = attributes;
  yield* group('ASSOCIATIONS', [association(typeOf(owner).heading, owner.name)]);
  const isIndex = org === 'AIX';
  // An alternate index's own records have a 5-byte header in front of the key.
  const keys = [field('KEYLEN', key?.length ?? 0), field('RKP', isIndex ? 5 : (key?.offset ?? 0))];
  if (type === 'INDEX') return yield* group('ATTRIBUTES', keys);
  const [average, longest] = notes.recordsize?.split(' ') ?? (isIndex ? [4086, 32600] : []);
  const [intervalFree = 0, areaFree = 0] = notes.freespace?.split(' ') ?? [];
  yield* group('ATTRIBUTES', [
    ...keys,
    field('AVGLRECL', average ?? owner.lrecl ?? 0),
    field('MAXLRECL', longest ?? owner.lrecl ?? 0),
    isIndex ? field('AXRKP', key?.offset ?? 0) : field('CISIZE', owner.blksize ?? 0),
    `SHROPTNS(${shareoptions.join()})`,
    notes.speed ? 'SPEED' : 'RECOVERY',
    notes.erase ? 'ERASE' : 'NOERASE',
    org === 'ESDS' ? 'NONINDEXED' : org === 'RRDS' ? 'NUMBERED' : 'INDEXED',
    attributes.reuse ? 'REUSE' : 'NOREUSE',
    attributes.spanned ? 'SPANNED' : 'NONSPANNED',
    ...(isIndex ? [attributes.unique ? 'UNIQKEY' : 'NONUNIQKEY'] : []),
  ]);
  const { records } = catalog.entries.size(owner);
  yield* group('STATISTICS', [
    field('REC-TOTAL', records),
    field('FREESPACE-%CI', intervalFree),
    field('FREESPACE-%CA', areaFree),
  ]);
}
