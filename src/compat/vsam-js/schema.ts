import { InvalidCall } from './errors.js';

/** A record's layout: its fields, in order. The key is the field named `key`, or else the first. */
export type Schema = Readonly<
  Record<string, { readonly type: string; readonly maxLength: number; readonly minLength?: number }>
>;
export type VsamRecord = Record<string, string>;

interface Field {
  readonly name: string;
  readonly hexadecimal: boolean;
  readonly offset: number;
  readonly maxLength: number;
  readonly minLength: number;
}

function fieldOf(name: string, definition: unknown, offset: number, isKey: boolean): Field | string {
  const { type, maxLength, minLength = Number(isKey) } = (definition ?? {}) as Partial<Schema[string]>;
  if (typeof minLength !== 'number') return 'minLength value must be numeric';
  if (minLength < 0) return 'minLength value cannot be negative';
  if (maxLength === undefined) return 'maxLength must be specified';
  if (!Number.isInteger(maxLength)) return 'maxLength must be numeric';
  if (maxLength <= 0) return 'maxLength value must be greater than 0';
  if (minLength > maxLength) return 'minLength cannot be greater than maxLength';
  if (type === undefined) return '"type" must be specified (string or hexadecimal)';
  if (type !== 'string' && type !== 'hexadecimal') return '"type" must be either "string" or "hexadecimal"';
  if (isKey && minLength === 0) return `minLength of key '${name}' must be greater than 0`;
  return { name, hexadecimal: type === 'hexadecimal', offset, maxLength, minLength };
}

function checkLength({ name, minLength, maxLength }: Field, length: number): void {
  if (length < minLength) throw new InvalidCall(`length of '${name}' must be ${minLength} or more`);
  if (length > maxLength)
    throw new InvalidCall(`length ${length} of '${name}' exceeds schema's length ${maxLength}`);
}

function bytesOf(field: Field, text: string): Buffer {
  if (!field.hexadecimal) {
    const bytes = Buffer.from(text);
    checkLength(field, bytes.length);
    return bytes;
  }
  const { name, maxLength } = field;
  const digits = text.replace(/^0?x/i, '');
  checkLength({ ...field, maxLength: Number.POSITIVE_INFINITY }, digits === '' ? 0 : text.length);
  if (/[^0-9a-f]/i.test(digits)) {
    throw new InvalidCall(
      `hex string for '${name}' must contain only hex digits 0-9 and a-f or A-F, with an optional 0x prefix, found <${text}>`,
    );
  }
  const bytes = Buffer.from(digits.length % 2 ? `${digits}0` : digits, 'hex');
  if (bytes.length <= maxLength) return bytes;
  throw new InvalidCall(
    `number of hex digits ${bytes.length} for '${name}' exceed schema's length ${maxLength}, found <${text}>`,
  );
}

/** A checked schema, which turns objects into records and back. Nothing is converted to EBCDIC. */
export class Layout {
  readonly length: number = 0;
  readonly key: Field;
  readonly #fields: Field[] = [];

  constructor(schema: Schema, method: string) {
    const names = Object.keys(schema);
    const keyIndex = Math.max(0, names.indexOf('key'));
    if (names.length === 0) throw new TypeError(`${method} error in JSON: item 1 is empty.`);
    for (const [index, name] of names.entries()) {
      const field = fieldOf(name, schema[name], this.length, index === keyIndex);
      if (typeof field === 'string')
        throw new TypeError(`${method} error in JSON (item ${index + 1}): ${field}.`);
      this.#fields.push(field);
      this.length += field.maxLength;
    }
    this.key = this.#fields[keyIndex] as Field;
  }

  /** A search key. It is not padded, so a short one is a prefix. */
  searchKey(key: string | Uint8Array, length = key.length): Buffer {
    if (typeof key === 'string') return bytesOf(this.key, key);
    checkLength(this.key, length);
    if (length > key.length)
      throw new InvalidCall(`length ${length} exceeds the key buffer's length ${key.length}`);
    return Buffer.from(key.subarray(0, length));
  }

  /**
   * Checks `values` now, and gives a function that writes them into a record.
   * A field that is undefined counts as empty, is refused, or is left alone.
   */
  writer(values: object, missing: 'empty' | 'refuse' | 'keep'): (record?: Buffer) => Buffer {
    const parts = this.#fields.flatMap((field) => {
      const inherited = Object.hasOwn(Object.prototype, field.name) && !Object.hasOwn(values, field.name);
      const value: unknown = inherited ? undefined : Reflect.get(values, field.name);
      if (value === undefined && missing === 'refuse')
        throw new InvalidCall(`update value for ${field.name} has not been set`);
      return value === undefined && missing === 'keep'
        ? []
        : [{ field, bytes: bytesOf(field, value === undefined ? '' : String(value)) }];
    });
    return (old) => {
      const record = Buffer.alloc(Math.max(this.length, old?.length ?? 0));
      old?.copy(record);
      for (const { field, bytes } of parts)
        record.fill(0, field.offset, field.offset + field.maxLength).set(bytes, field.offset);
      return record;
    };
  }

  decode(record: Buffer): VsamRecord {
    const entries = this.#fields.map(({ name, hexadecimal, offset, maxLength }) => {
      const bytes = record.subarray(offset, offset + maxLength);
      if (hexadecimal) return [name, bytes.toString('hex', 0, bytes.findLastIndex(Boolean) + 1) || '00'];
      return [name, bytes.toString('utf8', 0, bytes.includes(0) ? bytes.indexOf(0) : bytes.length)];
    });
    return Object.fromEntries(entries);
  }
}
