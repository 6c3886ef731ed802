import { z } from 'zod';
import { dayOfYear } from '../../base/julian.js';
import { once } from '../../base/once.js';
import { flag, integer, stated } from '../../base/options.js';
import { validate } from '../../base/validate.js';
import { codepageOf } from '../../codec/codepage.js';
import { ebcdicName } from '../names/names.js';

const BASIC_BYTES = 30;
const EXTENDED_BYTES = 40;
const SCLM = 0x80;
const EXTENDED = 0x20;

/** The ISPF statistics of a member. */
export interface Statistics {
  readonly version: number;
  readonly level: number;
  /** `YYYY-MM-DD` */
  readonly created: string;
  /** `YYYY-MM-DD HH:MM:SS` */
  readonly changed: string;
  readonly lines: number;
  readonly initialLines: number;
  readonly modifiedLines: number;
  readonly user: string;
  readonly sclm?: boolean;
}

function toDate(text: string): Date {
  return new Date(`${text.slice(0, 10)}T${text.slice(11) || '00:00'}Z`);
}

function isMoment(text: string): boolean {
  if (!/^(19|20)\d\d-\d\d-\d\d([ T]\d\d:\d\d(:\d\d)?)?$/.test(text)) return false;
  return toDate(text).toJSON()?.startsWith(text.slice(0, 10)) ?? false;
}

const moment = once(() =>
  z.string().refine(isMoment, 'expected a date from 1900 to 2099, as in 2024-01-31 or 2024-01-31 23:59:00'),
);

export const statisticsSchema = once(() =>
  z
    .strictObject({
      version: integer(0, 99),
      level: integer(0, 99),
      created: moment(),
      changed: moment(),
      lines: integer(0),
      initialLines: integer(0),
      modifiedLines: integer(0),
      user: z.string().regex(/^[ -~]{0,8}$/, 'expected up to 8 plain characters'),
      sclm: flag(),
    })
    .partial(),
);

/** The statistics of a member of `lines` records that `user` saves for the first time. */
function freshStatistics(lines: number, user: string, now: Date): Statistics {
  const changed = now.toISOString().slice(0, 19).replace('T', ' ');
  return {
    version: 1,
    level: 0,
    created: changed.slice(0, 10),
    changed,
    lines,
    initialLines: lines,
    modifiedLines: 0,
    user,
  };
}

/** A century byte, then packed `yyddd`. */
function packDate(date: Date): string {
  const year = date.getUTCFullYear();
  return `${String((year - 1900) * 1000 + dayOfYear(date)).padStart(7, '0')}f`;
}

function unpackDate(hex: string): string {
  const [year, day] = [1900 + Number(hex.slice(0, 4)), Number(hex.slice(4, 7))];
  return new Date(Date.UTC(year, 0, day)).toISOString().slice(0, 10);
}

/** The statistics as a directory entry's user data. */
export function encodeStatistics(statistics: Statistics): Buffer {
  const counts = [statistics.lines, statistics.initialLines, statistics.modifiedLines];
  const extended = counts.some((count) => count > 0xffff);
  const changed = toDate(statistics.changed);
  const [hour, minute, second] = changed.toISOString().slice(11, 19).split(':');
  const bytes = Buffer.alloc(extended ? EXTENDED_BYTES : BASIC_BYTES, 0x40);
  bytes.set([statistics.version, statistics.level, (statistics.sclm ? SCLM : 0) | (extended ? EXTENDED : 0)]);
  bytes.write(
    `${second}${packDate(toDate(statistics.created))}${packDate(changed)}${hour}${minute}`,
    3,
    'hex',
  );
  for (const [i, count] of counts.entries()) {
    bytes.writeUInt16BE(Math.min(count, 0xffff), 14 + 2 * i);
    if (extended) bytes.writeUInt32BE(count, 28 + 4 * i);
  }
  bytes.set(ebcdicName(statistics.user), 20);
  return bytes;
}

/** The statistics in a directory entry's user data, if that is what it holds. */
export function decodeStatistics(bytes: Buffer): Statistics | undefined {
  const flags = bytes[2] ?? 0;
  const extended = bytes.length === EXTENDED_BYTES && (flags & EXTENDED) !== 0;
  const packed = /^([0-5]\d)(0[01]\d{5})[cf](0[01]\d{5})[cf]([0-2]\d)([0-5]\d)$/.exec(
    bytes.toString('hex', 3, 14),
  );
  if (!packed || !(extended || bytes.length === BASIC_BYTES)) return undefined;
  const [, second, created = '', changed = '', hour, minute] = packed;
  const count = (i: number) => (extended ? bytes.readUInt32BE(28 + 4 * i) : bytes.readUInt16BE(14 + 2 * i));
  return {
    version: bytes[0] as number,
    level: bytes[1] as number,
    created: unpackDate(created),
    changed: `${unpackDate(changed)} ${hour}:${minute}:${second}`,
    lines: count(0),
    initialLines: count(1),
    modifiedLines: count(2),
    user: codepageOf('IBM-037').decode(bytes, 20, 28).trimEnd(),
    ...(flags & SCLM ? { sclm: true } : {}),
  };
}

/** A member's user data with `changes` made to its statistics; none if `changes` is null. */
export function statisticsData(
  member: { userData: Buffer; records: number },
  changes: unknown,
  user: string,
  now: Date,
): Buffer {
  if (changes === null) return Buffer.alloc(0);
  const before = decodeStatistics(member.userData) ?? freshStatistics(member.records, user, now);
  return encodeStatistics({ ...before, ...stated(validate(statisticsSchema(), changes, 'statistics')) });
}
