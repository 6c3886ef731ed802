import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { failure, inAnotherProcess, nodeArguments, root, tempPath, testVolume } from '../../support.js';
import { read, write } from '../support.js';

function withVersions() {
  const vol = testVolume();
  for (const version of [2, 5, 9]) write(vol.vms, `Log.txt;${version}`, `v${version}`);
  return vol;
}

test.each([
  ['', 'v9'],
  [';', 'v9'],
  [';0', 'v9'],
  [';5', 'v5'],
  [';-1', 'v5'],
  [';-2', 'v2'],
  [';-0', 'v2'],
])('LOG.TXT%s opens %s', (version, text) => {
  const vol = withVersions();
  expect(read(vol.vms, `LOG.TXT${version}`)).toBe(text);
  expect(vol.list(`[]LOG.TXT${version || ';'}`).map((each) => `v${each.version}`)).toEqual([text]);
});

test('a missing version is FNF, and a taken one FEX', () => {
  const { vms } = withVersions();
  for (const spec of ['log.txt;3', 'log.txt;-3']) {
    const { code, native } = failure(() => vms.vmsopen(spec));
    expect([code, native]).toEqual(['ENOENT', { condition: 'RMS$_FNF', value: 98962 }]);
  }
  expect(failure(() => vms.vmsopen('>log.txt;5')).native.value).toBe(98946);
  expect(read(vms, 'log.txt;5')).toBe('v5');
});

test('a write makes the next version under the first spelling; an append makes none', () => {
  const { vms } = withVersions();
  expect(write(vms, 'LOG.TXT', 'ten')).toBe('DKA0:[000000]Log.txt;10');
  expect(write(vms, '>log.txt', '!')).toBe('DKA0:[000000]Log.txt;10');
  expect(write(vms, '>new.txt', '')).toBe('DKA0:[000000]new.txt;1');
  expect([read(vms, 'log.txt'), read(vms, 'log.txt;9')]).toEqual(['ten!', 'v9']);
});

test('no version follows 32767', () => {
  const { vms } = testVolume();
  write(vms, 'f.txt;32767', '');
  expect(failure(() => write(vms, 'f.txt', '')).native.secondary.condition).toBe('SS$_BADFILEVER');
});

test('a version inherits the attributes it is not given', () => {
  const vol = testVolume();
  write(vol.vms, 'f.dat', '', 'RFM = Var', 'mrs=80', 'rat=none', 'alq=100');
  expect(vol.stat(write(vol.vms, 'f.dat', '', 'mrs=90'))).toMatchObject({
    recfm: 'VAR',
    lrecl: 90,
    rat: 'NONE',
  });
  expect(vol.stat(write(vol.vms, 'g.dat', ''))).toMatchObject({ recfm: 'STMLF', lrecl: 0, rat: 'CR' });
});

test.each([
  ['rfm=vat', 'RMS$_RFM'],
  ['rat=lf', 'RMS$_RAT'],
  ['mrs=32768', 'RMS$_MRS'],
  ['mrs=ten', 'RMS$_MRS'],
  ['rmf=var', 'SS$_BADPARAM'],
  ['codepage=037', 'RMS$_RFM'],
])('%s fails with %s and creates nothing', (option, condition) => {
  const vol = testVolume();
  expect(failure(() => vol.vms.vmsopen('>f', option)).native.condition).toBe(condition);
  expect(vol.list()).toEqual([]);
});

test('unlink deletes the highest version only, and counts', () => {
  const { vms } = withVersions();
  expect(vms.unlink('log.txt', 'missing.txt', '[nowhere]f')).toBe(1);
  expect(read(vms, 'log.txt')).toBe('v5');
  expect(vms.unlink('log.txt', 'log.txt', 'log.txt')).toBe(2);
});

test('readers share a file, a writer does not, and an open file stays', () => {
  const { vms } = withVersions();
  const readers = [vms.vmsopen('log.txt'), vms.vmsopen('log.txt')];
  expect(failure(() => vms.vmsopen('>>log.txt')).native.condition).toBe('RMS$_FLK');
  expect(failure(() => vms.unlink('log.txt;2', 'log.txt')).code).toBe('EBUSY');
  expect(read(vms, 'log.txt;2')).toBe('v2');
  for (const reader of readers) reader.close();
  vms.vmsopen('+<log.txt');
  expect(failure(() => vms.vmsopen('log.txt')).code).toBe('EBUSY');
});

test('another process meets the lock', () => {
  const path = tempPath();
  testVolume(undefined, { path }).vms.vmsopen('>f.txt');
  const program = `try { recfs.openVolume(process.argv[1]).vms.vmsopen('f.txt'); }
    catch (error) { console.log(error.native.condition); }`;
  expect(inAnotherProcess(program, path)).toBe('RMS$_FLK');
});

test('processes that write at once never get the same version', async () => {
  const path = tempPath();
  const vol = testVolume(undefined, { path });
  const program = `const { vmsopen } = recfs.openVolume(process.argv[1]).vms;
    for (let i = 0; i < 40; i++) vmsopen('>f.txt').close();`;
  const run = () => promisify(execFile)(process.execPath, nodeArguments(program, path), { cwd: root });
  await Promise.all([run(), run(), run()]);
  expect(vol.list('[]f.txt').map(({ version }) => version)).toEqual(
    Array.from({ length: 120 }, (_, i) => 120 - i),
  );
});
