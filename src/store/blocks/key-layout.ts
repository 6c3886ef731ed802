/** How a keyed content finds the key in a stored record. See `contents` in schema.sql. */
export interface KeyLayout {
  readonly offset: number;
  readonly length: number;
  readonly prefix: number;
  readonly tiebreak: number;
  readonly numbered: boolean;
}

/** The length of a key that is a slot number, an address or a tiebreak. */
export const NUMBER_BYTES = 6;

export function numberKey(value: number): Buffer {
  const key = Buffer.allocUnsafe(NUMBER_BYTES);
  key.writeUIntBE(value, 0, NUMBER_BYTES);
  return key;
}

/** The slot number or address that a stored record, or its key, starts with. */
export function numberIn(stored: Buffer): number {
  return stored.readUIntBE(0, NUMBER_BYTES);
}

/** The key of a stored record, sharing its memory. */
export function keyIn(stored: Buffer, { offset, length }: KeyLayout): Buffer {
  return stored.subarray(offset, offset + length);
}
