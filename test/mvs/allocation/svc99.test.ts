import { expect, test } from 'vitest';
import { failure } from '../../support.js';
import { setUp } from '../support.js';

const unit = (hex) => Buffer.from(hex.replaceAll(' ', ''), 'hex');

test('allocates, queries, concatenates, deconcatenates and frees', () => {
  const { svc99, text, allocations } = setUp({ A: { records: ['a'] }, B: { records: ['b'] } });
  const call = (S99VERB, ...S99TXTPP) => svc99({ S99RBLN: 20, S99VERB, S99TXTPP });
  const [x, shr] = [unit('0001 0001 0001 E7'), unit('0004 0001 0001 08')];
  const ddname = unit('0055 0001 0008 0000000000000000');
  call(1, x, unit('0002 0001 0001 C1'), shr);
  call(1, ddname, unit('0002 0001 0001 C2'), shr);
  expect(ddname).toEqual(unit('0055 0001 0008 E2E8E2F0F0F0F0F1'));
  const [status, dsorg] = [unit('0007 0001 0001 00'), unit('000A 0001 0002 0000')];
  call(7, x, status, dsorg);
  expect([status[6], dsorg.readUInt16BE(6)]).toEqual([8, 0x4000]);
  call(3, { key: 1, values: ['X', 'SYS00001'] });
  expect(text('dd:X')).toBe('a\nb\n');
  call(4, x);
  expect(text('dd:X')).toBe('a\n');
  call(2, x);
  expect(allocations().map(({ dsname }) => dsname)).toEqual(['B']);
});

test.each([
  ['0001 0001 0002 4142', /EBCDIC/],
  ['0001 0001 0008 C1', /shorter/],
  ['7777 0000', /7777/],
])('refuses the unit %s', (hex, message) => {
  expect(failure(() => setUp().svc99({ S99VERB: 1, S99TXTPP: [unit(hex)] })).message).toMatch(message);
});
