import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { failure, query, tempPath, testVolume } from '../../support.js';
import { read, write } from '../support.js';

const records = (vms, spec) => [...vms.vmsopen(spec).records()].map(String);
const disk = (vms, spec) => vms.vmsopen(spec, 'ctx=stm').read().toString('hex');

test.each([
  [['rfm=var'], 'abc\n\nde\n', '030061626300000002006465'],
  [['rfm=vfc', 'rat=prn'], 'a\n', '0300018d6100'],
  [['rfm=fix', 'mrs=3'], 'abc\nd\n', '6162630064000000'],
  [['rfm=fix', 'mrs=2', 'rat=none'], 'abc', '61626300'],
  [['rfm=stm'], 'a\n', '610d0a'],
  [['rfm=stmcr'], 'a\n', '610d'],
  [['rfm=udf'], 'a\n', '610a'],
])('%j has its bytes on disk, and is made again from them', (options, text, hex) => {
  const { vms } = testVolume();
  write(vms, 'F', text, ...options);
  expect(disk(vms, 'F')).toBe(hex);
  expect(vms.stat('F').size).toBe(hex.length / 2);
  const copy = vms.vmsopen('+>G', ...options, 'ctx=stm');
  for (const byte of Buffer.from(hex, 'hex')) copy.write(Buffer.of(byte));
  copy.seek(-1, 2);
  expect([copy.tell(), copy.read().toString('hex')]).toEqual([hex.length / 2 - 1, hex.slice(-2)]);
  copy.close();
  expect(records(vms, 'G')).toEqual(records(vms, 'F'));
});

test('disk bytes that are no records are refused', () => {
  const { vms } = testVolume();
  const file = vms.vmsopen('>F', 'rfm=var', 'ctx=stm');
  expect(failure(() => file.write(Buffer.of(0, 0x80))).native.condition).toBe('RMS$_RSZ');
  file.write(Buffer.of(2, 0, 97, 98, 5, 0, 99));
  expect(failure(() => file.close()).native.condition).toBe('RMS$_RSZ');
  expect(records(vms, 'F')).toEqual(['ab']);
});

test.each([
  [['rat=none'], ['a\n', 'b', 'cdef', 'g\n']],
  [['ctx=bin'], ['a\nb', 'cdef', 'g\n']],
  [['ctx=xplct'], ['a\nbc', 'defg', '']],
])('var records written with %j', (options, expected) => {
  const { vms } = testVolume();
  const file = vms.vmsopen('>F', 'rfm=var', 'mrs=4', ...options);
  file.write('a\nb');
  file.write('cdefg\n');
  file.close();
  expect(records(vms, 'F')).toEqual(expected);
});

test('var records without carriage control read as a byte stream', () => {
  const { vms } = testVolume({
    files: { 'F.DAT': { rfm: 'var', rat: 'none', records: ['abc', 'd\ne', 'f'] } },
  });
  const file = vms.vmsopen('F.DAT');
  expect([String(file.read(2)), String(file.read(9)), ...file.lines()]).toEqual(['ab', 'c', 'd', 'ef']);
});

test('a fixed record has its size, and any byte can be sought without carriage control', () => {
  const { vms } = testVolume();
  const file = vms.vmsopen('+>F', 'rfm=fix', 'mrs=4', 'rat=none');
  expect(failure(() => file.writeRecord('abc')).native.condition).toBe('RMS$_RSZ');
  file.write('abcdefgh');
  file.seek(3);
  file.write('XY');
  file.close();
  expect(records(vms, 'F')).toEqual(['abcX', 'Yfgh']);
});

test('Fortran control is converted unless ctx=nocvt', () => {
  const { vms } = testVolume({
    files: { 'F.LIS': { rfm: 'var', rat: 'ftn', records: ['1a', ' b', '0c', '+d', '$e', '\0f'] } },
  });
  expect(read(vms, 'F.LIS')).toBe('\fa\r\nb\r\n\nc\rd\r\nef');
  expect([...vms.vmsopen('F.LIS').lines()].join('')).toBe('abcdef');
  expect(vms.vmsopen('F.LIS', 'ctx=nocvt').readLine()).toBe('1a');
  write(vms, 'F.LIS', '\ftitle\nline\n');
  expect(records(vms, 'F.LIS')).toEqual(['1title', ' line']);
});

test('print control bytes are kept and converted', () => {
  const { vms } = testVolume();
  const file = vms.vmsopen('+>F', 'rfm=vfc', 'rat=prn');
  file.writeRecord('a', { control: Buffer.of(0x8c, 2) });
  file.write('b\n');
  expect(failure(() => file.writeRecord('c', { control: Buffer.of(1) })).native.condition).toBe('RMS$_RSZ');
  file.seek(0);
  expect([file.readLine(), file.control]).toEqual(['a', Buffer.of(0x8c, 2)]);
  file.seek(0);
  expect(file.readText()).toBe('\fa\n\n\nb\r');
});

test('every format and organisation is declared in YAML and shows in SQL', () => {
  const declared = ['fix', 'var', 'vfc', 'stm', 'stmlf', 'stmcr', 'udf'].map((rfm) => `rfm: ${rfm}`);
  declared.push(
    'org: rel, rfm: vfc, fsz: 4',
    'org: idx, keys: ["0:2:int:dup", { offset: 1, length: 1, chg: yes }]',
  );
  const path = tempPath('files.yaml');
  const lines = declared.map((each, i) => `  F${i}.DAT: { ${each}, mrs: 2, alq: 9, records: [ab] }`);
  writeFileSync(path, `files:\n${lines.join('\n')}\n`);
  const vol = testVolume(path);
  expect(query(vol, 'SELECT text FROM records').map(({ text }) => text)).toEqual(declared.map(() => 'ab'));
  expect(query(vol, "SELECT org, bytes FROM catalog WHERE recfm = 'VFC' ORDER BY name")).toEqual([
    { org: 'SEQ', bytes: 2 },
    { org: 'REL', bytes: 2 },
  ]);
});
