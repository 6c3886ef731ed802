import { describe, expect, test } from 'vitest';
import { failure, tempPath, testVolume } from '../../support.js';

const files = {
  'DKA0:[A]ONE.TXT': { records: ['a one'] },
  'DKA0:[A.SUB]DEEP.TXT': { records: ['deep'] },
  'DKB1:[B]ONE.TXT': { records: ['b one'] },
  'DKB1:[B]TWO.TXT': { records: ['b two'] },
};
const tree = (logicals = {}) => testVolume({ files }).seed({ logicals });
const opened = (vms, spec) => {
  using file = vms.vmsopen(spec);
  return vms.getname(file);
};

test('tables are searched from process to system, and only the system one is stored', () => {
  const path = tempPath();
  const vol = testVolume(undefined, { path });
  const tables = ['process', 'job', 'group', 'system'];
  for (const table of tables) vol.vms.define('where', table, { table });
  expect(vol.process({ parent: vol.vms }).translate('WHERE')).toBe('process');
  expect(vol.process().translate('WHERE')).toBe('group');
  expect(vol.process({ uic: '[200,1]' }).translate('WHERE')).toBe('system');
  expect(testVolume(undefined, { path }).vms.translate('WHERE')).toBe('system');
  expect(
    tables.map((table) => [vol.vms.translate('Where'), vol.vms.deassign('where', { table })][0]),
  ).toEqual(tables);
  expect([vol.vms.translate('WHERE'), vol.vms.deassign('WHERE')]).toEqual([undefined, false]);
});

test.each([
  ['X'.repeat(256), 'v', {}, 'SS$_IVLOGNAM'],
  ['X', '', {}, 'SS$_IVLOGNAM'],
  ['X', Array(129).fill('v'), {}, 'SS$_BADPARAM'],
  ['X', 'v', { table: 'system' }, 'SS$_NOPRIV'],
])('a bad definition is refused (%#)', (name, value, options, condition) => {
  const { define } = testVolume().process({ privileges: [] });
  expect(failure(() => define(name, value, options)).native.condition).toBe(condition);
});

test.each([
  [{ HERE: 'DKA0:[A]' }, 'here:one.txt', 'DKA0:[A]ONE.TXT;1'],
  [{ INPUT: 'HERE:ONE.TXT', HERE: 'DKB1:[B]' }, 'input', 'DKB1:[B]ONE.TXT;1'],
  [{ DISK: 'DKB1:' }, 'DISK:[B]TWO.TXT', 'DKB1:[B]TWO.TXT;1'],
  [{ DISK: { value: 'DKB1:', concealed: true } }, 'DISK:[B]TWO.TXT', 'DISK:[B]TWO.TXT;1'],
  [{ ROOT: 'DKA0:[A.]' }, 'ROOT:[SUB]DEEP.TXT', 'DKA0:[A.SUB]DEEP.TXT;1'],
  [{ ROOT: { value: 'DKA0:[A.]', concealed: true } }, 'ROOT:[000000]ONE.TXT', 'ROOT:[000000]ONE.TXT;1'],
  [{ ROOT: { value: 'DKA0:[A.]', concealed: true }, S: 'ROOT:[SUB]' }, 'S:DEEP.TXT', 'ROOT:[SUB]DEEP.TXT;1'],
  [{ HERE: 'DKA0:[A]' }, '/here/sub/deep.txt', 'DKA0:[A.SUB]DEEP.TXT;1'],
  [{ DKA0: 'DKB1:' }, '_DKA0:[A]ONE.TXT', 'DKA0:[A]ONE.TXT;1'],
  [{ DKA0: 'DKB1:', T: { value: 'DKA0:', terminal: true } }, 'T:[A]ONE.TXT', 'DKA0:[A]ONE.TXT;1'],
  [{ BOTH: ['DKA0:[NONE]', 'DKA0:[A]', 'DKB1:[B]'] }, 'BOTH:TWO.TXT', 'DKB1:[B]TWO.TXT;1'],
  [{ BOTH: ['DKA0:[NONE]', 'DKA0:[A]', 'DKB1:[B]'] }, '>BOTH:TWO.TXT', 'DKA0:[A]TWO.TXT;1'],
  [{ FOO: 'DKA0:[A]ONE.TXT' }, '>FOO.', 'DKA0:[000000]FOO.;1'],
])('with %j, %s is %s', (logicals, spec, expected) =>
  expect(opened(tree(logicals).vms, spec)).toBe(expected),
);

test('a search visits every value of a search list', () => {
  const { vms } = tree({ BOTH: ['DKB1:[B]', 'DKA0:[A]'] });
  expect(vms.glob('BOTH:*.TXT')).toEqual(['DKB1:[B]ONE.TXT', 'DKB1:[B]TWO.TXT', 'DKA0:[A]ONE.TXT']);
  expect([vms.translate('BOTH', 1), vms.translate('BOTH', 2)]).toEqual(['DKA0:[A]', undefined]);
});

test('a concealed root works as a default device, and has nothing above it', () => {
  const { vms } = tree({ ROOT: { value: 'DKA0:[A.]', concealed: true } });
  vms.setdef('ROOT:[SUB]');
  expect([vms.getcwd(), vms.translate('SYS$DISK'), opened(vms, '[-]ONE.TXT')]).toEqual([
    'ROOT:[SUB]',
    'ROOT:',
    'ROOT:[000000]ONE.TXT;1',
  ]);
  expect(vms.vmsrealpath('deep.txt')).toBe('DKA0:[A.SUB]DEEP.TXT');
  expect(failure(() => vms.chdir('[--]')).native.condition).toBe('RMS$_DIR');
  vms.setdef();
  expect(vms.getcwd()).toBe('DKA0:[000000]');
});

describe('limits', () => {
  const chain = (length) =>
    Object.fromEntries(
      Array.from({ length }, (_, i) => [`L${i}`, i + 1 < length ? `L${i + 1}:` : 'DKA0:[A]']),
    );

  test('ten levels translate, and eleven do not', () => {
    expect(opened(tree(chain(10)).vms, 'L0:ONE.TXT')).toBe('DKA0:[A]ONE.TXT;1');
    expect(failure(() => opened(tree(chain(11)).vms, 'L0:ONE.TXT'))).toMatchObject({
      code: 'ELOOP',
      native: { value: 99772 },
    });
  });

  test('a loop, an exploding search list, a huge spec and 50 stars all end', () => {
    const wide = Object.entries(chain(9)).map(([name, value]) => [name, Array(128).fill(value)]);
    const { vms } = tree({ X: 'Y:', Y: 'X:', ...Object.fromEntries(wide) });
    expect(failure(() => vms.stat('X:F')).code).toBe('ELOOP');
    expect(failure(() => vms.glob('L0:*.*')).code).toBe('ELOOP');
    expect(failure(() => vms.stat('a'.repeat(100_000))).code).toBe('EINVAL');
    expect(vms.rmsexpand('[a'.repeat(50_000))).toBeUndefined();
    vms.vmsopen(`>${'A'.repeat(200)}.TXT`).close();
    expect(vms.glob(`${'*A'.repeat(50)}B.*`)).toEqual([]);
  });
});

test('env follows the rules of %ENV', () => {
  const { vms } = tree({ LIST: ['one', 'two'] });
  const { env } = vms;
  expect([env.list, env['LIST;1'], env['LIST;2'], 'nothing' in env]).toEqual([
    'one',
    'two',
    undefined,
    false,
  ]);
  env.list = '';
  expect([env.LIST, vms.translate('LIST')]).toEqual(['', '\0']);
  delete env.list;
  expect(env.LIST).toBe('one');
  env.default = 'DKB1:[B]';
  expect([env.DEFAULT, env.SYS$DISK, env.SYS$LOGIN]).toEqual(['DKB1:[B]', 'DKB1:', 'DKA0:[000000]']);
  expect(delete env.DEFAULT).toBe(true);
  for (const nothing of ['', undefined]) env.DEFAULT = nothing;
  expect(env.DEFAULT).toBe('DKB1:[B]');
  env.list = 'own';
  env.list = undefined;
  expect(env.LIST).toBe('one');
  Reflect.set(env, '__proto__', 'text');
  expect({ ...env }).toMatchObject({ __PROTO__: 'text', LIST: 'one' });
});

test.each([
  ['f', undefined, 'DKA0:[A]f'],
  ['[.sub]f', '.txt;3', 'DKA0:[A.sub]f.txt;3'],
  ['f.', 'DKB1:[B].txt', 'DKB1:[B]f.'],
  ['[-]*.c;*', undefined, 'DKA0:[000000]*.c;*'],
  ['sub/f', '.c', '/DKA0/A/sub/f.c'],
  ['FAR"me secret"::DKC0:[X]f', undefined, 'FAR"me password"::DKC0:[X]f'],
  ['[a', undefined, undefined],
])('rmsexpand(%s, %s) is %s', (spec, defaults, expected) => {
  expect(tree().process({ directory: '[A]' }).rmsexpand(spec, defaults)).toBe(expected);
});
