import type { Buffer } from 'node:buffer';
import { trimmedEnd } from '../../base/bytes.js';
import { locate, RecfsError, unlessMissing } from '../../base/errors.js';
import type { CopybookRecord, CopybookValue } from './field.js';
import { type Area, type Item, type Layout, restKey, valueFormat } from './layout.js';
import { textFormat } from './picture.js';
import { initialBytes, readValue, type Storage } from './values.js';

/** The keys and indexes that lead to a value. */
export type Path = (string | number)[];

/** The same failure, naming the field as `ORDERS[2].PRICE`. */
export function inField(error: unknown, path: Readonly<Path>): unknown {
  const steps = path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`));
  return steps.length > 0 ? locate(error, steps.join('').slice(1)) : error;
}

const UNREADABLE = ['EILSEQ', 'EMSGSIZE', 'EINVAL'] as const;

class Decoder {
  at = 0;
  /** Left at the failing field when an error is thrown. */
  readonly path: Path = [];
  readonly #counts = new Map<Item, number>();

  constructor(
    readonly layout: Layout,
    readonly storage: Storage,
    readonly record: Buffer,
  ) {}

  group(item: Item): CopybookRecord {
    const object: CopybookRecord = {};
    for (const area of item.areas) {
      this.at += area.slack;
      if (area.items.length > 1) {
        this.#alternatives(area, object);
        continue;
      }
      const [child] = area.items;
      const start = this.at;
      const value = this.#item(child);
      if (!child.filler || !this.#isUnused(child, value, start)) object[child.key] = value;
    }
    this.at += item.slack;
    return object;
  }

  #isUnused(filler: Item, value: CopybookValue, start: number): boolean {
    const { format } = filler;
    if (!format) return [value].flat().every((group) => Object.keys(group as object).length === 0);
    const initial = unlessMissing(() => initialBytes(filler, format, this.storage), UNREADABLE);
    for (let at = start; at < this.at; at += filler.length)
      if (initial?.compare(this.record, at, at + filler.length) !== 0) return false;
    return true;
  }

  #alternatives(area: Area, object: CopybookRecord): void {
    const start = this.at;
    const depth = this.path.length;
    let covered = start;
    for (const item of area.items) {
      this.at = start;
      const value = unlessMissing(() => this.#item(item), UNREADABLE) ?? null;
      object[item.key] = value;
      this.path.length = depth;
      if (value !== null) covered = Math.max(covered, this.at);
    }
    const end = Math.min(start + area.length, this.record.length);
    this.at = area.last ? Math.max(end, start) : start + area.length;
    if (trimmedEnd(this.record, this.storage.page.blank, covered, end) > covered)
      object[restKey(area)] = readValue(this.record, covered, textFormat(end - covered), this.storage);
  }

  #item(item: Item): CopybookValue {
    this.path.push(item.key);
    const value = item.occurs ? this.#table(item, item.occurs) : this.#one(item);
    this.path.pop();
    return value;
  }

  #table(item: Item, { min, max, counter }: NonNullable<Item['occurs']>): CopybookValue[] {
    const count = counter ? this.#counts.get(counter) : max;
    if (count === undefined || count < min || count > max)
      throw new RecfsError(
        'EILSEQ',
        `${counter?.name} is ${count ?? 'unreadable'}, but must be ${min} to ${max}`,
      );
    const values: CopybookValue[] = [];
    for (let index = 0; index < count; index++) {
      this.path.push(index);
      values.push(this.#one(item));
      this.path.pop();
    }
    return values;
  }

  #one(item: Item): CopybookValue {
    const format = valueFormat(item);
    if (!format) return this.group(item);
    const start = this.at;
    this.at += format.length;
    if (this.at > this.record.length)
      throw new RecfsError(
        'EMSGSIZE',
        `the record is ${this.record.length} bytes, but this field ends at ${this.at}`,
      );
    const counts = this.layout.counters.has(item);
    if (counts) this.#counts.delete(item);
    const value = readValue(this.record, start, format, this.storage);
    if (counts) this.#counts.set(item, Number(value));
    return value;
  }
}

export function decodeRecord(layout: Layout, storage: Storage, record: Buffer): CopybookRecord {
  const { length, minLength } = layout.root;
  const misfit = (wanted: string | number) =>
    new RecfsError('EMSGSIZE', `the record is ${record.length} bytes, but the copybook describes ${wanted}`);
  if (record.length < minLength) throw misfit(minLength < length ? `at least ${minLength}` : length);
  const decoder = new Decoder(layout, storage, record);
  let object: CopybookRecord;
  try {
    object = decoder.group(layout.root);
  } catch (error) {
    throw inField(error, decoder.path);
  }
  if (decoder.at > record.length) throw misfit(decoder.at);
  // A fixed-length record has room for the unused entries of a table, and they may hold anything.
  if (record.length === length || decoder.at === record.length) return object;
  if (record.subarray(decoder.at).some((byte) => byte !== 0 && byte !== storage.page.blank))
    throw misfit(decoder.at);
  return object;
}
