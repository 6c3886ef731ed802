// A copybook's nested record as one flat row of named values.

import { RecfsError } from '../../base/errors.js';
import type { Copybook } from '../../codec/copybook/copybook.js';
import type { CopybookRecord, CopybookValue, Field } from '../../codec/copybook/field.js';

const MAX_COLUMNS = 65536;

/** One occurrence of an elementary item. */
export interface Column {
  /** `NAME`; `GROUP.NAME` where the name alone is not unique; `NAME(2)` or `NAME(2 1)` in a table. */
  readonly header: string;
  /** The header with every group above it. */
  readonly qualified: string;
  readonly field: Field;
  /** A record may lack it: it is FILLER, shares its bytes, or is in a table of a record whose length varies. */
  readonly optional: boolean;
  /** Keys and indexes that lead to its value. */
  readonly steps: readonly (string | number)[];
}

type Place = Pick<Column, 'field' | 'steps'>;

function* placesOf(fields: readonly Field[], depth: number, above: Column['steps']): Generator<Place> {
  const groups = new Map<string, Field[]>();
  for (const field of fields) {
    const key = field.path[depth] as string;
    if (!groups.get(key)?.push(field)) groups.set(key, [field]);
  }
  for (const [key, inside] of groups) {
    const field = inside[0] as Field;
    const count = field.occurs?.[depth] ?? 0;
    for (let index = 0; index < Math.max(count, 1); index++) {
      const steps = count > 0 ? [...above, key, index] : [...above, key];
      if (field.path.length === depth + 1) yield { field, steps };
      else yield* placesOf(inside, depth + 1, steps);
    }
  }
}

function optionalFields({ fields, length, minLength }: Copybook): Set<Field> {
  const redefined = new Uint8Array(length);
  for (const field of fields)
    if (field.redefines) redefined.fill(1, field.offset, field.offset + field.length);
  return new Set(
    fields.filter(
      (field) =>
        field.filler ||
        (field.occurs && (minLength < length || redefined.includes(1))) ||
        redefined.subarray(field.offset, field.offset + field.length).includes(1),
    ),
  );
}

/** In the order of the record. */
export function columnsOf(book: Copybook): Column[] {
  const { fields } = book;
  const optional = optionalFields(book);
  const keyOf = ({ path }: Field) => path.at(-1) as string;
  const uses = new Map<string, number>();
  for (const name of fields.map(keyOf)) uses.set(name, (uses.get(name) ?? 0) + 1);
  const columns: Column[] = [];
  for (const { field, steps } of placesOf(fields, 0, [])) {
    const numbers = steps.flatMap((step) => (typeof step === 'number' ? step + 1 : []));
    const subscript = numbers.length > 0 ? `(${numbers.join(' ')})` : '';
    const qualified = field.path.join('.') + subscript;
    const header = uses.get(keyOf(field)) === 1 ? keyOf(field) + subscript : qualified;
    if (columns.push({ header, qualified, field, steps, optional: optional.has(field) }) > MAX_COLUMNS)
      throw new RecfsError('EINVAL', `the copybook has over ${MAX_COLUMNS} values, too many for columns`);
  }
  return columns;
}

/** Null or undefined where this record has no such value. */
export function valueAt(record: CopybookRecord, { steps }: Column): string | number | null | undefined {
  let value: CopybookValue | undefined = record;
  for (const step of steps) value = (value as CopybookRecord | null | undefined)?.[step];
  return value as string | number | null | undefined;
}

export function setValue(record: CopybookRecord, { steps }: Column, value: string): void {
  let holder = record;
  for (let depth = 0; depth < steps.length - 1; depth++) {
    const step = steps[depth] as string | number;
    if (!Object.hasOwn(holder, step)) holder[step] = typeof steps[depth + 1] === 'number' ? [] : {};
    holder = holder[step] as CopybookRecord;
  }
  holder[steps.at(-1) as string | number] = value;
}
