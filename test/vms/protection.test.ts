import { expect, test } from 'vitest';
import { failure, testVolume } from '../support.js';

const guarded = (protection, directory = {}) =>
  testVolume({ files: { '[D]': directory, '[D]F.TXT': { owner: '[200,1]', protection, records: ['x'] } } });

test.each([
  ['[200,1]', [], 'RWD'],
  ['[200,2]', [], 'R'],
  ['[300,1]', [], ''],
  ['[10,4]', [], 'RWD'],
  ['[11,4]', [], ''],
  ['[300,1]', ['SYSPRV'], 'RWD'],
  ['[200,2]', ['GRPPRV'], 'RWD'],
  ['[300,1]', ['GRPPRV'], ''],
  ['[300,1]', ['READALL'], 'R'],
  ['[300,1]', ['BYPASS'], 'RWD'],
])('under the default protection %s with %j gets "%s"', (uic, privileges, rights) => {
  const { isReadable, isWritable, candelete } = guarded(undefined).process({ uic, privileges });
  const held = [isReadable, isWritable, candelete].map((may, i) => (may('[D]F.TXT') ? 'RWD'[i] : ''));
  expect(held.join('')).toBe(rights);
});

test('the rights of all matching categories add up, and a denial names its cause', () => {
  const vol = guarded('(S,O,G:W,W:R)');
  expect(vol.process({ uic: '[200,1]' }).vmsopen('+<[D]F.TXT').close()).toBe(true);
  expect(failure(() => vol.process({ uic: [0o300, 1] }).vmsopen('>>[D]F.TXT'))).toMatchObject({
    code: 'EACCES',
    native: { condition: 'RMS$_PRV', value: 98970 },
    message: expect.stringContaining('(S,O,G:W,W:R)'),
  });
});

test('unlink overrides protection where it may, and remove never does', () => {
  const vol = guarded('(O:RWE)');
  const owner = vol.process({ uic: '[200,1]' });
  expect(owner.candelete('[D]F.TXT')).toBe(false);
  expect(failure(() => owner.remove('[D]F.TXT')).code).toBe('EACCES');
  expect(failure(() => vol.process({ uic: '[200,2]' }).unlink('[D]F.TXT')).code).toBe('EACCES');
  expect([owner.unlink('[D]F.TXT'), owner.remove('[D]F.TXT'), owner.candelete('[bad')]).toEqual([
    1,
    false,
    false,
  ]);
});

test('a directory needs R to list, E to look up, and W to create or delete', () => {
  const user = guarded(undefined, { protection: '(G:E,W:E)' }).process({ uic: '[200,1]' });
  expect(user.vmsopen('[D]F.TXT').close()).toBe(true);
  for (const action of [
    () => user.readdir('[D]'),
    () => user.glob('[D]*.*'),
    () => user.vmsopen('>[D]NEW'),
    () => user.unlink('[D]F.TXT'),
    () => user.mkdir('[D.SUB]'),
  ]) {
    expect(failure(action).native.condition).toBe('RMS$_PRV');
  }
  expect(
    failure(() => guarded(undefined, { protection: '(W)' }).process({ uic: '[200,1]' }).stat('[D]F.TXT'))
      .code,
  ).toBe('EACCES');
});

test('modes map to protection, which a new version inherits', () => {
  const vol = guarded(undefined);
  const { chmod, stat, vmsopen, umask, mkdir, chown } = vol.process({ uic: '[200,1]' });
  expect(chmod(0o640, '[D]F.TXT', '[D]NONE')).toBe(1);
  vmsopen('>[D]F.TXT').close();
  expect(stat('[D]F.TXT')).toMatchObject({
    version: 2,
    protection: '(S:RWD,O:RWD,G:R,W)',
    mode: 0o100640,
    gid: 0o200,
  });
  chmod(0, '[D]F.TXT');
  expect(stat('[D]F.TXT').protection).toBe('(S:RWED,O:RWED,G:RE,W)');
  umask(0o027);
  mkdir('[D.SUB]');
  expect(stat('[D.SUB]')).toMatchObject({
    protection: '(S:RWE,O:RWE,G:RE,W)',
    owner: '[200,1]',
    mode: 0o040750,
  });
  expect(failure(() => chown('[300,1]', '[D]F.TXT')).native.condition).toBe('SS$_NOPRIV');
  expect(failure(() => vol.vms.chmod(0o777, '[D]F.TXT')).code).toBe('EACCES');
});
