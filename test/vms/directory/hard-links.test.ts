import { expect, test } from 'vitest';
import { failure, query, tempPath, testVolume } from '../../support.js';
import { read, write } from '../support.js';

function linked(file = {}, options = {}) {
  const vol = testVolume({ files: { '[A]F.TXT': { records: ['one'], ...file }, 'DKB1:[B]': {} } }, options);
  vol.vms.chdir('[A]');
  vol.vms.link('F.TXT', 'G.TXT');
  return vol;
}

test('both names are one file', () => {
  let now = new Date('2001-01-01');
  const { vms } = linked({}, { now: () => now });
  now = new Date('2002-01-01');
  write(vms, '>G.TXT', 'two\n');
  vms.chmod('(W:R)', 'G.TXT');
  const { name, ...status } = vms.stat('G.TXT');
  expect(vms.stat('F.TXT')).toMatchObject(status);
  expect(status).toMatchObject({ nlink: 2, protection: '(S:RWED,O:RWED,G:RE,W:R)', mtime: now / 1000 });
  expect(read(vms, 'F.TXT')).toBe('one\ntwo\n');
  vms.vmsopen('>>F.TXT');
  expect(failure(() => vms.vmsopen('G.TXT')).native.condition).toBe('RMS$_FLK');
});

test.each([[{}], [{ keys: ['0:1', '1:1'] }]])('the records of %j go with their last name', (file) => {
  const vol = linked(file, { path: tempPath() });
  const { vms } = vol;
  const { ino } = vms.stat('F.TXT');
  vms.unlink('F.TXT');
  vms.link('G.TXT', 'H.TXT');
  vms.rename('G.TXT', 'I.TXT');
  expect(vms.stat('H.TXT')).toMatchObject({ ino, nlink: 2 });
  expect([read(vms, 'I.TXT'), vol.check()]).toEqual(['one\n', []]);
  vms.dir('[A]').removeTree();
  expect([query(vol, 'SELECT * FROM contents'), vol.check()]).toEqual([[], []]);
});

test('a new version or a copy is a file of its own', () => {
  const vol = linked();
  const { vms } = vol;
  write(vms, 'G.TXT', 'new');
  vms.file('F.TXT').copyTo('H.TXT');
  expect(['F.TXT', 'G.TXT', 'H.TXT'].map((spec) => vms.stat(spec).nlink)).toEqual([2, 1, 1]);
  vms.unlink('H.TXT');
  expect([read(vms, 'F.TXT'), vol.check()]).toEqual(['one\n', []]);
});

test('a link grants no access, and leaves the owner as it is', () => {
  const stranger = linked().process({ uic: '[300,1]', directory: '[A]' });
  stranger.link('F.TXT', 'MINE.TXT');
  expect([stranger.stat('MINE.TXT').owner, stranger.isReadable('MINE.TXT')]).toEqual(['[100,1]', false]);
});

test.each([
  ['F.TXT', 'G.TXT', 'EEXIST'],
  ['NONE.TXT', 'H.TXT', 'ENOENT'],
  ['F.TXT', 'DKB1:[B]H.TXT', 'EINVAL'],
  ['[A]', 'H.TXT', 'EISDIR'],
])('link(%s, %s) fails with %s', (from, to, code) => {
  expect(failure(() => linked().vms.link(from, to)).code).toBe(code);
});
