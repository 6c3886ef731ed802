// Rules of the XL C/C++ Programming Guide, and of OS390::Stdio.
import { readFileSync, writeFileSync } from 'node:fs';
import * as recfs from 'recfs';
import { expect, test } from 'vitest';
import { failure, tempPath } from '../../support.js';
import { setUp } from '../support.js';

const FB8 = { A: { recfm: 'FB', lrecl: 8, blksize: 800, records: ['one'] } };

test.each([
  ['w', { recfm: 'VB', lrecl: 1028 }, []],
  ['w', { recfm: 'FB', lrecl: 8, blksize: 800 }, ['r']],
  ['w,lrecl=20', { recfm: 'FB', lrecl: 20 }, ['r']],
  ['w,recfm=VB', { recfm: 'VB', lrecl: 1028 }, ['a']],
  ['w', { recfm: 'FB', lrecl: 16 }, ['w,recfm=FB,lrecl=16']],
])('%s through a DD gives %j after the opens %j', (mode, expected, earlier) => {
  const { vol, dynalloc, mvsopen, put } = setUp(FB8);
  dynalloc({ ddname: 'D', dsname: 'A', status: 'OLD' });
  for (const each of earlier) mvsopen('dd:D', each).close();
  put('dd:D', mode, 'two\n');
  expect(vol.stat('A')).toMatchObject({ ...expected, records: 1 });
});

test.each(['rls=nri', 'RLS=CR', 'rls=cre', 'OS'])('the mode keyword %s is accepted', (keyword) => {
  expect(setUp(FB8).mvsopen("//'A'", `r,${keyword}`).readLine()).toBe('one');
});

test('fldata shows a memory file as fixed, and a generation by its relative number', () => {
  const { fldata, mvsopen } = setUp({
    G: { org: 'GDG', limit: 5 },
    'G.G0001V00': FB8.A,
    'G.G0002V00': FB8.A,
  });
  expect(fldata(mvsopen('//M', 'w,type=memory'))).toMatchObject({ recfmF: true, recfmU: false });
  expect([fldata("//'G(-1)'").dsname, fldata(mvsopen("//'G(+1)'", 'w')).dsname]).toEqual(['G(-1)', 'G(+1)']);
});

test('in a UNIX file a record is a line', () => {
  const { dynalloc, mvsopen } = setUp();
  const pathname = tempPath('lines.txt');
  writeFileSync(pathname, '');
  dynalloc({ ddname: 'HOST', pathname });
  const file = mvsopen('dd:HOST', 'wb+,type=record');
  for (const record of ['ABC', '', 'DEF']) file.writeRecord(record);
  expect(failure(() => file.writeRecord('G\nH')).message).toMatch(/holds a newline/);
  file.seek(0);
  expect(failure(() => file.read(2)).code).toBe('EMSGSIZE');
  expect([...file.records()].map(String)).toEqual(['ABC', '', 'DEF']);
  file.close();
  expect(readFileSync(pathname, 'utf8')).toBe('ABC\n\nDEF\n');
});

test.each(['BASIC', 'large', 0x02])('dsntype %s makes a sequential data set', (dsntype) => {
  const { vol, dynalloc } = setUp();
  dynalloc({ dsname: 'A', dsorg: 'PS', dsntype, normdisp: 'CATLG' });
  expect(vol.stat('A').org).toBe('PS');
  expect(failure(() => dynalloc({ dsname: 'B', dsntype, dirblk: 5 })).code).toBe('EINVAL');
});

test("the Perl module's constants have the values of dynit.h", () => {
  expect({ ...recfs }).toMatchObject({
    ALCUNIT_CYL: 1,
    ALCUNIT_TRK: 2,
    MISCFL_CLOSE: 1,
    MISCFL_HOLDQ: 0x80,
    VSAM_KS: 0x80,
    DSORG_unknown: 0,
  });
});
