import { expect, test } from 'vitest';
import { failure } from '../../support.js';
import { setUp, status } from '../support.js';

const library = (org = 'PO') =>
  setUp({ 'USER.L': { org, recfm: 'FB', lrecl: 8, members: { A: { records: ['old'], aliases: ['B'] } } } });

test('members appear at close, in EBCDIC order', () => {
  const { mvsopen, put, pds_mem, get_dcb } = library();
  for (const name of ['A1', 'AZ', '@', '#', '$']) put(`//L(${name})`, 'w', 'x');
  const handle = mvsopen('//L(Z)', 'w');
  handle.write('x\n');
  handle.flush();
  expect(get_dcb(handle)).toMatchObject({ recfm: 'FB', lrecl: 8, dsorg: 'PO', dsname: 'USER.L(Z)' });
  expect(pds_mem('//L')).toEqual(['$', '#', '@', 'A', 'AZ', 'A1']);
  handle.close();
  expect([pds_mem('//L', 1), pds_mem('//L', 2).slice(-2), pds_mem('//L', 9).length]).toEqual([
    ['B'],
    ['B', 'Z'],
    7,
  ]);
});

test.each([
  ['PO', 'replace', ['A', 'B']],
  ['PDSE', 'replace', ['A']],
  ['PO', 'remove', ['B']],
  ['PDSE', 'remove', []],
  ['PO', 'rename', ['B', 'C']],
  ['PDSE', 'rename', ['B', 'C']],
])('%s: %s leaves %j, and a reader carries on', (org, event, names) => {
  const { put, remove, rename, pds_mem, text, mvsopen } = library(org);
  const reader = mvsopen('//L(A)');
  if (event === 'replace') put('//L(A)', 'w', 'new');
  else if (event === 'remove') remove('//L(A)');
  else rename('//L(A)', '//L(C)');
  expect([pds_mem('//L', 2), reader.readLine()]).toEqual([names, 'old']);
  if (names.includes('B')) expect(text('//L(B)')).toBe('old\n');
});

test('aliases are added and removed, and see an update in place', () => {
  const { addAlias, remove, put, text, pds_mem } = library('PDSE');
  addAlias('//L(A)', 'c');
  expect(failure(() => addAlias('//L(A)', 'B')).code).toBe('EEXIST');
  expect([remove('//L(B)'), remove('//L(B)'), pds_mem('//L', 2)]).toEqual([true, false, ['A', 'C']]);
  put('//L(A)', 'r+', 'newer\n');
  expect(text('//L(C)')).toBe('newer\n');
});

test.each([
  ['//L(A)', 'a', 'EINVAL'],
  ['//L(A)', 'a+', 'EINVAL'],
  ['//L(A)', 'w+', 'EINVAL'],
  ['//L(A)', 'w,recfm=VB', 'EINVAL'],
  ['//L(A)', 'r+', 'EINVAL'],
  ['//L(X)', 'r+', 'ENOENT'],
  ['//L', 'w', 'EISDIR'],
])('two lines cannot go to %s with %s', (name, mode, code) => {
  const { put, text } = library();
  expect([failure(() => put(name, mode, 'a\nb\n')).code, text('//L(A)')]).toEqual([code, 'old\n']);
});

test('a PDS takes one writer, a PDSE one a member, and either only one job', () => {
  const [pds, pdse] = [library(), library('PDSE')];
  const aborted = pds.mvsopen('//L(A)', 'w');
  pdse.mvsopen('//L(A)', 'w');
  expect(failure(() => pds.mvsopen('//L(X)', 'w')).native).toMatchObject({ abend: '213', reason: 0x30 });
  expect(pdse.put('//L(X)', 'w', 'x')).toEqual([1]);
  expect(status(() => pdse.vol.job().mvsopen('//L(X)'))).toEqual(['EBUSY', 61]);
  aborted.write('new\n');
  aborted.abort();
  expect(pds.text('//L(A)')).toBe('old\n');
});

test('the directory reads as 256-byte blocks', () => {
  const blocks = library().mvsopen('//L', 'rb').read();
  expect([blocks.length, blocks.readUInt16BE(), blocks[13], blocks[25]]).toEqual([256, 38, 0, 0x80]);
  expect([blocks.toString('hex', 2, 10), blocks.toString('hex', 26, 34)]).toEqual([
    `c1${'40'.repeat(7)}`,
    'ff'.repeat(8),
  ]);
});
