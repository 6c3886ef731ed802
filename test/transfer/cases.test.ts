import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { KEY_GE } from 'recfs';
import { describe, expect, test } from 'vitest';
import { failure, query, tempFolder, tempPath, testVolume } from '../support.js';

const hex = (digits) => Buffer.from(digits.replaceAll(' ', ''), 'hex');
const text = { format: 'text' };
const rows = (vol, name, column = 'text') =>
  query(vol, `select ${column} as value from records where name = ?`, name).map(({ value }) => value);

describe('text', () => {
  test.each([
    ['A.B', { recfm: 'FB', lrecl: 80 }],
    ['A.B', { recfm: 'VB', lrecl: 84 }],
    ['A.B', { org: 'ESDS', lrecl: 80 }],
    ['[A]B', { rfm: 'var', mrs: 80 }],
  ])('an 81-character line is refused by %s %j', (name, attributes) => {
    const vol = testVolume();
    const { code, message } = failure(() =>
      vol.import(name, Buffer.from(`ok\n${'x'.repeat(81)}\n`), { ...text, ...attributes }),
    );
    expect([code, vol.list()]).toEqual(['EMSGSIZE', []]);
    expect(message).toMatch(/line 2: 81 .* 80/);
  });

  test('a refused replacement leaves the old member whole', () => {
    const vol = testVolume({ datasets: { 'A.LIB': { lrecl: 3, members: { M: { records: ['old'] } } } } });
    expect(failure(() => vol.import('A.LIB(M)', Buffer.from('new\nlong\n'), text)).code).toBe('EMSGSIZE');
    expect([rows(vol, 'A.LIB(M)'), vol.check()]).toEqual([['old'], []]);
  });

  const mebibyte = 2 ** 20;
  test.each([
    ['an empty line', 'A\n\nB\n', ['A', '', 'B']],
    ['a full line and CRLF', 'ABC\r\n', ['ABC']],
    ['mixed line ends', 'A\r\nB\nC\rD', ['A', 'B', 'C', 'D']],
    ['a UTF-8 mark', '\ufeffé\n', ['é']],
    ['UTF-16', Buffer.from('\ufeffé\r\n', 'utf16le'), ['é']],
    ['Windows-1252', hex('e9 80 0d0a'), ['é€']],
    ['a final Ctrl-Z', 'é\r\n\x1a', ['é']],
  ])('%s', (_, input, lines) => {
    const vol = testVolume();
    vol.import('A.B', Buffer.from(input), { ...text, lrecl: 3, codepage: 1140 });
    vol.import('[A]B', Buffer.from(input), { ...text, codepage: 'UTF-8' });
    expect(rows(vol, 'A.B')).toEqual(lines.map((line) => line.padEnd(3)));
    expect(rows(vol, 'DKA0:[A]B.;1')).toEqual(lines);
  });

  test.each([
    ['\r\n', ['', 'z']],
    ['é', ['éz']],
  ])('%j split between two chunks is one', (split, last) => {
    const input = Buffer.from(`${`${'a'.repeat(1023)}\n`.repeat(1023)}${'b'.repeat(1022)}\n${split}z`);
    expect(input.indexOf(split, mebibyte - 2)).toBe(mebibyte - 1);
    const vol = testVolume();
    vol.import('[A]B', input, text);
    expect(vol.export('[A]B').toString().split('\n').slice(1024, -1)).toEqual(last);
  });

  test('EBCDIC is noticed, and can be read with its encoding', () => {
    const vol = testVolume();
    const input = hex('c8c5d3d3d6 40 e6d6d9d3c4 15 f1f2');
    expect(failure(() => vol.import('A.B', input, text)).message).toMatch(/EBCDIC.*format fixed/);
    vol.import('A.B', input, { ...text, encoding: 'cp037' });
    expect(rows(vol, 'A.B')).toEqual(['HELLO WORLD', '12']);
  });

  test('column 1 of an FBA line is its control, and an existing data set keeps its LRECL', () => {
    const vol = testVolume({ datasets: { 'A.F': { recfm: 'F', lrecl: 110 } } });
    const line = `1${'x'.repeat(79)}`;
    vol.import('A.B', Buffer.from(line), { ...text, recfm: 'FBA', lrecl: 80 });
    expect([rows(vol, 'A.B'), vol.export('A.B').toString()]).toEqual([[line], `${line}\n`]);
    expect(vol.import('A.F', Buffer.from('hey'), text)).toMatchObject({ recfm: 'F', lrecl: 110, bytes: 110 });
    expect(failure(() => vol.import('A.F', Buffer.from('hey'), { ...text, lrecl: 80 })).message).toContain(
      'lrecl 110',
    );
  });

  test('each data set remembers its code page', () => {
    const vol = testVolume();
    for (const page of ['1047', '037']) vol.import(`A.P${page}`, Buffer.from('[]\n'), { codepage: page });
    expect([rows(vol, 'A.P1047', 'hex(data)'), rows(vol, 'A.P037', 'hex(data)')]).toEqual([
      ['ADBD'],
      ['BABB'],
    ]);
    expect(vol.export('A.P037').toString()).toBe('[]\n');
  });
});

describe('records with lengths', () => {
  const records = ['C1', '', '0015250A', 'F1F2F3'];
  const source = () =>
    testVolume({
      datasets: {
        'A.B': { recfm: 'VB', lrecl: 8, blksize: 17, records: records.map((digits) => ({ hex: digits })) },
      },
    });

  test.each([
    [{ format: 'rdw' }, '00050000c1 00040000 000800000015250a 00070000f1f2f3'],
    [{ format: 'bdw' }, '000d0000 00050000c1 00040000 000c0000 000800000015250a 000b0000 00070000f1f2f3'],
    [{ format: 'rms' }, '0100c100 0000 04000015250a 0300f1f2f300'],
    [{ format: 'rdw', dialect: 'be-exclusive' }, '00010000c1 00000000 000400000015250a 00030000f1f2f3'],
    [{ format: 'rdw', dialect: 'le-exclusive' }, '00000100c1 00000000 000004000015250a 00000300f1f2f3'],
    [{ format: 'rdw', dialect: 'le-inclusive' }, '00000500c1 00000400 000008000015250a 00000700f1f2f3'],
    [{ format: 'rdw', dialect: 'be32' }, '00000001c1 00000000 000000040015250a 00000003f1f2f3'],
    [{ format: 'rdw', dialect: 'le32' }, '01000000c1 00000000 040000000015250a 03000000f1f2f3'],
  ])('%j keeps every byte and an empty record', (options, bytes) => {
    const vol = source();
    expect(vol.export('A.B', options)).toEqual(hex(bytes));
    for (const name of ['A.C', 'A.LIB(M)', 'DKA0:[A]C.;1']) {
      vol.import(name, hex(bytes), options);
      expect(rows(vol, name, 'hex(data)')).toEqual(records);
    }
    if (options.dialect)
      expect(failure(() => vol.import('A.D', hex(bytes), { format: 'rdw' })).message).toContain(
        `dialect ${options.dialect}`,
      );
  });

  test('text export refuses a record that holds a line end, and fixed one of another length', () => {
    expect(failure(() => source().export('A.B')).message).toMatch(/A\.B: record 3: .*line end/);
    expect(failure(() => source().export('A.B', { format: 'fixed' })).code).toBe('EINVAL');
  });

  test('segments are joined across blocks, and must come in order', () => {
    const vol = testVolume();
    vol.import('A.B', hex('00090000 00050100c1 00090000 00050300c2 000e0000 00050200c3 00050000c4'));
    expect(rows(vol, 'A.B')).toEqual(['ABC', 'D']);
    for (const bad of ['00090000 00050100c1', '00090000 00050200c1'])
      expect(failure(() => vol.import('A.C', hex(bad), { format: 'bdw' })).message).toContain('segment');
  });

  test.each(['rdw', 'bdw'])('a record of 100,000 bytes is spanned in %s', (format) => {
    const vol = testVolume({
      datasets: { 'A.B': { recfm: 'VBS', lrecl: 'X', records: ['x'.repeat(100_000), 'y'] } },
    });
    expect(vol.import('A.C', vol.export('A.B', { format }), { format })).toMatchObject({
      recfm: 'VBS',
      records: 2,
      bytes: 100_001,
    });
  });

  test('an RMS count of FFFF skips to the next block', () => {
    const vol = testVolume();
    vol.import('[A]B', Buffer.concat([Buffer.concat([hex('0100 61 ff ffff')], 512), hex('0100 62')]), {
      format: 'rms',
    });
    expect(vol.export('[A]B').toString()).toBe('a\nb\n');
  });
});

describe('fixed and binary', () => {
  test.each([
    ['abcd\nefgh\n', /remainder of 2.*line end LF/],
    ['abcdefghij', /remainder of 2.*another LRECL \(5/],
  ])('%j is no multiple of 4', (input, cause) => {
    expect(
      failure(() => testVolume().import('A.B', Buffer.from(input), { format: 'fixed', lrecl: 4 })).message,
    ).toMatch(cause);
  });

  test.each(['A.B', '[A]B'])('binary comes back whole from %s', (name) => {
    const vol = testVolume();
    const bytes = Buffer.from(Array.from({ length: 70_001 }, (_, i) => i % 251));
    vol.import(name, bytes, { format: 'binary' });
    expect(vol.export(name, { format: 'binary' }).equals(bytes)).toBe(true);
  });

  test.each([
    [Buffer.from('abcd'), { lrecl: 2 }, 'format text or as format fixed'],
    [hex('c1c2c3c4c5'), {}, 'EBCDIC'],
  ])('with no format, doubt is an error (%#)', (input, options, cause) => {
    expect(failure(() => testVolume().import('A.B', input, options)).message).toContain(cause);
  });
});

test('a cluster is replaced whole, with its index, and keys at or above are found', () => {
  const vol = testVolume({
    datasets: {
      'USER.K': { org: 'KSDS', lrecl: 9, key: { length: 2 }, records: ['QQ'] },
      'USER.X': { org: 'AIX', relate: 'USER.K', key: { length: 1 } },
    },
  });
  expect(failure(() => vol.import('USER.K', Buffer.from('AZ\nAZ\n'))).message).toContain('line 2');
  expect(rows(vol, 'USER.K')).toEqual(['QQ']);
  vol.import('USER.K', Buffer.from('AZ\nBZ\nCZ\n'));
  const file = vol.mvs.mvsopen('//K', 'rb,type=record');
  expect(vol.mvs.vsamlocate(file, 'BA', 2, KEY_GE) && file.decode(file.readRecord())).toBe('BZ');
  expect([
    vol.stat('USER.X').records,
    vol.check(),
    failure(() => vol.import('USER.K', Buffer.from('AA\n'))).code,
  ]).toEqual([3, [], 'EBUSY']);
});

test("(+1) in an empty group is the next job's (0)", () => {
  const vol = testVolume({ datasets: { 'USER.G': { org: 'GDG', limit: 2 } } });
  expect(vol.import('USER.G(+1)', Buffer.from('one\n')).name).toBe('USER.G.G0001V00');
  expect(vol.job().mvsopen('//G(0)').readText()).toBe('one\n');
});

test.each(['__proto__', 'constructor', "'; --", '%'])(
  '%s is an invalid member name, and an ordinary key',
  (name) => {
    const vol = testVolume({
      datasets: { 'A.K': { org: 'KSDS', recfm: 'F', lrecl: 12, key: { length: 12 }, records: [name] } },
    });
    expect(failure(() => vol.import(`A.LIB(${name})`, Buffer.from('x\n'))).code).toBe('EINVAL');
    expect(vol.dump().datasets['A.K'].records).toEqual([name]);
  },
);

describe('copy, rename and remove', () => {
  const library = () =>
    testVolume({
      datasets: {
        'A.LIB': {
          lrecl: 5,
          members: { '$ABC#1': { records: ['[é]'], aliases: ['B'], statistics: { user: 'ME' } } },
        },
        'A.EMPTY': { recfm: 'VBA', lrecl: 137, blksize: 1370, codepage: 'IBM-500' },
      },
    });

  test('a library keeps its aliases and statistics, and an empty data set its attributes', () => {
    const vol = library();
    vol.copy('A.LIB', 'A.COPY');
    expect(vol.list('A.COPY(*)')).toMatchObject([
      { member: '$ABC#1', statistics: { user: 'ME' } },
      { member: 'B', aliasOf: '$ABC#1' },
    ]);
    expect(vol.copy('A.EMPTY', 'A.E2')).toMatchObject({
      recfm: 'VBA',
      lrecl: 137,
      blksize: 1370,
      codepage: 'IBM-500',
      records: 0,
    });
    expect(failure(() => vol.copy('A.LIB', 'A.COPY')).code).toBe('EEXIST');
    expect(vol.copy('A.LIB', 'A.COPY', { replace: true }).records).toBe(1);
    expect([failure(() => vol.export('A.LIB')).message, vol.check()]).toEqual([
      expect.stringContaining('name a member'),
      [],
    ]);
  });

  test('between the systems text is converted, unless it is binary', () => {
    const vol = library();
    vol.copy('A.LIB(B)', '[V]T.TXT');
    vol.copy('A.LIB(B)', '[V]T.BIN', { binary: true });
    vol.copy('[V]T.TXT', 'A.LIB(TEST@2)');
    expect(
      ['DKA0:[V]T.TXT;1', 'DKA0:[V]T.BIN;1', 'A.LIB(TEST@2)'].flatMap((name) => rows(vol, name, 'hex(data)')),
    ).toEqual(['5BE95D', 'AD51BD4040', 'AD51BD4040']);
    expect(vol.copy('[V]T.TXT', '[W]').name).toBe('DKA0:[W]T.TXT;1');
    expect(failure(() => vol.copy('[V]T.TXT', 'A.NEW', { recfm: 'FB', lrecl: 2 })).code).toBe('EMSGSIZE');
  });

  test('rename and remove go by name', () => {
    const vol = library();
    vol.rename('A.LIB($ABC#1)', 'A.LIB(TEST@2)');
    vol.rename("//'A.LIB'", 'a.new');
    vol.copy('A.NEW(B)', '[V]T');
    vol.rename('[V]T', '[V]U');
    expect(['A.NEW(TEST@2)', 'A.LIB', '[V]U', '[V]', 'A.EMPTY'].map((name) => vol.remove(name))).toEqual([
      true,
      false,
      true,
      true,
      true,
    ]);
    expect(failure(() => vol.rename('A.NEW', '[V]T')).code).toBe('EINVAL');
  });
});

describe('host files and folders', () => {
  function folderOf(files) {
    const folder = tempFolder();
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(join(folder, name, '..'), { recursive: true });
      writeFileSync(join(folder, name), content);
    }
    return folder;
  }

  test('a folder is a library, and comes back with its aliases', () => {
    const vol = testVolume();
    vol.import('A.LIB', folderOf({ 'start.jcl': 'GO\r\n', '$abc#1': 'x', '.gitkeep': '' }));
    vol.mvs.addAlias("//'A.LIB(START)'", 'GO');
    const to = tempPath('out');
    vol.export('A.LIB', { to });
    expect([readdirSync(to), readFileSync(join(to, 'GO'), 'utf8')]).toEqual([
      ['$ABC#1', 'GO', 'START'],
      'GO\n',
    ]);
    const again = testVolume({ datasets: { 'A.LIB': { from: to } } });
    expect(vol.diff(again)).toEqual([]);
  });

  test.each([[{ 'a.txt': '', 'A.jcl': '' }], [{ ok: '', 'much-too-long': '' }], [{ 'sub/a': '' }]])(
    '%j is no library, and nothing is imported',
    (files) => {
      const vol = testVolume();
      failure(() => vol.import('A.LIB', folderOf(files)));
      expect(vol.list()).toEqual([]);
    },
  );

  test('a folder is a VMS tree, and comes back with its versions', () => {
    const vol = testVolume();
    vol.import('[T]', folderOf({ 'a b.tar.gz': 'new\n', 'a b.tar.gz;1': 'old\n', 'v1.2/x': 'x\n' }));
    expect(vol.vms.glob('[T...]*.*;*')).toEqual([
      'DKA0:[T]a^_b^.tar.gz;2',
      'DKA0:[T]a^_b^.tar.gz;1',
      'DKA0:[T]v1^.2.DIR;1',
      'DKA0:[T.v1^.2]x.;1',
    ]);
    const to = tempPath('out');
    vol.export('[T]', { to });
    expect(vol.diff(testVolume({ files: { '[T]': { from: to } } }))).toEqual([]);
  });

  test('no name or link places a file outside the target folder', () => {
    const vol = testVolume({ files: { '[T.^.^.]EVIL': {}, '[U.SUB]EVIL': {} } });
    const [outside, to] = [tempFolder(), tempFolder()];
    symlinkSync(outside, join(to, 'SUB'));
    expect(
      ['[T]', '[U]'].map((name) => failure(() => vol.export(name, { to, overwrite: true })).code),
    ).toEqual(['EINVAL', 'ENOTDIR']);
    expect([readdirSync(outside), readdirSync(to)]).toEqual([[], ['SUB']]);
  });

  test('a host file is overwritten only when asked, and never half', () => {
    const vol = testVolume({
      datasets: { 'A.OK': { records: ['new'] }, 'A.BAD': { recfm: 'VB', records: ['a\nb'] } },
    });
    const to = join(folderOf({ f: 'old' }), 'f');
    expect([
      failure(() => vol.export('A.OK', { to })).code,
      failure(() => vol.export('A.BAD', { to, overwrite: true })).code,
    ]).toEqual(['EEXIST', 'EILSEQ']);
    expect([readFileSync(to, 'utf8'), readdirSync(join(to, '..'))]).toEqual(['old', ['f']]);
    vol.export('A.OK', { to, overwrite: true });
    expect(readFileSync(to, 'utf8')).toBe('new\n');
  });
});

test('import takes a key by field name', () => {
  const copybook = '01 R. 05 NOTE PIC X(2). 05 ID PIC 9(3).';
  const options = { format: 'json', copybook, org: 'KSDS', key: 'ID' };
  expect(testVolume().import('A.K', Buffer.from('{"ID": 7}'), options).key).toEqual({ offset: 2, length: 3 });
});

test.each([
  ['windows-1251', 'cff0e8e2e5f2', 'Привет'],
  ['gbk', 'c4e3bac3', '你好'],
  ['macintosh', '4361668e', 'Café'],
])('unmarked %s is not taken for Windows-1252', (encoding, digits, line) => {
  const vol = testVolume(undefined, { codepage: 'UTF-8' });
  expect(failure(() => vol.import('A.B', hex(digits), text)).message).toContain('encoding');
  vol.import('A.B', hex(digits), { ...text, encoding });
  expect(rows(vol, 'A.B')).toEqual([line]);
});

test('a letter and its accent, saved apart, are one character', () => {
  const vol = testVolume({ datasets: { 'A.B': { lrecl: 1, records: ['e\u0301'] } } });
  expect(rows(vol, 'A.B', 'hex(data)')).toEqual(['51']);
});
