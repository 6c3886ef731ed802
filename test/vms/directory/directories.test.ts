import { expect, test } from 'vitest';
import { failure, query, tempPath, testVolume } from '../../support.js';
import { read, write } from '../support.js';

test('the default device exists on an empty volume without a row', () => {
  const vol = testVolume();
  expect(vol.vms.chdir('DKA0:[000000]')).toBe(true);
  expect(vol.vms.readdir()).toEqual(['000000.DIR']);
  expect(vol.stat('DKA0:[000000]')).toMatchObject({ name: 'DKA0:[000000]000000.DIR;1', org: 'DIR' });
  expect(vol.vms.unlink('f.txt')).toBe(0);
  expect(query(vol, 'SELECT * FROM catalog')).toEqual([]);
});

test('mkdir makes the device and parents, each as NAME.DIR;1', () => {
  const vol = testVolume();
  vol.vms.mkdir('dkb1:[Top.v1^.2.^-]');
  expect(vol.list().map(({ name }) => name)).toEqual([
    'DKB1:[000000]000000.DIR;1',
    'DKB1:[000000]Top.DIR;1',
    'DKB1:[Top]v1^.2.DIR;1',
    'DKB1:[Top.v1^.2]-.DIR;1',
  ]);
  expect(failure(() => vol.vms.mkdir('DKB1:[TOP]')).code).toBe('EEXIST');
  expect(failure(() => vol.vms.vmsopen('DKB1:[000000]TOP.DIR')).code).toBe('EISDIR');
  expect(failure(() => vol.vms.unlink('DKB1:[000000]TOP.DIR')).code).toBe('EISDIR');
});

test('readdir gives each name once, in upper-case order', () => {
  const { vms } = testVolume();
  vms.mkdir('[A.Sub]');
  for (const name of ['b.txt', 'B.TXT', 'C', 'a.txt']) write(vms, `[A]${name}`, '');
  expect(vms.readdir('[A]')).toEqual(['a.txt', 'b.txt', 'C.', 'Sub.DIR']);
});

test('rmdir takes only an empty directory', () => {
  const { vms } = testVolume();
  vms.mkdir('[A.B]');
  const { code, native } = failure(() => vms.rmdir('[A]'));
  expect([code, native.condition, native.secondary.value]).toEqual(['ENOTEMPTY', 'RMS$_MKD', 8564]);
  vms.rmdir('[A]B.DIR;1');
  vms.rmdir('A');
  expect(failure(() => vms.chdir('[A]')).native.condition).toBe('RMS$_DNF');
  expect(failure(() => vms.chdir('F.TXT')).code).toBe('ENOTDIR');
});

test('each process has its own default directory', () => {
  const vol = testVolume({ files: { 'DKA0:[A]F.TXT': { records: ['one'] } } });
  const other = vol.process({ directory: '[a]' });
  expect([other.getcwd(), vol.vms.getcwd()]).toEqual(['DKA0:[A]', 'DKA0:[000000]']);
  expect(read(other, 'f.txt')).toBe('one\n');
});

test.each([
  ['[A]', ['[A]B.DIR;1', '[A]X.TXT;2', '[A]X.TXT;1']],
  ['[a...]*.txt;', ['[A]X.TXT;2', '[A.B]X^_Y.TXT;1', '[A.B.C]Z.TXT;1']],
  ['[A.*]%%%.*', ['[A.B]X^_Y.TXT;1']],
  ['[...C]', ['[A.B.C]Z.TXT;1']],
  ['[NOWHERE]', []],
  [`[A.B]${'*'.repeat(50)}Q`, []],
])('list(%s)', (pattern, names) => {
  const files = ['[A]X.TXT;1', '[A]X.TXT;2', '[A.B]X^_Y.TXT', '[A.B.C]Z.TXT'];
  const vol = testVolume({ files: Object.fromEntries(files.map((name) => [name, { records: [] }])) });
  expect(vol.list(pattern).map(({ name }) => name)).toEqual(names.map((name) => `DKA0:${name}`));
});

test('a read-only volume can be read, and refuses writes with WLK', () => {
  const path = tempPath();
  testVolume({ files: { '[A]F.TXT': { records: ['one'] } } }).saveAs(path);
  const { vms } = testVolume(undefined, { path, readonly: true });
  for (const mode of ['>', '>>', '+<']) {
    const { code, native } = failure(() => vms.vmsopen(`${mode}[A]F.TXT`));
    expect([code, native.condition]).toEqual(['EROFS', 'RMS$_WLK']);
  }
  expect(read(vms, '[A]F.TXT')).toBe('one\n');
});
