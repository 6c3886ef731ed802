import { dayOfYear } from '../../base/julian.js';
import type { Catalog } from '../catalog/catalog.js';
import { componentsOf } from '../catalog/components.js';
import type { Dataset } from '../catalog/dataset.js';
import { NEVER } from '../catalog/retention.js';
import { sphereOf } from '../vsam/sphere.js';
import { typeOf } from './step.js';

const FIELD_WIDTH = 24;

export const DEVICE_3390 = "X'3010200F'";

export function field(name: string, value: string | number): string {
  return `${name}-`.padEnd(FIELD_WIDTH - String(value).length, '-') + value;
}

/** A heading, and under it a line for each row of cells. */
export function* group(title: string, ...rows: (readonly string[])[]): Generator<string> {
  yield `     ${title}`;
  for (const cells of rows) yield `       ${cells.join('     ')}`;
}

/** `yyyy.ddd` */
function julian(time: string): string {
  const date = new Date(time);
  return `${date.getUTCFullYear()}.${String(dayOfYear(date)).padStart(3, '0')}`;
}

export function history({ org, name, created, modified, parent, attributes }: Dataset): Iterable<string> {
  const { notes, expires } = attributes;
  const expiration = expires === NEVER ? '9999.999' : expires ? julian(expires) : '0000.000';
  if (org === 'ALIAS') return group('HISTORY', [field('RELEASE', 2), field('CREATION', julian(created))]);
  const isGeneration = parent !== null && /\.G\d{4}V\d\d$/.test(name);
  return group(
    'HISTORY',
    [field('DATASET-OWNER', notes?.owner ?? '(NULL)'), field('CREATION', julian(created))],
    [
      field('RELEASE', 2),
      org === 'GDG' ? field('LAST ALTER', julian(modified)) : field('EXPIRATION', expiration),
    ],
    ...(isGeneration ? [[field('STATUS', 'ACTIVE')]] : []),
  );
}

export function volumes({ volser }: Dataset): Iterable<string> {
  return group('VOLUMES', [field('VOLSER', volser), field('DEVTYPE', DEVICE_3390), field('FSEQN', 0)]);
}

export function association(label: string, name: string): string[] {
  return [`${label.replace('USERCATALOG', 'USERCAT').split(' ')[0]}--`.padEnd(9, '-') + name];
}

function* associations(catalog: Catalog, dataset: Dataset): Generator<string> {
  const { org, parent } = dataset;
  const above = parent === null ? undefined : catalog.entries.byId(parent);
  const below = catalog.entries.children(dataset.id);
  const entries = (related: readonly Dataset[]) =>
    related.map((other) => association(typeOf(other).heading, other.name));
  const parts = (owner: Dataset | undefined) =>
    (owner ? componentsOf(owner) : []).map(({ type, name }) => association(type, name));
  const sphere = org === 'PATH' ? sphereOf(catalog, dataset) : undefined;
  const rows = [
    ...parts(dataset),
    ...entries(above ? [above] : []),
    ...parts(sphere?.index),
    ...parts(sphere?.base),
    ...entries(org === 'GDG' ? below.reverse() : below),
  ];
  if (rows.length > 0) yield* group('ASSOCIATIONS', ...rows);
  else yield `     ${'ASSOCIATIONS'.padEnd(20, '-')}(NULL)`;
}

/** What ALL adds for an entry. */
export function* entryDetails(catalog: Catalog, dataset: Dataset): Generator<string> {
  const { org, attributes } = dataset;
  const { notes } = attributes;
  if (org === 'GDG') {
    const flags = [
      attributes.scratch ? 'SCRATCH' : 'NOSCRATCH',
      attributes.empty ? 'EMPTY' : 'NOEMPTY',
      attributes.fifo ? 'FIFO' : 'LIFO',
      notes?.purge ? 'PURGE' : 'NOPURGE',
      notes?.extended ? 'EXTENDED' : 'NOEXTENDED',
    ];
    const words = ` ${flags
      .map((flag) => flag.padEnd(11))
      .join('')
      .trimEnd()}`;
    yield* group('ATTRIBUTES', [field('LIMIT', attributes.limit ?? 0), words]);
  }
  if (org === 'AIX') yield* group('ATTRIBUTES', [attributes.upgrade ? 'UPGRADE' : 'NOUPGRADE']);
  yield* associations(catalog, dataset);
  if (org === 'PATH') yield* group('ATTRIBUTES', [notes?.noupdate ? 'NOUPDATE' : 'UPDATE']);
  if (typeOf(dataset).heading === 'NONVSAM') yield* group('ATTRIBUTES');
}
