import { VmsPath } from 'recfs';
import { describe, expect, test } from 'vitest';
import { failure, testVolume } from '../../support.js';

const texts = (paths) => [...paths].map(String);

describe('names', () => {
  test.each([
    ['file', ['DKA0:[A]', 'B', 'F.TXT;2'], 'DKA0:[A.B]F.TXT;2', '/DKA0/A/B/F.TXT;2', 'DKA0:A:B:F.TXT;2'],
    ['file', ['a', 'f.txt'], '[.a]f.txt', 'a/f.txt', ':a:f.txt'],
    ['dir', ['[A]B.DIR;1'], '[A.B]', '/sys$disk/A/B', 'SYS$DISK:A:B:'],
    ['dir', ['../a.b', 'c d'], '[-.a^.b.c^_d]', '../a.b/c d', '::a.b:c d:'],
    ['dir', [], '[]', '.', ':'],
  ])('%s of %j in each syntax', (kind, parts, ...expected) => {
    const path = testVolume().vms[kind](...parts);
    expect(texts(['vms', 'unix', 'mac'].map((syntax) => path.asForeign(syntax)))).toEqual(expected);
  });

  test('derived paths keep the syntax', () => {
    const { dir, file } = testVolume().vms;
    expect(JSON.stringify([dir('a/b').child('[.c]f.txt'), dir('[a]').child('b/f.txt')])).toBe(
      '["a/b/c/f.txt","[a.b]f.txt"]',
    );
    expect(texts([file('f.txt').parent, dir().parent.parent, dir('DKA0:[A]').parent.parent])).toEqual([
      '[]',
      '[--]',
      'DKA0:[000000]',
    ]);
    const path = file('DKA0:[A.B]F.TXT;3');
    expect([path.volume, path.parts, path.basename]).toEqual(['DKA0:', ['A', 'B', 'F.TXT;3'], 'F.TXT;3']);
    expect(
      texts([
        path.slice(0, 1),
        path.slice(-2),
        path.withSuffix('_OLD'),
        path.mapParts((part) => part.toLowerCase()),
        path.root,
      ]),
    ).toEqual(['DKA0:[A]', '[.B]F.TXT;3', 'DKA0:[A.B]F.TXT_OLD;3', 'DKA0:[a.b]f.txt;3', 'DKA0:[000000]']);
    expect(
      texts([
        path.relative('[a.c]'),
        path.relative('DKB0:[A]'),
        file('f.txt').absolute('[A]'),
        dir('a/../b').normalize(),
      ]),
    ).toEqual(['[-.B]F.TXT;3', 'DKA0:[A.B]F.TXT;3', 'DKA0:[A]f.txt', 'b']);
    expect([
      dir('[a]').subsumes(path),
      dir('[AB]').subsumes(path),
      path.isBelow('/dka0/a'),
      dir('[A]').equals('[000000]a.dir'),
    ]).toEqual([true, false, true, true]);
  });

  test('a subclass carries to derived objects', () => {
    class Report extends VmsPath {}
    const { vms } = testVolume();
    const reports = new Report(vms, '[R]').mkdir();
    reports.file('A.TXT').touch();
    for (const path of [reports.parent, ...reports.walk(), vms.dir().as(Report)])
      expect(path).toBeInstanceOf(Report);
  });

  test('bad input is refused', () => {
    const { dir, file } = testVolume().vms;
    const actions = [
      () => file('[A]'),
      () => file(7),
      () => dir('a', null),
      () => dir('[A]', 'DKB0:[B]'),
      () => dir().asForeign('dos'),
      () => file('f').spew(7),
      () => file('f').slurp({ utf8: true }),
    ];
    for (const action of actions) expect(failure(action).code).toBe('EINVAL');
  });
});

describe.each(['extended', 'unix', 'traditional'])('files in the %s mode', (mode) => {
  const start = () => testVolume().process({ mode });

  test('spew adds one version, which inherits; a failure adds none; remove takes all', () => {
    const vms = start();
    const file = vms
      .file('f.txt')
      .spewLines(['one'], { attributes: ['rfm=var', 'mrs=5'] })
      .spew(['tw', 'o\n']);
    expect(failure(() => file.spewLines(['fits', 'too long'])).code).toBe('EMSGSIZE');
    expect(failure(() => file.append(['ok\n', '€'])).code).toBe('EILSEQ');
    expect(file.stat()).toMatchObject({ version: 2, rfm: 'VAR' });
    expect([...file.append('three\n').lines()]).toEqual(['two', 'three']);
    expect([file.remove(), file.exists(), file.remove()]).toEqual([true, false, false]);
  });

  test('a failed spew keeps the version that the limit would have deleted', () => {
    const vms = start();
    const file = vms.file('f.txt').spew('old');
    vms.setVersionLimit('f.txt', 1);
    failure(() => file.spew('€'));
    expect(file.slurp()).toBe('old');
  });

  test('UTF-8 is strict', () => {
    const file = start().file('f.txt').spew('€', { encoding: 'utf8' });
    expect([file.slurpBytes().toString('hex'), file.slurp({ encoding: 'utf8' })]).toEqual(['e282ac', '€']);
    expect(failure(() => file.spew('é').slurp({ encoding: 'utf8' })).code).toBe('EILSEQ');
  });

  test('copies and moves keep the format and every byte', () => {
    const { file, dir } = start();
    file('b.dat').spew('old');
    const copy = file('a.dat')
      .spewLines(['x\ny', ''], { attributes: ['rfm=var'] })
      .copyTo('b.dat');
    const moved = copy.moveTo(dir('DKB0:[D]').mkdir());
    expect([String(moved), moved.stat().rfm, [...moved.lines()], copy.slurp()]).toEqual([
      'DKB0:[D]b.dat',
      'VAR',
      ['x\ny', ''],
      'old',
    ]);
    expect(file('c.dat').spew('no end').copyTo('d.dat').slurp()).toBe('no end');
  });

  test('walks, in each order', () => {
    const top = start().dir('./t');
    top.dir('a').mkdir().file('x.txt').spew('1').spew('22');
    top.file('b.txt').spew('333');
    expect(top.names()).toEqual(['a', 'b.txt']);
    expect(texts(top.walk())).toEqual(['t', 't/a', 't/b.txt', 't/a/x.txt']);
    expect(texts(top.walk({ order: 'post' }))).toEqual(['t/a/x.txt', 't/a', 't/b.txt', 't']);
    expect(texts(top.find((path) => path.isFile(), { prune: (path) => path.basename === 'a' }))).toEqual([
      't/b.txt',
    ]);
    expect(
      top.traverse((path, descend) =>
        path.isFile() ? path.stat().size : descend().reduce((a, b) => a + b, 0),
      ),
    ).toBe(5);
    expect(failure(() => top.rmdir()).code).toBe('ENOTEMPTY');
    expect([top.removeTree(), top.exists()]).toEqual([true, false]);
  });

  test('temporaries and a scoped default directory', () => {
    const vms = start();
    const home = vms.getcwd();
    const temporary = vms.dir('SYS$SCRATCH:').tempDir();
    const file = temporary.within(() => vms.dir().tempFile().spew('x'));
    expect([vms.getcwd(), temporary.contains(file)]).toEqual([home, true]);
    file[Symbol.dispose]();
    expect(temporary.children()).toEqual([]);
    temporary[Symbol.dispose]();
    expect(vms.dir().children()).toEqual([]);
  });
});

test('walks survive link loops, and removing a tree follows no link', () => {
  const { dir } = testVolume().vms;
  const kept = dir('./out').mkdir().file('k.txt').spew('kept');
  const top = dir('./t').mkdir();
  top.file('away').symlinkTo('../out');
  top.file('self').symlinkTo('.');
  top.file('spin').symlinkTo('spin');
  expect(texts(top.walk())).toEqual(['t', 't/away', 't/self', 't/spin']);
  expect(texts(top.walk({ followLinks: true }))).toEqual(['t', 't/away', 't/self', 't/spin', 't/away/k.txt']);
  expect([String(top.file('away').readlink()), top.contains('t/away/k.txt')]).toEqual(['../out', false]);
  top.dir('away').removeTree();
  top.file('again').symlinkTo('../out');
  top.removeTree();
  expect([top.exists(), kept.slurp()]).toEqual([false, 'kept']);
});

test('a tree with an open file stays whole', () => {
  const top = testVolume().vms.dir('[T]').mkdir();
  top.file('A.TXT').spew('a');
  top.file('B.TXT').open('>');
  expect(failure(() => top.removeTree()).code).toBe('EBUSY');
  expect(top.file('A.TXT').slurp()).toBe('a');
});

test('a logical name is a directory in either syntax', () => {
  const { dir, define } = testVolume().vms;
  dir('[R.SUB]').mkdir().file('F.TXT').spew('x');
  define('REPORTS', 'DKA0:[R]');
  expect(texts(dir('REPORTS').walk())).toEqual(['REPORTS:', 'DKA0:[R.SUB]', 'DKA0:[R.SUB]F.TXT']);
  expect(dir('/reports').file('sub', 'f.txt').slurp()).toBe('x');
});

test.each(['DKA0:[T]', '/DKA0/T', './T'])('every listed child of %s leads back to its file', (spec) => {
  const { dir } = testVolume().vms;
  const names = ['a^.b.', '.hidden', 'c^_d.txt', '50^%.txt', 'plain.', 'x^;1.txt'];
  for (const name of names) dir('[T]').mkdir().file(`[]${name}`).spew(name);
  expect(
    dir(spec)
      .files()
      .map((file) => file.slurp())
      .sort(),
  ).toEqual(names.toSorted());
  expect(dir(spec).children({ hidden: false })).toHaveLength(names.length - 1);
});

test('ancestry is false, not an error, for files', () => {
  const { file, dir } = testVolume().vms;
  expect([
    file('[A]F.TXT;2').subsumes('[A]G.TXT'),
    file('[A].X').equals('[A].x'),
    dir('[A]').isBelow('[A]'),
  ]).toEqual([false, true, false]);
});

test('fileSpec follows the default directory', () => {
  const { dir, fileSpec } = testVolume().vms;
  expect(
    dir('[A]')
      .mkdir()
      .within(() => fileSpec.rel2abs('F.TXT')),
  ).toBe('DKA0:[A]F.TXT');
});
