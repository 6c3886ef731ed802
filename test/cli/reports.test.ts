import Database from 'better-sqlite3';
import { expect, test } from 'vitest';
import { recfs, tempPath, testVolume } from '../support.js';
import { hostFile, printed, volumeFile } from './support.js';

const fb = (...records) => ({ recfm: 'FB', lrecl: 4, records });
const statistics = { version: 1, level: 2, created: '2020-03-04', user: 'OPER' };
const fixture = {
  datasets: {
    'A.LIB': { lrecl: 80, members: { '$ABC#1': { records: ['x'], aliases: ['TEST@2'], statistics } } },
    'A.KSDS': { org: 'KSDS', lrecl: 4, key: { length: 2 }, records: ['AZ 3', 'BZ 2', 'CZ 1'] },
    'A.AIX': { org: 'AIX', relate: 'A.KSDS', key: { offset: 3, length: 1 } },
    'A.PATH': { org: 'PATH', relate: 'A.AIX' },
    'A.GDG': { org: 'GDG', limit: 3, generations: [fb('old'), fb('new')] },
    'A.ODD': { recfm: 'VB', lrecl: 84, records: ['00042', 'no', '', ' x ', '~', 'a: #b', '\x1b[2J', '<<'] },
  },
  files: {
    'DKA0:[D]K.IDX': { keys: ['0:2'], records: ['AZ', 'BZ', 'CZ'] },
    'DKA0:[D]N.IDX': { keys: ['0:1:int'], records: ['A', 'B', 'C'] },
  },
};

test('ls reads like ISPF and DIRECTORY', () => {
  const path = volumeFile(fixture);
  const all = printed(['ls', path]);
  expect(all).toMatch(/^A\.ODD +RECFS1 +PS +VB +84 +27998 +8 .*2024\/01\/05$/m);
  expect(all).toMatch(
    /Directory DKA0:\[D\]\n\n.*\nK\.IDX;1 +IDX .* 5-JAN-2024 09:30.*\n.*\n\nTotal of 2 files\./,
  );
  expect(printed(['ls', path, 'a.lib'])).toMatch(/\$ABC#1 +1 +01\.02 +2020\/03\/04 .* OPER\nTEST@2 +\$ABC#1/);
  expect(JSON.parse(printed(['stat', path, 'A.KSDS', '--json'])).key).toEqual({ offset: 0, length: 2 });
});

test.each([
  [['A.KSDS', '--from-key', 'BA', '--count', '1'], 'BZ 2\n'],
  [['A.KSDS', '--to-key', "X'C2'"], 'AZ 3\nBZ 2\n'],
  [['A.PATH', '--from-key', '2'], 'BZ 2\nAZ 3\n'],
  [['DKA0:[D]K.IDX', '--key', 'B'], 'BZ\n'],
  [['DKA0:[D]N.IDX', '--from-key', '66'], 'B\nC\n'],
  [['A.GDG'], 'new\nold\n'],
  [['A.ODD', '--skip', '6', '--count', '1'], '.[2J\n'],
  [['A.GDG(0)', '--hex'], `Record 1, length 4\n000000  ${'9585A640'.padEnd(36)} |new |\n`],
])('cat %j', (args, text) => {
  expect(printed(['cat', volumeFile(fixture), ...args])).toBe(text);
});

test.each([[[]], [['--json']]])('dump %j seeds an equal volume through a pipe', (flags) => {
  const [path, copy] = [volumeFile(fixture), tempPath()];
  printed(['seed', copy, '-'], { input: printed(['dump', path, ...flags]) });
  expect(testVolume(undefined, { path }).diff(testVolume(undefined, { path: copy }))).toEqual([]);
});

test('diff exits as diff does', () => {
  const [a, b] = ['one', 'two'].map((text) => volumeFile({ datasets: { 'A.B': fb(text) } }));
  expect(printed(['diff', a, a])).toBe('');
  expect(recfs(['diff', a, b])).toMatchObject({
    status: 1,
    stdout: 'A.B: record 1 changed\n  - "one"\n  + "two"\n',
  });
  expect(recfs(['diff', a, tempPath()]).status).toBe(2);
});

test('check exits with 1 on damage', () => {
  const path = volumeFile({ datasets: { 'A.B': fb('one') } });
  expect(printed(['check', path, '--json'])).toBe('[]\n');
  new Database(path).exec('DELETE FROM blocks').close();
  expect(recfs(['check', path])).toMatchObject({ status: 1, stdout: expect.stringMatching(/^A\.B: /) });
});

test('a copybook names the fields in import, cat and diff', () => {
  const book = hostFile('r.cpy', '       01 R.\n         05 ID PIC X(2).\n         05 N PIC S9(3) COMP-3.\n');
  const [a, b] = [1, -2].map((n) => {
    const path = tempPath();
    const flags = ['--format', 'csv', '--copybook', book, '--org', 'KSDS', '--key', 'ID'];
    printed(['import', path, 'A.K', '-', ...flags], { input: `ID,N\nAB,${n}\n` });
    return path;
  });
  expect(printed(['cat', b, 'A.K', '--copybook', book])).toBe('{"ID":"AB","N":-2}\n');
  expect(recfs(['diff', a, b, '--copybook', `A.K=${book}`]).stdout).toContain('N: 1 -> -2');
});
