import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { failure, tempFolder, testVolume } from '../../support.js';

const lines = Buffer.from('a\nb\n');
const copybook = '01 R. 05 ID PIC 9(2). 05 AMOUNT PIC S9(3) COMP-3.';

test('lines never run together in a udf file', () => {
  const vol = testVolume({ datasets: { A: { records: ['a', 'b'] } } });
  expect(failure(() => vol.import('D:[A]B.C', lines, { format: 'text', rfm: 'udf' })).message).toMatch(
    /run together/,
  );
  expect(failure(() => vol.copy('A', 'D:[A]B.C', { rfm: 'udf' })).message).toMatch(/run together/);
  vol.import('D:[A]B.C', Buffer.of(0), { format: 'binary' });
  vol.import('D:[A]B.C', lines, { format: 'text' });
  expect(vol.export('D:[A]B.C', { format: 'binary' })).toEqual(lines);
});

test.each([
  { rfm: 'vfc', fsz: 2, records: [{ text: 'a', framing: '0102' }] },
  { rfm: 'stm', records: ['a', { text: 'b', framing: '' }] },
  { org: 'rel', rfm: 'var', records: [{ text: 'a', slot: 7 }] },
  { org: 'idx', rfm: 'var', keys: ['0:1'], records: ['ab'] },
])('a VMS copy with another mrs is otherwise like its source: %j', (file) => {
  const vol = testVolume({ files: { 'D:[A]B.C': { ...file, mrs: 10 } } });
  vol.copy('D:[A]B.C', 'D:[A]E.F', { mrs: 20 });
  const { files } = vol.dump();
  expect(files['D:[A]E.F;1']).toEqual({ ...files['D:[A]B.C;1'], mrs: 20 });
});

test('an indexed file copies to a stream, and a stream to an indexed file', () => {
  const vol = testVolume({
    files: { 'D:[A]B.C': { org: 'idx', rfm: 'fix', mrs: 1, keys: ['0:1'], records: ['b', 'a'] } },
  });
  vol.copy('D:[A]B.C', 'D:[A]E.F', { rfm: 'stmlf' });
  expect(vol.export('D:[A]E.F', { format: 'binary' })).toEqual(lines);
  expect(vol.copy('D:[A]E.F', 'D:[A]G.H', { keys: ['0:1'] })).toMatchObject({ org: 'IDX', records: 2 });
});

test('a copy in another record format holds as much data', () => {
  const vol = testVolume({ datasets: { F: { recfm: 'FB', lrecl: 4, records: ['abcd'] } } });
  expect(vol.copy('F', 'V', { recfm: 'VB' })).toMatchObject({ lrecl: 8, bytes: 4 });
  expect(vol.copy('V', 'G', { recfm: 'FB' })).toMatchObject({ lrecl: 4, bytes: 4 });
});

test('a folder gets the attributes that a file of its format would', () => {
  const [vol, folder] = [testVolume(), tempFolder()];
  writeFileSync(join(folder, 'a.bin'), Buffer.alloc(160, 1).subarray(0, 81));
  vol.import('LIB', folder, { format: 'binary' });
  expect(vol.export('LIB(A)', { format: 'binary' })).toEqual(Buffer.alloc(81, 1));
  expect(failure(() => vol.import('CARDS', folder, { format: 'fixed' })).message).toMatch(/needs lrecl/);
  expect(failure(() => vol.seed({ files: { 'D:[A]': { from: folder, link: 'x' } } })).message).toMatch(
    /a link has no/,
  );
});

test('an attribute of the other system is named as such', () => {
  const vol = testVolume({ datasets: { A: {} } });
  expect(failure(() => vol.import('B', lines, { rfm: 'var' })).message).toBe(
    'B: rfm is for VMS files, and this is a data set; use recfm',
  );
  expect(failure(() => vol.copy('A', 'D:[A]B.C', { lrecl: 8 })).message).toMatch(/for data sets.*use mrs/);
  expect(failure(() => vol.import('D:[A]B.C', lines, { blksize: 8 })).message).toMatch(/leave it out/);
});

test('an option that the format has no use for is refused', () => {
  const vol = testVolume({ datasets: { A: { records: ['a'] } } });
  const refusal = (action) => failure(action).message;
  expect(refusal(() => vol.import('B', lines, { format: 'text', part: 2 }))).toMatch(
    /part is for format xmit/,
  );
  expect(refusal(() => vol.import('D:[A]B.C', lines, { format: 'binary', encoding: 'utf8' }))).toMatch(
    /no encoding/,
  );
  expect(refusal(() => vol.export('A', { format: 'fixed', encoding: 'utf8' }))).toMatch(/no encoding/);
  expect(refusal(() => vol.export('A', { format: 'xmit', delimiter: ';' }))).toMatch(/for format csv/);
  expect(refusal(() => vol.export('A', { message: 'x' }))).toMatch(/format text has no option message/);
});

test('an export with a copybook gives objects, to a Buffer or a folder', () => {
  const vol = testVolume({
    datasets: { L: { copybook, members: { A: { records: [{ ID: 1, AMOUNT: -5 }] } } } },
  });
  expect(vol.export('L(A)', { copybook, delimiter: ';' }).toString()).toBe('ID;AMOUNT\n1;-5\n');
  const to = join(tempFolder(), 'out');
  mkdirSync(to);
  vol.export('L', { copybook, to });
  expect(readFileSync(join(to, 'A'), 'utf8')).toBe('{"ID":1,"AMOUNT":-5}\n');
});

test("import takes an indexed file's keys by field name", () => {
  const vol = testVolume();
  vol.import('D:[A]B.C', Buffer.from('ID,AMOUNT\n1,2\n'), { copybook, keys: ['ID', 'AMOUNT:dup'] });
  expect(vol.dump().files['D:[A]B.C;1'].keys).toMatchObject([
    { offset: 0, length: 2, type: 'string' },
    { offset: 2, length: 2, type: 'packed', dup: true },
  ]);
});

test('records that span the blocks of a member survive XMIT', () => {
  const records = ['x'.repeat(900), 'y', 'z'.repeat(301)];
  const vol = testVolume({
    datasets: { L: { recfm: 'VBS', lrecl: 1000, blksize: 100, members: { A: { records } } } },
  });
  vol.import('M', vol.export('L', { format: 'xmit' }));
  expect(vol.dump().datasets.M.members.A.records).toEqual(records);
});

test('bytes go unchanged into a udf file, and between it and a stream file', () => {
  const vol = testVolume();
  const bytes = Buffer.from('a\r\nb');
  vol.import('D:[A]B.C', bytes, { rfm: 'udf' });
  vol.copy('D:[A]B.C', 'D:[A]E.F', { rfm: 'stmlf' });
  vol.copy('D:[A]E.F', 'D:[A]G.H', { rfm: 'udf' });
  for (const name of ['B.C', 'E.F', 'G.H'])
    expect(vol.export(`D:[A]${name}`, { format: 'binary' })).toEqual(bytes);
});

test.each(['open', 'write', 'close'])('a fault on %s stops a binary import of a VMS file', (on) => {
  const vol = testVolume();
  vol.inject({ name: 'D:[A]B.C', on, error: 'EIO' });
  expect(failure(() => vol.import('D:[A]B.C', lines, { format: 'binary' })).code).toBe('EIO');
  expect(vol.dump().files).toBeUndefined();
});

test('the longest fixed records copy to a spanned format', () => {
  const vol = testVolume({ datasets: { F: { lrecl: 32760, records: ['a'] } } });
  expect(vol.copy('F', 'V', { recfm: 'VBS' }).bytes).toBe(32760);
});
