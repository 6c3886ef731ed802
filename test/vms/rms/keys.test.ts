import { expect, test } from 'vitest';
import { printed } from '../../cli/support.js';
import { failure, query, testVolume, volumeFile } from '../../support.js';

const NAME = 'DKA0:[D]F.DAT';
const condition = (action) => failure(action).native.condition;
const opened = (entry) => testVolume({ files: { [NAME]: entry } }).vms.vmsopen(`+<${NAME}`);
const found = (file, ...search) => (file.find(...search) ? file.readLine() : false);

test('each misuse of find has its own condition', () => {
  const file = opened({ keys: ['0:4', '4:2:int'], records: ['0030ab'] });
  expect(failure(() => file.find('00300')).native).toEqual({ condition: 'RMS$_KSZ', value: 99748 });
  expect(failure(() => file.find('x', { index: 2 })).native).toEqual({ condition: 'RMS$_KRF', value: 99740 });
  expect(condition(() => file.find(Buffer.of(1), { index: 1 }))).toBe('RMS$_KSZ');
  expect(condition(() => file.find(32768, { index: 1 }))).toBe('RMS$_KEY');
  expect(condition(() => file.find(30))).toBe('RMS$_KEY');
  expect(condition(() => file.find('0030', { match: 'ne' }))).toBe('RMS$_ROP');
  const relative = opened({ org: 'rel', mrs: 4 });
  expect(condition(() => relative.find('2'))).toBe('RMS$_KSZ');
  expect(failure(() => relative.find(0)).native).toEqual({ condition: 'RMS$_KEY', value: 99732 });
  expect(condition(() => relative.find(1, { index: 1 }))).toBe('RMS$_KRF');
});

test.each([
  [['org=hashed'], 'RMS$_ORG'],
  [['org=seq', 'key=0:1'], 'RMS$_ORG'],
  [['rfm=vfc', 'fsz=256'], 'RMS$_FSZ'],
  [['org=rel', 'mrs=1', 'mrn=-1'], 'RMS$_MRN'],
  [['mrs=8', 'key=0:2+7:2'], 'RMS$_POS'],
  [['key=x:2'], 'RMS$_POS'],
  [['key=0:0'], 'RMS$_SIZ'],
  [['key=0:200+200:56'], 'RMS$_SIZ'],
  [['key=0:2+2:2:int'], 'RMS$_SEG'],
  [[`key=${Array(9).fill('0:1').join('+')}`], 'RMS$_SEG'],
  [['key=0:2:null'], 'RMS$_FLG'],
  [['key=0:2,2:2:int:null(32)'], 'RMS$_FLG'],
  [['key=0:2,2:2:null(256)'], 'RMS$_FLG'],
])('a file with %j is refused with %s', (options, expected) => {
  expect(condition(() => testVolume().vms.vmsopen('>F.DAT', ...options))).toBe(expected);
});

test.each([{ keys: ['0:1'] }, { org: 'rel', mrs: 2 }])('a change leaves no record current: %j', (entry) => {
  const file = opened({ ...entry, records: ['a1', 'b1', 'c1'] });
  file.readRecord();
  file.update('a2');
  expect(failure(() => file.update('a3')).native).toEqual({ condition: 'RMS$_CUR', value: 99508 });
  expect(condition(() => file.delete())).toBe('RMS$_CUR');
  expect(file.readLine()).toBe('b1');
  file.delete();
  expect(condition(() => file.update('b2'))).toBe('RMS$_CUR');
  file.seek(0);
  expect([...file.lines()]).toEqual(['a2', 'c1']);
});

test('le and lt search back, and reading goes on forward', () => {
  const file = opened({ keys: ['0:2', '2:1:dup'], records: ['30x', '10y', '21x', '20z'] });
  expect(['21', '25', '2', '09'].map((key) => found(file, key, { match: 'le' }))).toEqual([
    '21x',
    '21x',
    '21x',
    false,
  ]);
  expect(['21', '2', '10'].map((key) => found(file, key, { match: 'lt' }))).toEqual(['20z', '10y', false]);
  expect(found(file, 'y', { index: 1, match: 'lt' })).toBe('30x');
  expect([...file.lines()]).toEqual(['21x', '10y', '20z']);
  const relative = opened({ org: 'rel', mrs: 1, mrn: 9, records: ['a', { slot: 5, text: 'e' }] });
  expect([found(relative, 5, { match: 'lt' }), relative.slot]).toEqual(['a', 1]);
  expect([found(relative, 99, { match: 'le' }), relative.slot]).toEqual(['e', 5]);
});

test('a descending key sorts, and searches, from high to low', () => {
  const file = opened({ keys: ['0:5:desc'], records: ['OSLO ', 'ROME ', 'LIMA ', 'PARIS'] });
  expect([...file.lines()]).toEqual(['ROME ', 'PARIS', 'OSLO ', 'LIMA ']);
  const near = (key) => ['eq', 'ge', 'gt', 'le', 'lt'].map((match) => found(file, key, { match }));
  expect(near('P')).toEqual(['PARIS', 'PARIS', 'OSLO ', 'PARIS', 'ROME ']);
  expect(near('A')).toEqual([false, false, false, 'LIMA ', 'LIMA ']);
  expect(failure(() => file.writeRecord('PARIS')).message).toMatch(/has "PARIS" as key 0/);
});

test.each([
  ['int', ['0001', '0200', 'ffff'], 2],
  ['uint', ['ffff', '0001', '0200'], 256],
  ['packed', ['010c', '002d', '100d'], -2],
])('a descending %s key sorts by value', (type, sorted, second) => {
  const file = opened({ keys: [`0:2:desc:${type}`], records: sorted.toReversed().map((hex) => ({ hex })) });
  expect([...file.records()].map((record) => record.toString('hex'))).toEqual(sorted);
  expect([file.find(second), file.readRecord().toString('hex')]).toEqual([true, sorted[1]]);
});

test('a segmented key joins its parts in the order given', () => {
  const file = opened({ keys: ['3:1+0:2', '2:1+4:1:dup'], records: ['01.bx', '02.ay', '01.a'] });
  expect([...file.lines()]).toEqual(['01.a', '02.ay', '01.bx']);
  expect([found(file, 'a02'), found(file, 'b'), found(file, '01')]).toEqual(['02.ay', '01.bx', false]);
  file.find('.', { index: 1 });
  expect([...file.lines()]).toEqual(['01.bx', '02.ay']);
  expect(condition(() => file.writeRecord('01!a'))).toBe('RMS$_DUP');
  expect(condition(() => file.writeRecord('01.'))).toBe('RMS$_RSZ');
  file.find('a01');
  expect(condition(() => file.update('09.a'))).toBe('RMS$_CHG');
});

test('a null value is in no index, however often it occurs', () => {
  const file = opened({ keys: ['0:1', '1:2:chg:null(32)'], records: ['a  ', 'b x', 'c  '] });
  const indexed = () => (file.find('', { index: 1 }) ? [...file.lines()] : []);
  expect(indexed()).toEqual(['b x']);
  file.find('a');
  file.update('ayy');
  file.find('b');
  file.update('b  ');
  expect(indexed()).toEqual(['ayy']);
  const numeric = opened({
    keys: ['0:1', '1:1:packed:null', '2:1:int:null'],
    records: ['610c00', '620f00', '631c01'].map((hex) => ({ hex })),
  });
  for (const index of [1, 2])
    expect([numeric.find(-9, { index, match: 'ge' }), numeric.readLine()[0]]).toEqual([true, 'c']);
});

test('a relative file has no slot past its maximum record number', () => {
  const vol = testVolume({ files: { [NAME]: { org: 'rel', mrs: 1, mrn: 2, records: ['a', 'b'] } } });
  const file = vol.vms.vmsopen(`+>>${NAME}`);
  expect(failure(() => file.writeRecord('c')).native).toEqual({ condition: 'RMS$_MRN', value: 99788 });
  expect(condition(() => file.writeRecord('c', { slot: 3 }))).toBe('RMS$_MRN');
  expect(condition(() => file.find(3))).toBe('RMS$_MRN');
  expect(found(file, Buffer.of(2, 0, 0, 0))).toBe('b');
  file.close();
  expect(condition(() => vol.import(NAME, Buffer.from('a\nb\nc\n')))).toBe('RMS$_MRN');
  expect(vol.copy(NAME, '[D]SEQ.DAT', { org: 'seq' }).mrn).toBeUndefined();
});

const files = {
  'DKA0:[D]K.DAT': { keys: ['2:1+0:1:desc', '1:1:dup:null(32)'], records: ['1 a', '2xb', '1xb'] },
  'DKA0:[D]R.DAT;1': { org: 'rel', mrs: 1, mrn: 5 },
  'DKA0:[D]R.DAT;2': { org: 'rel', mrn: 0 },
};

test('dumps, diffs and SQL have the new attributes', () => {
  const vol = testVolume({ files });
  const again = testVolume(vol.dump());
  expect([again.diff(vol), again.check()]).toEqual([[], []]);
  expect(again.stat('[D]K.DAT').keys).toMatchObject([
    { offset: 2, length: 2, desc: true, segments: [{ offset: 2 }, { offset: 0 }] },
    { nullValue: 32 },
  ]);
  const other = testVolume({ files: { ...files, 'DKA0:[D]R.DAT;1': { org: 'rel', mrs: 1, mrn: 6 } } });
  expect(vol.diff(other)).toMatchObject([{ attribute: 'mrn', before: 5, after: 6 }]);
  const texts = query(vol, 'SELECT text FROM records ORDER BY key').map(({ text }) => text);
  expect(texts).toEqual(['2xb', '1xb', '1 a']);
  expect(query(vol, "SELECT attributes ->> 'mrn' AS mrn FROM catalog WHERE name LIKE '%R.DAT;1'")).toEqual([
    { mrn: 5 },
  ]);
});

test('so has the command line', () => {
  const path = volumeFile({ files });
  expect(printed(['cat', path, '[D]K.DAT', '--from-key', 'b1', '--to-key', 'a'])).toBe('1xb\n1 a\n');
  const flags = ['--org', 'rel', '--mrs', '1', '--mrn', '7', '--endian', 'big', '--json'];
  const made = printed(['import', path, '[D]N.DAT', '-', ...flags], { input: 'a\n' });
  expect(JSON.parse(made)).toMatchObject({ mrn: 7, endian: 'big' });
});
