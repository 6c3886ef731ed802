import { Buffer } from 'node:buffer';
import { quote, RecfsError, unlessMissing } from '../../base/errors.js';
import { inField, type Path } from './decode.js';
import { type Area, extentOf, type Item, type Layout, restKey, valueFormat } from './layout.js';
import { type Format, textFormat } from './picture.js';
import { initialBytes, readValue, type Storage, valueBytes } from './values.js';

/** A value given inside a REDEFINES area, where another may want the same bytes. */
interface Claim {
  readonly path: Path;
  readonly at: number;
  readonly format: Format;
  readonly bytes: Buffer;
}

/** Signs and floats have several spellings, so they yield to fields that fix every bit. */
function firmness({ format: { type, signed } }: Claim): number {
  if (type === 'text' || type === 'binary') return 3;
  return type === 'float' ? 0 : signed ? 1 : 2;
}

/** An empty cell is no number at all. */
function isMissing(item: Item, value: unknown): boolean {
  if (value === undefined || value === null) return true;
  return typeof value === 'string' && value.trim() === '' && valueFormat(item)?.type !== 'text';
}

function membersOf(group: Item, value: unknown): Map<string, unknown> {
  if (Object.prototype.toString.call(value) !== '[object Object]')
    throw new RecfsError('EINVAL', 'expected an object keyed by field names');
  const members = new Map<string, unknown>();
  for (const [spelling, member] of Object.entries(value as object)) {
    const key = spelling.toUpperCase();
    if (members.has(key)) throw new RecfsError('EINVAL', `${quote(key)} is given twice`);
    if (!group.keys.has(key)) {
      const known = [...group.keys].filter((name) => !name.endsWith('#REST'));
      const list = known.slice(0, 12).join(', ') + (known.length > 12 ? ', ...' : '');
      throw new RecfsError('EINVAL', `unknown field ${quote(spelling)}; the fields here are ${list}`);
    }
    members.set(key, member);
  }
  return members;
}

class Encoder {
  at = 0;
  /** Left at the failing field when an error is thrown. */
  path: Path = [];
  readonly record: Buffer;
  readonly #claims: Claim[] = [];
  /** Where each counter is, and its count once given or derived. */
  readonly #counters = new Map<
    Item,
    { path: Path; at: number; format: Format; shared: boolean; count?: number }
  >();
  #sharing = 0;

  constructor(
    readonly layout: Layout,
    readonly storage: Storage,
  ) {
    this.record = Buffer.alloc(layout.root.length, storage.page.blank);
  }

  group(item: Item, value: unknown): void {
    const members = membersOf(item, value);
    for (const area of item.areas) {
      this.#slack(area.slack);
      const [child] = area.items;
      if (area.items.length > 1) this.#alternatives(area, members);
      else this.#item(child, members.get(child.key));
    }
    this.#slack(item.slack);
  }

  /** Writes the values that share bytes, and checks that each still reads as it was given. */
  settle(): void {
    const claims = this.#claims.sort((a, b) => firmness(a) - firmness(b) || a.bytes.length - b.bytes.length);
    for (const { bytes, at } of claims) this.record.set(bytes, at);
    for (const claim of claims) {
      const { at, bytes, format } = claim;
      if (bytes.compare(this.record, at, at + bytes.length) === 0) continue;
      const stored = unlessMissing(() => readValue(this.record, at, format, this.storage), ['EILSEQ']);
      if (stored !== undefined && valueBytes(stored, format, this.storage).equals(bytes)) continue;
      const rival = claims.findLast(
        (c) => c !== claim && c.at < at + bytes.length && at < c.at + c.bytes.length,
      );
      this.path = claim.path;
      const cause = `contradicts ${rival?.path.join('.')}, which shares its bytes; leave one out or make it null`;
      throw new RecfsError('EINVAL', cause);
    }
  }

  #slack(length: number): void {
    if (length > 0) this.record.fill(0, this.at, this.at + length);
    this.at += length;
  }

  #write(path: Path, at: number, format: Format, value: unknown, shared: boolean): Buffer {
    const bytes = valueBytes(value, format, this.storage);
    if (shared) this.#claims.push({ path: [...path], at, format, bytes });
    else this.record.set(bytes, at);
    return bytes;
  }

  #alternatives(area: Area, members: Map<string, unknown>): void {
    const start = this.at;
    const given = area.items.filter((item) => !isMissing(item, members.get(item.key)));
    const open = area.items.filter((item) => members.get(item.key) !== null);
    const rest = members.get(restKey(area)) ?? undefined;
    let covered = start;
    this.#sharing++;
    for (const item of given.length > 0 || rest !== undefined ? given : open.slice(0, 1)) {
      this.at = start;
      this.#item(item, members.get(item.key));
      covered = Math.max(covered, this.at);
    }
    this.#sharing--;
    this.at = start + area.length;
    if (rest !== undefined) {
      this.path.push(restKey(area));
      this.#write(this.path, covered, textFormat(this.at - covered), rest, true);
      this.path.pop();
    } else if (area.last && given.length > 0) {
      // A short record decodes with its longer alternatives null, and so comes back as short.
      const absent = open.filter((item) => isMissing(item, members.get(item.key)));
      this.at = absent.reduce((end, item) => Math.max(end, start + extentOf(item)), covered);
    }
  }

  #item(item: Item, value: unknown): void {
    this.path.push(item.key);
    if (item.occurs) this.#table(item, item.occurs, isMissing(item, value) ? undefined : value);
    else this.#one(item, value);
    this.path.pop();
  }

  #table(item: Item, { min, max, counter }: NonNullable<Item['occurs']>, values: unknown): void {
    if (values !== undefined && !Array.isArray(values)) throw new RecfsError('EINVAL', 'expected an array');
    const count = counter ? this.#count(counter, values?.length, min) : Math.max(max, values?.length ?? 0);
    if (count < min || count > max)
      throw new RecfsError('EINVAL', `${count} items do not fit OCCURS ${counter ? `${min} TO ` : ''}${max}`);
    for (let index = 0; index < count; index++) {
      this.path.push(index);
      this.#one(item, values?.[index]);
      this.path.pop();
    }
  }

  #count(counter: Item, items: number | undefined, min: number): number {
    const place = this.#counters.get(counter);
    if (!place) throw new RecfsError('EINVAL', `its count ${counter.name} is in a part that is not written`);
    if (place.count === undefined) {
      place.count = items ?? min;
      this.#write(place.path, place.at, place.format, place.count, place.shared);
    }
    if (items !== undefined && items !== place.count)
      throw new RecfsError('EINVAL', `has ${items} items, but ${counter.name} is ${place.count}`);
    return place.count;
  }

  #one(item: Item, value: unknown): void {
    const missing = isMissing(item, value);
    const format = valueFormat(item);
    if (!format) {
      this.group(item, missing ? {} : value);
      return;
    }
    const { at, path } = this;
    const shared = this.#sharing > 0;
    const bytes = missing ? undefined : this.#write(path, at, format, value, shared);
    if (missing) this.record.set(initialBytes(item, item.format ?? format, this.storage), at);
    if (this.layout.counters.has(item)) {
      const count = bytes && Number(readValue(bytes, 0, format, this.storage));
      this.#counters.set(item, { path: [...path], at, format, shared, count });
    }
    this.at += format.length;
  }
}

export function encodeRecord(layout: Layout, storage: Storage, object: unknown): Buffer {
  const encoder = new Encoder(layout, storage);
  try {
    encoder.group(layout.root, object);
    encoder.settle();
  } catch (error) {
    throw inField(error, encoder.path);
  }
  const { record, at } = encoder;
  return at < record.length ? Buffer.from(record.subarray(0, at)) : record;
}
