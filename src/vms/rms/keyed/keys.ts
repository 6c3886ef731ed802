// The keys of an indexed file, and the bytes that put each type of key in its order.

import { z } from 'zod';
import { bigEndianBytes } from '../../../base/hex.js';
import { once } from '../../../base/once.js';
import { flag, integer, word } from '../../../base/options.js';

const KEY_TYPES = ['string', 'int', 'uint', 'packed'] as const;

/** A key of an indexed file. */
export interface FileKey {
  readonly offset: number;
  readonly length: number;
  /** `int` and `uint` are little-endian. */
  readonly type: (typeof KEY_TYPES)[number];
  /** Records may share a value. */
  readonly dup: boolean;
  /** An update may change it. */
  readonly chg: boolean;
}

const keyObject = once(() =>
  z.strictObject({
    offset: integer(0, 32766),
    length: integer(1, 255),
    type: word(KEY_TYPES).default('string'),
    dup: flag().default(false),
    chg: flag().default(false),
  }),
);

function splitKey(text: string): z.input<typeof keyObject> {
  const [offset = '', length = '', ...words] = text.split(':').map((part) => part.trim().toLowerCase());
  const types = words.filter((each) => each !== 'dup' && each !== 'chg');
  const type = types.length > 0 ? types.join(':') : undefined;
  return { offset, length, type, dup: words.includes('dup'), chg: words.includes('chg') };
}

/** `OFFSET:LENGTH[:dup][:chg][:TYPE]`, or the same as an object. */
export const keyOption = once(() =>
  z.union(
    [z.string().transform(splitKey).pipe(keyObject()), keyObject()],
    'expected OFFSET:LENGTH[:dup][:chg][:string|int|uint|packed]',
  ),
);

/** Why `keys` cannot be those of a file whose records hold `max` bytes. */
export function keyProblem(keys: readonly FileKey[], max: number): string | undefined {
  if (keys[0]?.chg) return 'the primary key cannot change; leave chg out';
  for (const [number, { offset, length, type }] of keys.entries()) {
    if (offset + length > max) return `key ${number} ends at byte ${offset + length} of a record of ${max}`;
    if (type === 'packed' && length > 16) return `key ${number}: a packed key has 16 bytes at most`;
    if (type.endsWith('int') && ![1, 2, 4, 8].includes(length))
      return `key ${number}: an integer key has 1, 2, 4 or 8 bytes`;
  }
  return undefined;
}

/** The bytes that sort as `value` does; undefined if the key cannot hold it. */
export function orderOfNumber({ type, length }: FileKey, value: bigint): Buffer | undefined {
  const range = 1n << BigInt(length * 8);
  const biased = type === 'uint' ? value : value + range / 2n;
  if (biased < 0n || biased >= range) return undefined;
  return bigEndianBytes(biased, length);
}

/** The bytes that sort as the key `field` does; undefined if it is not valid packed decimal. */
export function orderOfField(key: FileKey, field: Buffer): Buffer | undefined {
  if (key.type === 'string') return field;
  if (key.type === 'packed') {
    const [, digits, sign] = /^(\d+)([a-f])$/.exec(field.toString('hex')) ?? [];
    return digits
      ? orderOfNumber(key, BigInt(digits) * (sign === 'b' || sign === 'd' ? -1n : 1n))
      : undefined;
  }
  const order = Buffer.from(field).reverse();
  if (key.type === 'int') order[0] = (order[0] as number) ^ 0x80;
  return order;
}
