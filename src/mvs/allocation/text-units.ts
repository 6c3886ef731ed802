import { asBuffer, isBytes } from '../../base/bytes.js';
import { hexNumber } from '../../base/hex.js';
import { codepageOf } from '../../codec/codepage.js';
import { allocationError } from '../errors.js';
import { ebcdicName } from '../names/names.js';
import {
  MISC_CLOSE,
  MISC_CONTIG,
  MISC_DUMMY_DSN,
  MISC_HOLDQ,
  MISC_PERM,
  MISC_RELEASE,
  MISC_ROUND,
  MISC_TERM,
} from './constants.js';
import type { DynallocRequest, TextUnit } from './request.js';

type Value = string | number | Buffer;

/** A text unit, taken apart. Values that came as bytes share the caller's memory, so that they can be filled in. */
export interface Unit {
  readonly key: number;
  readonly values: readonly Value[];
  /** The caller's bytes, if it gave any. */
  readonly bytes?: Buffer;
}

function badUnit(key: number, cause: string, code: 'badKey' | 'badParameter' = 'badParameter'): Error {
  return allocationError('EINVAL', code, `text unit ${hexNumber(key, 4)}: ${cause}`, key);
}

/** A unit is a 2-byte key, a 2-byte count, and for each value a 2-byte length and its bytes. */
export function parseUnit(unit: TextUnit): Unit {
  if (!isBytes(unit)) {
    return {
      key: unit.key,
      values: (unit.values ?? []).map((value) => (isBytes(value) ? asBuffer(value) : value)),
    };
  }
  const bytes = asBuffer(unit);
  if (bytes.length < 4) throw badUnit(0, 'it must start with a 2-byte key and a 2-byte count');
  const key = bytes.readUInt16BE(0);
  const values: Buffer[] = [];
  for (let at = 4; values.length < bytes.readUInt16BE(2); ) {
    const end = at + 2 > bytes.length ? Number.POSITIVE_INFINITY : at + 2 + bytes.readUInt16BE(at);
    if (end > bytes.length) throw badUnit(key, 'it is shorter than its count and lengths say');
    values.push(bytes.subarray(at + 2, end));
    at = end;
  }
  return { key, values, bytes };
}

export function textOf(key: number, value: Value | undefined): string {
  if (typeof value === 'string') return value;
  if (!Buffer.isBuffer(value)) throw badUnit(key, 'it needs a text value');
  const text = codepageOf('IBM-1047').decode(value).trimEnd();
  if (/[^ -~]/.test(text)) throw badUnit(key, 'its text must be in EBCDIC');
  return text;
}

function numberOf(key: number, value: Value | undefined): string | number {
  if (value === undefined || (Buffer.isBuffer(value) && (value.length < 1 || value.length > 4))) {
    throw badUnit(key, 'it needs a number of 1 to 4 bytes');
  }
  return Buffer.isBuffer(value) ? value.readUIntBE(0, value.length) : value;
}

type Key = keyof DynallocRequest;

const TEXTS = new Map<number, Key>([
  [0x01, 'ddname'],
  [0x02, 'dsname'],
  [0x03, 'member'],
  [0x10, 'volser'],
  [0x14, 'volrefds'],
  [0x15, 'unit'],
  [0x19, 'sysoutname'],
  [0x2c, 'dcbrefds'],
  [0x2d, 'dcbrefdd'],
  [0x50, 'password'],
  [0x8004, 'storclass'],
  [0x8005, 'mgntclass'],
  [0x8006, 'dataclass'],
  [0x800d, 'refdd'],
  [0x800f, 'like'],
  [0x8017, 'pathname'],
]);
const NUMBERS = new Map<number, Key>([
  [0x04, 'status'],
  [0x05, 'normdisp'],
  [0x06, 'conddisp'],
  [0x09, 'avgblk'],
  [0x0a, 'primary'],
  [0x0b, 'secondary'],
  [0x0c, 'dirblk'],
  [0x30, 'blksize'],
  [0x3c, 'dsorg'],
  [0x40, 'keylength'],
  [0x42, 'lrecl'],
  [0x49, 'recfm'],
  [0x800b, 'recorg'],
  [0x800c, 'keyoffset'],
  [0x8012, 'dsntype'],
  [0x8018, 'pathopts'],
  [0x8019, 'pathmode'],
  [0x801a, 'pathndisp'],
  [0x801b, 'pathcdisp'],
]);
const FLAGS = new Map([
  [0x0d, MISC_RELEASE],
  [0x0e, MISC_CONTIG],
  [0x0f, MISC_ROUND],
  [0x1c, MISC_CLOSE],
  [0x24, MISC_DUMMY_DSN],
  [0x28, MISC_TERM],
  [0x52, MISC_PERM],
  [0x59, MISC_HOLDQ],
]);
const [TRACKS, CYLINDERS, SYSOUT] = [0x07, 0x08, 0x18];

/** The dynalloc keys that units stand for. `allowed` limits the keys, for verbs other than allocate. */
export function requestOf(units: readonly Unit[], allowed?: readonly number[]): Record<string, unknown> {
  const request: Record<string, unknown> = {};
  const seen = new Set<number>();
  for (const { key, values } of units) {
    const [text, number, flag] = [TEXTS.get(key), NUMBERS.get(key), FLAGS.get(key)];
    if (seen.has(key)) throw badUnit(key, 'it is given twice');
    seen.add(key);
    if (key === 0) continue;
    if (allowed && !allowed.includes(key)) throw badUnit(key, 'this verb has no such key', 'badKey');
    if (text) request[text] = textOf(key, values[0]);
    else if (number) request[number] = numberOf(key, values[0]);
    else if (flag) request.misc_flags = Number(request.misc_flags ?? 0) | flag;
    else if (key === TRACKS || key === CYLINDERS) request.alcunit = key === TRACKS ? 'TRK' : 'CYL';
    else if (key === SYSOUT) request.sysout = values.length > 0 ? textOf(key, values[0]) : '*';
    else throw badUnit(key, 'recfs does not know this key', 'badKey');
  }
  return request;
}

/** Puts an answer in a unit that asks for one, with its length, as the system does. */
export function answer({ key, values: [field], bytes }: Unit, value: string | number): void {
  if (!bytes || !Buffer.isBuffer(field)) return;
  if (field.length < (typeof value === 'string' ? value.length : value > 0xff ? 2 : 1)) {
    throw badUnit(key, 'its field is too short for the answer');
  }
  if (typeof value === 'number') return void field.fill(0).writeUIntBE(value, 0, Math.min(field.length, 2));
  field.set(ebcdicName(value, field.length));
  bytes.writeUInt16BE(value.length, 4);
}
