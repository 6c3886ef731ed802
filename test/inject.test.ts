import { KEY_FIRST } from 'recfs';
import { expect, test } from 'vitest';
import { failure, testVolume } from './support';

const bank = () =>
  testVolume({
    datasets: {
      'USER.PS': { lrecl: 2, records: ['a', 'b', 'c'] },
      'USER.LIB': { members: { M: { records: ['old'] } } },
      'USER.KS': { org: 'KSDS', lrecl: 2, key: { length: 1 }, records: ['A', 'B'] },
    },
    files: { '[D]F.TXT': { records: ['a', 'b'] } },
  });

test.each([
  ['B37', 'ENOSPC', { abend: 'B37', errno: 92 }],
  ['D37', 'ENOSPC', { abend: 'D37' }],
  ['E37', 'ENOSPC', { abend: 'E37' }],
  ['913', 'EACCES', { abend: '913' }],
  ['EBUSY', 'EBUSY', { errno: 61 }],
  ['EIO', 'EIO', { errno: 41 }],
])('%s at open leaves the data set as it was, until it is removed', (error, code, native) => {
  const vol = bank();
  const remove = vol.inject({ name: 'user.ps', on: 'open', error });
  expect(failure(() => vol.mvs.mvsopen('//PS', 'w'))).toMatchObject({ code, native });
  remove();
  expect(vol.mvs.mvsopen('//PS').readText()).toBe('a\nb\nc\n');
});

test.each([
  ['a', (file) => file.write('d\ne\nf\n')],
  ['a', (file) => [...'d\ne\nf\n'].map((piece) => file.write(piece))],
  ['ab', (file) => file.write('d e f ')],
  ['ab,type=record', (file) => ['d ', 'e ', 'f '].map((record) => file.writeRecord(record))],
])('after counts records in mode %s, however they are written', (mode, write) => {
  const vol = bank();
  vol.inject({ name: 'USER.PS', on: 'write', after: 2, error: 'B37' });
  const file = vol.mvs.mvsopen('//PS', mode);
  expect(failure(() => write(file)).code).toBe('ENOSPC');
  file.close();
  expect(vol.export('USER.PS').toString()).toBe('a\nb\nc\nd\ne\n');
});

test('a read fault comes after the records that succeed', () => {
  const vol = bank();
  vol.inject({ name: 'USER.PS', on: 'read', after: 2, error: 'EIO' });
  const file = vol.mvs.mvsopen('//PS');
  expect([file.readLine(), file.decode(file.read(100))]).toEqual(['a', 'b\n']);
  expect(failure(() => file.readLine()).native.errno).toBe(66);
  expect(failure(() => vol.export('USER.PS')).code).toBe('EIO');
});

test.each(['write', 'close'])('a fault on %s keeps the old member', (on) => {
  const vol = bank();
  const remove = vol.inject({ name: 'USER.LIB', on, error: 'E37' });
  const action = () => {
    using member = vol.mvs.mvsopen('//LIB(M)', 'w');
    member.write('new\n');
  };
  expect([failure(action).code, failure(() => vol.import('USER.LIB(M)', Buffer.from('new\n'))).code]).toEqual(
    ['ENOSPC', 'ENOSPC'],
  );
  remove();
  expect(vol.export('USER.LIB(M)').toString()).toBe('old\n');
});

test('VSAM updates count as writes', () => {
  const vol = bank();
  vol.inject({ name: 'USER.KS', on: 'write', after: 1, error: 'EIO' });
  const file = vol.mvs.mvsopen('//KS', 'rb+,type=record');
  expect(
    vol.mvs.vsamlocate(file, null, 0, KEY_FIRST) && file.readRecord() && vol.mvs.vsamupdate(file, 'A1'),
  ).toBe(2);
  expect(failure(() => file.readRecord() && vol.mvs.vsamdelrec(file)).code).toBe('EIO');
});

test('a VMS fault covers new versions too, and a wrong error is refused', () => {
  const vol = bank();
  vol.inject({ name: '[d]f.txt', on: 'write', after: 1, error: 'RMS$_FUL' });
  const file = vol.vms.vmsopen('>[D]F.TXT');
  expect(failure(() => file.write('1\n2\n'))).toMatchObject({ code: 'ENOSPC', native: { value: 99652 } });
  vol.inject({ name: '[D]F.TXT;1', on: 'open', error: '%RMS-E-PRV' });
  expect(failure(() => vol.vms.vmsopen('[D]F.TXT;-1')).native.condition).toBe('RMS$_PRV');
  expect(failure(() => vol.inject({ name: '[D]F.TXT', on: 'open', error: 'B37' })).code).toBe('EINVAL');
});
