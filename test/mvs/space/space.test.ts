import { expect, test } from 'vitest';
import { failure, testVolume } from '../../support.js';
import { setUp } from '../support.js';

const track = { ddname: 'X', dsname: 'A.B', recfm: 'FB', lrecl: 80, alcunit: 'TRK', primary: 1 };

test.each([
  ...[
    [80, 78],
    [3120, 15],
    [4096, 12],
    [6144, 8],
    [27998, 2],
    [32760, 1],
  ].map(([lrecl, count]) => [{ recfm: 'F', lrecl }, count, 'D37']),
  [{}, 698, 'D37'],
  // Each of two blocks has a 4-byte descriptor, and 5 bytes a record.
  [{ recfm: 'VB' }, 2 * 5598, 'D37'],
  [{ recfm: 'VBS' }, 2 * 5598, 'D37'],
  // 15 blocks of 39 records take 1710 cells, and the 19 left hold no short block.
  [{ blksize: 3120 }, 585, 'D37'],
  // A block of 409 records takes 1007 cells; the other 722 take a short one of 291.
  [{ blksize: 32720 }, 409 + 291, 'D37'],
  [{ alcunit: 'CYL' }, 698 * 15, 'D37'],
  [{ secondary: 2 }, 698 * 31, 'B37'],
  [{ like: 'A.LIB', dsorg: 'PS' }, 698, 'D37'],
])('%j holds %i records, then %s', (request, count, abend) => {
  const { dynalloc, mvsopen, vol } = setUp({ 'A.LIB': { org: 'PO', space: { primary: 9, directory: 45 } } });
  dynalloc({ ...track, ...request });
  const file = mvsopen('dd:X', 'wb,type=record');
  for (let i = 0; i < count; i++) file.writeRecord('x');
  expect(failure(() => file.writeRecord('x'))).toMatchObject({ code: 'ENOSPC', native: { abend } });
  file.close();
  expect(vol.stat('A.B').records).toBe(count);
});

test('one directory block takes 20 members', () => {
  const { dynalloc, put, pds_mem } = setUp();
  dynalloc({ ...track, dirblk: 1 });
  for (let i = 0; i < 20; i++) put(`dd:X(M${i})`, 'w', 'x\n');
  expect(failure(() => put('dd:X(LAST)', 'w', 'x\n')).native).toMatchObject({ abend: 'B14', reason: 0x0c });
  expect(pds_mem('dd:X')).toHaveLength(20);
});

test('a PDS fills with replaced members until it is compressed', () => {
  const { dynalloc, put, compress } = setUp();
  dynalloc({ ...track, secondary: 1, dirblk: 1 });
  const save = () => put('dd:X(M)', 'w', 'x\n'.repeat(698));
  expect(failure(() => Array.from({ length: 17 }, save)).native.abend).toBe('E37');
  compress('dd:X');
  expect(save).not.toThrow();
});

test('space in a mode string is enforced', () => {
  const file = setUp().mvsopen('//A', 'wb,type=record,recfm=F,lrecl=80,space=(TRK,(1,1))');
  for (let i = 0; i < 78 * 16; i++) file.writeRecord('x');
  expect(failure(() => file.writeRecord('x')).native.abend).toBe('B37');
});

test('a PDSE reuses the pages of replaced members, and is full when its members are', () => {
  // One track has 12 pages, of which the directory takes 5.
  const library = { org: 'PDSE', recfm: 'F', lrecl: 4096, space: { unit: 'TRK', primary: 1 }, members: {} };
  const vol = testVolume({ datasets: { 'A.LIB': library } });
  const store = (member, pages) =>
    vol.import(`A.LIB(${member})`, Buffer.alloc(4096 * pages), { format: 'fixed' });
  for (let round = 0; round < 10; round++) store('A', 3);
  expect(store('B', 4).records).toBe(4);
  expect(failure(() => store('C', 1)).native.abend).toBe('D37');
});

test('a directory of 100 blocks takes 2,099 members and no more', () => {
  const members = Object.fromEntries(Array.from({ length: 100 * 21 - 1 }, (_, i) => [`M${i}`, {}]));
  const vol = testVolume({
    datasets: { 'A.LIB': { space: { unit: 'CYL', primary: 9, directory: 100 }, members } },
  });
  expect(failure(() => vol.mvs.addAlias("//'A.LIB(M0)'", 'MORE')).native.abend).toBe('B14');
});
