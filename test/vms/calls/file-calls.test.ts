import { describe, expect, test } from 'vitest';
import { failure, testVolume } from '../../support.js';

const tree = (options = {}) =>
  testVolume({
    files: {
      '[A]Notes.txt;1': { records: ['one'] },
      '[A]Notes.txt;2': { records: ['two'] },
      '[A]Notes.txt;5': { records: ['five'] },
      '[A]B.C': { rfm: 'var', records: ['abc', '', 'de'] },
      '[A.X]DEEP.C': {},
      '[A.X.Y]DEEPER.C': {},
      'DKB1:[OTHER]': {},
    },
  }).process({ directory: '[A]', ...options });
const versions = (vms, name = 'NOTES.TXT') => vms.glob(`${name};*`).map((spec) => Number(spec.split(';')[1]));

test.each([
  ['*', ['B.C', 'Notes.txt', 'X.DIR']],
  ['%.c', ['B.C']],
  ['?.*', ['B.C', 'X.DIR']],
  ['n*.*;*', ['Notes.txt;5', 'Notes.txt;2', 'Notes.txt;1']],
  ['*.txt;-1', ['Notes.txt;2']],
  ['[]*.c', ['DKA0:[A]B.C']],
  ['[...]*.c', ['DKA0:[A]B.C', 'DKA0:[A.X]DEEP.C', 'DKA0:[A.X.Y]DEEPER.C']],
  ['[a.*.y]*.*;', ['DKA0:[A.X.Y]DEEPER.C;1']],
  ['./*.c', ['./B.C']],
  ['*/*.c', ['X/DEEP.C']],
  ['/dka0/a/x/.../*.c', ['/dka0/a/x/DEEP.C', '/dka0/a/x/Y/DEEPER.C']],
  ['*.none', []],
])('glob(%s)', (pattern, expected) => expect(tree().glob(pattern)).toEqual(expected));

describe('modes', () => {
  test('traditional stores upper case, reports lower case and keeps to ODS-2', () => {
    const vms = tree({ mode: 'traditional' });
    const file = vms.vmsopen('>x/my.tar.gz');
    expect([file.name, vms.getname(file)]).toEqual(['DKA0:[A.X]MY.TAR_GZ;1', 'dka0:[a.x]my.tar_gz;1']);
    expect(vms.readdir()).toEqual(['b.c', 'notes.txt', 'x.dir']);
    expect(failure(() => vms.vmsopen('>a^_b')).native.secondary.condition).toBe('SS$_BADFILENAME');
    expect(failure(() => vms.vmsopen(`>${'n'.repeat(40)}`)).native.condition).toBe('RMS$_CRE');
    expect(failure(() => vms.vmsopen('>a.b.c')).native.secondary.condition).toBe('SS$_BADFILEVER');
  });

  test('extended takes Unix names and escapes them', () => {
    const vms = tree();
    vms.mkdir('v1.2/');
    expect(vms.getname(vms.vmsopen('>v1.2/My file,1.tar.gz'))).toBe('DKA0:[A.v1^.2]My^_file^,1^.tar.gz;1');
    expect([
      vms.isDirectory('./v1.2'),
      vms.isFile('./v1.2'),
      vms.isDirectory('DKB1:[000000]'),
      vms.isDirectory('DKB1:'),
    ]).toEqual([true, false, true, true]);
  });

  test('unix reports in Unix syntax and drops .DIR', () => {
    const vms = tree({ mode: 'unix' });
    expect(vms.getname(vms.vmsopen('>my file'))).toBe('/DKA0/A/my file;1');
    expect([vms.getcwd(), vms.readdir('.'), vms.glob('x*')]).toEqual([
      '/DKA0/A',
      ['B.C', 'my file', 'Notes.txt', 'X'],
      ['X'],
    ]);
  });
});

test('a remote file is refused, and its password is not shown', () => {
  const { message } = failure(() => tree().vmsopen('FAR"me secret"::DKA0:[A]B.C'));
  expect(message).toContain('another node');
  expect(message).not.toContain('secret');
});

test('stat counts record framing, and utime sets the revision date', () => {
  const vms = tree();
  expect(vms.utime(0, 86400, 'B.C')).toBe(1);
  expect(vms.stat('b.c')).toMatchObject({ name: 'DKA0:[A]B.C;1', size: 12, mtime: 86400, rfm: 'VAR' });
  expect([vms.stat('notes.txt').size, vms.isEmpty('x/deep.c'), vms.exists('nothing')]).toEqual([
    5,
    true,
    false,
  ]);
});

test('a version limit deletes one version for each create, so a surplus stays until purged', () => {
  const vms = tree();
  vms.setVersionLimit('NOTES.TXT', 2);
  expect(versions(vms)).toEqual([5, 2, 1]);
  vms.vmsopen('>NOTES.TXT').close();
  expect(versions(vms)).toEqual([6, 5, 2]);
  expect([vms.purge('*.TXT', 2), versions(vms), vms.purge(), versions(vms)]).toEqual([1, [6, 5], 1, [6]]);
  expect(failure(() => vms.purge('NOTES.TXT;1')).native.condition).toBe('RMS$_VER');
});

test("a directory's limit goes to later names and subdirectories only", () => {
  const vms = tree();
  vms.setVersionLimit('[]', 1);
  vms.mkdir('[.NEW]');
  for (const name of ['B.C', 'N.C', 'N.C', '[.NEW]N.C', '[.NEW]N.C']) vms.vmsopen(`>${name}`).close();
  expect(['B.C', 'N.C', '[.NEW]N.C'].map((name) => versions(vms, name))).toEqual([[2, 1], [2], [2]]);
});

describe('rename', () => {
  test.each([
    ['NOTES.TXT', 'NEW', 'DKA0:[A]NEW.;1'],
    ['NOTES.TXT', 'b.c', 'DKA0:[A]B.C;2'],
    ['NOTES.TXT', 'B.C;7', 'DKA0:[A]B.C;7'],
    ['NOTES.TXT', '[.X]', 'DKA0:[A.X]Notes.txt;1'],
    ['notes.txt', 'x', 'DKA0:[A.X]Notes.txt;1'],
  ])('%s to %s moves one version', (from, to, name) => {
    const vms = tree();
    vms.rename(from, to);
    expect([vms.vmsopen(name).readText(), versions(vms)]).toEqual(['five\n', [2, 1]]);
  });

  test.each([
    ['NOTES.TXT', 'B.C;1', 'EEXIST'],
    ['NOTES.TXT', 'DKB1:[OTHER]N', 'EINVAL'],
    ['NONE', 'N', 'ENOENT'],
    ['[.X]', '[.X.Y.Z]', 'EINVAL'],
  ])('%s to %s fails with %s', (from, to, code) =>
    expect(failure(() => tree().rename(from, to)).code).toBe(code),
  );

  test('a directory takes its tree along', () => {
    const vms = tree();
    vms.rename('X.DIR', '[000000]MOVED.DIR');
    expect(vms.glob('[MOVED...]*.C')).toEqual(['DKA0:[MOVED]DEEP.C', 'DKA0:[MOVED.Y]DEEPER.C']);
  });

  test('unlinkAllVersions clears both ends, and unlink every version', () => {
    const vms = tree({ unlinkAllVersions: true });
    vms.rename('NOTES.TXT', 'B.C');
    expect([versions(vms), versions(vms, 'B.C')]).toEqual([[], [1]]);
    vms.vmsopen('>B.C').close();
    expect([vms.unlink('B.C'), versions(vms, 'B.C')]).toEqual([1, []]);
  });
});

describe('symbolic links', () => {
  test('lead to files and through directories', () => {
    const vms = tree();
    vms.symlink('../Notes.txt', 'x/notes');
    vms.symlink('/dka0/a/x/y', 'far');
    expect([vms.vmsopen('[.X]NOTES').readText(), vms.readlink('far'), vms.readdir('far')]).toEqual([
      'five\n',
      '/dka0/a/x/y',
      ['DEEPER.C'],
    ]);
    expect([vms.unixrealpath('far/deeper.c'), vms.lstat('far').org, vms.stat('far').org]).toEqual([
      '/DKA0/A/X/Y/DEEPER.C',
      'LINK',
      'DIR',
    ]);
    expect(vms.vmsopen('>x/notes').name).toBe('DKA0:[A]Notes.txt;6');
    expect([vms.unlink('far'), vms.isDirectory('x/y')]).toEqual([1, true]);
    expect(failure(() => vms.symlink('b.c', 'x/notes')).code).toBe('EEXIST');
  });

  test('a loop is refused, and the traditional mode has none', () => {
    const vms = tree();
    vms.symlink('q', 'p');
    vms.symlink('p', 'q');
    for (const spec of ['p', '>p', 'p/f']) expect(failure(() => vms.vmsopen(spec)).code).toBe('ELOOP');
    expect(failure(() => tree({ mode: 'traditional' }).symlink('b.c', 'l')).code).toBe('EINVAL');
  });
});

test.each([
  ['B.C', 'RMS$_DIR', 'EINVAL'],
  ['[*]', 'RMS$_WLD', 'EINVAL'],
  ['[NONE]', 'RMS$_DNF', 'ENOENT'],
])('setdef(%s) fails with %s', (spec, condition, code) => {
  expect(failure(() => tree().setdef(spec))).toMatchObject({ code, native: { condition } });
});
