import { expect, test } from 'vitest';
import { failure, testVolume } from '../../support.js';
import { write } from '../support.js';

function inTree() {
  const vol = testVolume();
  vol.vms.mkdir('[A.B.C]');
  vol.vms.chdir('[a.b]');
  return vol;
}

test.each([
  ['f.txt', '[A.B]f.txt;1'],
  ['[]f', '[A.B]f.;1'],
  ['[.c]f.txt', '[A.B.C]f.txt;1'],
  ['[-]f.txt', '[A]f.txt;1'],
  ['[--.a]f.txt', '[A]f.txt;1'],
  ['[--]f.txt', '[000000]f.txt;1'],
  ['[000000.a]f.txt', '[A]f.txt;1'],
  ['[a.][b.c]f.txt', '[A.B.C]f.txt;1'],
  ['[a.][000000]f.txt', '[A]f.txt;1'],
  ['_dka0:<a>f.txt.7', '[A]f.txt;7'],
  ['f.7', '[A.B]f.7;1'],
  ['.login', '[A.B].login;1'],
  ['a.b.c', '[A.B]a^.b.c;1'],
  ['my^ own^20f^_x.t xt', '[A.B]my^_own^_f^_x.txt;1'],
  ['50^%^;^]^41.txt', '[A.B]50^%^;^]A.txt;1'],
  ['é€^U0042.txt', '[A.B]é^U20ACB.txt;1'],
])('%s names DKA0:%s', (spec, full) => {
  const vol = inTree();
  expect(write(vol.vms, spec, '')).toBe(`DKA0:${full}`);
  expect(vol.stat(`DKA0:${full}`).name).toBe(`DKA0:${full}`);
});

test.each([
  ['a|b', 'RMS$_SYN'],
  ['a^2Ab', 'RMS$_SYN'],
  ['a^', 'RMS$_SYN'],
  ['[a', 'RMS$_DIR'],
  ['[a..b]f', 'RMS$_DIR'],
  ['[---]f', 'RMS$_DIR'],
  ['f.txt;32768', 'RMS$_VER'],
  ['f.txt;x', 'RMS$_VER'],
  ['f.txt;-1', 'RMS$_VER'],
  ['f.txt;*', 'RMS$_WLD'],
  ['f?.txt', 'RMS$_WLD'],
  ['[a...]f.txt', 'RMS$_WLD'],
  ['[nowhere]f.txt', 'RMS$_DNF'],
  ['DKB9:[a]f.txt', 'RMS$_DEV'],
  ['', 'SS$_BADPARAM'],
])('creating "%s" fails with %s', (spec, condition) => {
  const { vms } = inTree();
  expect(failure(() => vms.vmsopen(`>${spec}`)).native.condition).toBe(condition);
});

test('a name and type hold 236 characters, and a spec 4095', () => {
  const { vms } = testVolume();
  expect(write(vms, `${'x'.repeat(232)}.txt`, '')).toMatch(/x\.txt;1$/);
  expect(failure(() => write(vms, `${'x'.repeat(233)}.txt`, '')).native).toEqual({
    condition: 'RMS$_CRE',
    value: 114698,
    secondary: { condition: 'SS$_BADFILENAME', value: 2072 },
  });
  const { message } = failure(() => vms.vmsopen('x'.repeat(100_000)));
  expect(message).toMatch(/^.{0,80}: a file spec has at most 4095 characters$/);
});

test('a remote file is refused without showing the password', () => {
  const { message } = failure(() => testVolume().vms.vmsopen('FAR"me secret"::DKA0:[A]F.TXT'));
  expect(message).toContain('another node');
  expect(message).not.toContain('secret');
});

test('arguments of the wrong type are refused', () => {
  const vol = testVolume();
  const { vmsopen, unlink, getname } = vol.vms;
  expect(failure(() => vmsopen(7)).code).toBe('EINVAL');
  expect(failure(() => vmsopen('>f', { rfm: 'var' })).code).toBe('EINVAL');
  expect(failure(() => unlink(undefined)).code).toBe('EINVAL');
  expect(failure(() => getname('f')).code).toBe('EBADF');
  expect(failure(() => vol.process({ directry: '[A]' })).message).toContain('directry');
});
