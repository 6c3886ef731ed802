import { expect, test } from 'vitest';
import { testVolume } from '../../support.js';

test.each([
  ['foo/bar', 'foo/bar', '.'],
  ['foo/bar.d', 'foo/bar.d', '.'],
  ['./foo', 'foo/bar', '..'],
  ['foo/baz', 'foo/bar', '../baz'],
  ['[A]B.DIR;1', '[A.B]', '[]'],
  ['[A]B.', '[A.B]', '[-]B.'],
])('%s relative to %s is %s', (path, base, expected) => {
  expect(`${testVolume().vms.path(path).relative(base)}`).toBe(expected);
});

test.each(['..', '../a', '[--]', '[bad', 'F.TXT;2'])('no comparison with %s throws', (other) => {
  const here = testVolume().vms.dir();
  const results = ['equals', 'subsumes', 'contains', 'isBelow'].map((method) => here[method](other));
  expect(results).toEqual([false, other === 'F.TXT;2', false, false]);
});

test('a path above the top equals only itself', () => {
  const up = testVolume().vms.dir('..');
  expect([up.equals('[-]'), up.equals('.'), up.subsumes('.'), up.isBelow('.')]).toEqual([
    true,
    false,
    false,
    false,
  ]);
});

test('the Unix root, and the directories in it', () => {
  const { file, dir, path } = testVolume().vms;
  const paths = [file('', 'var', 'tmp', 'foo.txt'), dir('', 'tmp'), path('/'), dir(''), dir('/').parent];
  expect(paths.map(String)).toEqual(['/var/tmp/foo.txt', '/tmp', '/', '/', '/']);
  expect([dir('/tmp').basename, path('/tmp').basename, path('/').basename]).toEqual(['tmp', 'tmp', '']);
});
