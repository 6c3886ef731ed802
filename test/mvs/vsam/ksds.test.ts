import { KEY_EQ, KEY_EQ_BWD, KEY_FIRST, KEY_GE, KEY_LAST } from 'recfs';
import { expect, test } from 'vitest';
import { failure } from '../../support.js';
import { setUp, status } from '../support.js';

function cluster(records = ['.AZ', '.BZ', '.B1', '.CZ']) {
  const calls = setUp({ 'USER.K': { org: 'KSDS', lrecl: 6, key: { offset: 1, length: 2 }, records } });
  return { ...calls, open: (mode = 'rb+') => calls.mvsopen('//K', `${mode},type=record`) };
}
const rest = (handle) => [...handle.records()].map((record) => handle.decode(record)).join('');
const feedback = (action) => failure(action).native.feedback;

test.each([
  [null, 0, KEY_FIRST, '.AZ.BZ.B1.CZ'],
  [null, 0, KEY_LAST, '.CZ.B1.BZ.AZ'],
  ['B1', 2, KEY_EQ, '.B1.CZ'],
  ['BX', 1, KEY_EQ, '.BZ.B1.CZ'],
  ['B1', 2, KEY_EQ_BWD, '.B1.BZ.AZ'],
  ['BA', 2, KEY_GE, '.BZ.B1.CZ'],
  ['C', 1, KEY_GE, '.CZ'],
  ['BA', 2, KEY_EQ, false],
  ['BA', 2, KEY_EQ_BWD, false],
  ['D', 1, KEY_GE, false],
])('locating %s/%i with option %i reads %s', (key, length, option, records) => {
  const { open, vsamlocate } = cluster();
  const handle = open('rb');
  expect(vsamlocate(handle, key, length, option) && rest(handle)).toBe(records);
});

test.each([
  ['AZ', 0, KEY_EQ],
  ['AZZ', 3, KEY_EQ],
  ['A', 2, KEY_GE],
  ['A', 1, KEY_EQ_BWD],
  ['AZ', 2, 9],
])('locating %s/%i with option %i is invalid', (...args) => {
  const { open, vsamlocate } = cluster();
  expect(failure(() => vsamlocate(open(), ...args)).code).toBe('EINVAL');
});

test('a load takes any order, once', () => {
  const { open, put, get_dcb } = cluster([]);
  expect(failure(() => open('rb')).native).toMatchObject({ errno: 41, feedback: 160 });
  put('//K', 'wb,type=record', '.CC', '.AA');
  put('//K', 'ab,type=record', '.BB');
  expect([rest(open('rb,acc=BWD')), feedback(() => open('wb'))]).toEqual(['.CC.BB.AA', 232]);
  expect(get_dcb('//K')).toMatchObject({ dsorg: 'VSAM', vsamtype: 'KSDS', vsamkeylen: 2, vsamRKP: 1 });
});

test('a refused write stores nothing and leaves no position', () => {
  const { open, rewind } = cluster();
  const handle = open();
  expect(status(() => handle.write('xAZ'))).toEqual(['EEXIST', 65]);
  expect(status(() => handle.write('.DD4567'))).toEqual(['EMSGSIZE', 3]);
  expect([feedback(() => handle.write('.D')), feedback(() => handle.read())]).toEqual([108, 88]);
  rewind(handle);
  expect(rest(handle)).toBe('.AZ.BZ.B1.CZ');
});

test('update and delete act on the record just read, and other handles see it', () => {
  const { open, vsamupdate, vsamdelrec, vol } = cluster();
  const [handle, reader] = [open(), open('rb')];
  expect(feedback(() => vsamdelrec(handle))).toBe(92);
  handle.read();
  expect(vsamupdate(handle, '.AZ+++', 4)).toBe(4);
  handle.read();
  vsamdelrec(handle);
  handle.read();
  expect(feedback(() => vsamupdate(handle, '.B2'))).toBe(96);
  handle.read();
  handle.tell();
  expect(feedback(() => vsamdelrec(handle))).toBe(92);
  expect(rest(reader)).toBe('.AZ+.B1.CZ');
  expect(failure(() => vsamdelrec(reader)).code).toBe('EBADF');
  expect(feedback(() => vol.job().mvsopen('//K', 'rb,type=record'))).toBe(168);
});
