import { expect, test } from 'vitest';
import { testVolume } from '../../support.js';

function stored(file) {
  using handle = file.open();
  return Array.from(handle.records(), (record) => [`${record}`, handle.control?.toString('hex')]);
}

function printFile(records, attributes) {
  const file = testVolume().vms.file('R.LIS');
  using handle = file.open('>', ...attributes);
  for (const [text, control] of records)
    handle.writeRecord(text, { control: control && Buffer.from(control, 'hex') });
  return file;
}

const PRN = ['rfm=vfc', 'rat=prn'];
const FTN = ['rfm=var', 'rat=ftn'];
const fortran = (...records) => records.map((record) => [record, undefined]);

test.each([
  [
    PRN,
    [
      ['abc', '018d'],
      ['', '018d'],
      ['def', '018d'],
    ],
    'abc\n\ndef\n',
  ],
  [
    PRN,
    [
      ['title', '8c8d'],
      ['a', '028d'],
      ['_', '008d'],
      ['b', '0000'],
    ],
    '\ftitle\n\na\n_\nb\n',
  ],
  [FTN, fortran('1title', ' a', '0b', '+_', ''), '\ftitle\na\n\nb\n_\n\n'],
  [['rfm=fix', 'mrs=3', 'rat=ftn'], fortran('1ab', '0cd'), '\fab\n\ncd\n'],
])('slurp and spew of %j keep %j', (attributes, records, text) => {
  const file = printFile(records, attributes);
  expect(file.slurp()).toBe(text);
  expect(stored(file.spew(file.slurp()))).toEqual(records);
  expect(stored(file.spew(file.slurpBytes()))).toEqual(records);
  expect(file.stat().version).toBe(3);
});

test('changed text has one record for each line', () => {
  const edited = (file) => stored(file.spew(`${file.slurp().toUpperCase()}END\n`));
  expect(edited(printFile([['a', '018d']], PRN))).toEqual([
    ['A', '018d'],
    ['END', '018d'],
  ]);
  expect(edited(printFile(fortran('1a', ' b'), FTN))).toEqual(fortran('1A', ' B', ' END'));
});
