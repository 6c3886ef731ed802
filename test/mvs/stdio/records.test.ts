import { SEEK_CUR, SEEK_END } from 'recfs';
import { expect, test } from 'vitest';
import { failure } from '../../support.js';
import { setUp, status } from '../support.js';

// Each holds four bytes a record.
const F = 'recfm=FB,lrecl=4,blksize=8';
const V = 'recfm=VB,lrecl=8,blksize=20';
const U = 'recfm=U,blksize=4';

test.each([
  [F, 'a \n\nabcd\nb', ['a   ', '    ', 'abcd', 'b   '], 'a\n\nabcd\nb\n'],
  [V, 'a \n\nabcd\nb', ['a ', ' ', 'abcd', 'b'], 'a \n\nabcd\nb\n'],
  [U, 'a \n\nabcd\nb', ['a ', ' ', 'abcd', 'b'], 'a \n\nabcd\nb\n'],
  [V, 'a\r\t\f\v\b\n', ['a', '\t\f\v\b'], 'a\n\t\f\v\b\n'],
  ['recfm=FBSM,lrecl=4', '1a\n', ['1a  '], '1a\n'],
  ['recfm=VBS,lrecl=X,blksize=10', 'abcdefgh\n', ['abcdefgh'], 'abcdefgh\n'],
  [
    'recfm=VBA',
    'a\nb\n\nc\n\n\nd\fe\rf\n',
    [' a', ' b', '0c', '-d', '1e', '+f'],
    '\na\nb\n\nc\n\n\nd\fe\rf\n',
  ],
  ['recfm=FBA,lrecl=4', '\fabc\n\n\n\nd\n\n', ['1abc', '-   ', ' d  ', '    '], '\fabc\n\n\n\nd\n\n'],
])('text in %s: %j', (dcb, written, records, read) => {
  const { put, stored, text } = setUp();
  put('//WHOLE', `w,${dcb}`, written);
  put('//PIECES', `w,${dcb}`, ...written);
  expect([stored('//WHOLE'), stored('//PIECES'), text('//WHOLE')]).toEqual([records, records, read]);
});

test.each([
  [`wb,${F}`, ['ab\nd', 'ef\0\0']],
  [`wb,${V}`, ['ab\nd', 'ef']],
  [`wb,${U}`, ['ab\nd', 'ef']],
  ['wb,recfm=FBA,lrecl=4', ['ab\nd', 'ef\0\0']],
  [`wb,type=record,${F}`, ['ab\n\0', 'def\0']],
  [`wb,type=record,${V}`, ['ab\n', 'def']],
  [`wb,type=record,${U}`, ['ab\n', 'def']],
])('bytes in %s', (mode, records) => {
  const { put, stored, mvsopen } = setUp();
  expect(put('//A', mode, 'ab\n', '', 'def')).toEqual([3, 0, 3]);
  expect([stored('//A'), mvsopen('//A', 'rb').readText()]).toEqual([records, records.join('')]);
});

test.each([
  [F, '8140404082834040', '84404040'],
  [V, '0005000081000600008283' + '0005000084'],
])('blocks of %s', (dcb, ...blocks) => {
  const { put, mvsopen, text } = setUp();
  put('//A', `w,${dcb}`, 'a\nbc\nd\n');
  const read = [...mvsopen('//A', 'rb,type=blocked').records()];
  expect(read.map((block) => block.toString('hex'))).toEqual(blocks);
  put('//B', `wb,type=blocked,${dcb}`, ...read);
  expect(text('//B')).toBe('a\nbc\nd\n');
});

test('text skips a zero-length record unless the job asks for them', () => {
  const { text, vol } = setUp({ 'USER.A': { recfm: 'VB', records: ['', ' ', 'a'] } });
  expect(text('//A')).toBe('\na\n');
  expect(vol.job({ zeroLengthRecords: true }).mvsopen('//A').readText()).toBe('\n \na\n');
});

test.each(
  [F, V, U, 'recfm=VBA,lrecl=9'].flatMap((dcb) => ['cde\n', 'c\nabcde\n', '€\n'].map((bad) => [dcb, bad])),
)('in %s a refused %j takes the start of its line along', (dcb, bad) => {
  const { mvsopen, mvswrite, text } = setUp();
  const handle = mvsopen('//A', `w,${dcb}`);
  handle.write('one\nab');
  expect(failure(() => mvswrite(handle, bad)).code).toBe(bad === '€\n' ? 'EILSEQ' : 'EMSGSIZE');
  handle.write('two\n');
  handle.close();
  expect(text('//A').trimStart()).toBe('one\ntwo\n');
});

test.each([F, V, U])('%s refuses a long record, and a lossy job cuts it', (dcb) => {
  const { put, stored, vol } = setUp();
  expect(status(() => put('//A', `wb,type=record,${dcb}`, 'abcde'))).toEqual(['EMSGSIZE', 3]);
  const { mvsopen } = vol.job({ lossy: true });
  for (const [mode, data] of [
    ['a', 'abcdef\nx€yz\n'],
    ['ab,type=record', '12345'],
  ]) {
    const handle = mvsopen('//A', mode);
    expect(handle.write(data)).toBeLessThan(data.length);
    handle.close();
  }
  expect(stored('//A')).toEqual(['abcd', 'x\x1ayz', '1234']);
  expect(failure(() => vol.mvs.mvsopen('//A', 'rb,type=record').read(2)).code).toBe('EMSGSIZE');
  expect(mvsopen('//A', 'rb,type=record').read(2)).toEqual(Buffer.of(0x81, 0x82));
});

test.each([
  [F, 'r+', 'wxyz\n', ['wxyz', 'de  ']],
  [V, 'r+', 'x\n', ['x  ', 'de']],
  [U, 'r+', 'x', ['xbc', 'de']],
  [V, 'rb+', 'wxyz', ['wxy', 'ze']],
  [V, 'rb+,type=record', 'x', ['xbc', 'de']],
  [V, 'a+', 'x\n', ['abc', 'de', 'x']],
  [F, 'ab+', 'x', ['abc ', 'de  ', 'x\0\0\0']],
  [U, 'ab+,type=record', 'x', ['abc', 'de', 'x']],
])('%s, %s: writing %j after a rewind', (dcb, mode, data, records) => {
  const { put, mvsopen, rewind, stored } = setUp();
  put('//A', `w,${dcb}`, 'abc\nde\n');
  const handle = mvsopen('//A', mode);
  rewind(handle);
  handle.write(data);
  handle.close();
  expect(stored('//A')).toEqual(records);
});

test.each(['r+', 'rb+,type=record'])('%s cannot lengthen a V record', (mode) => {
  const { put, stored } = setUp();
  put('//A', `w,${V}`, 'ab\n');
  expect([status(() => put('//A', mode, 'xyz')), stored('//A')]).toEqual([['EMSGSIZE', 3], ['ab']]);
});

test('resetpos stays put among the trailing blanks of an F record', () => {
  const { put, mvsopen, resetpos, stored } = setUp();
  put('//A', `w,${F}`, 'a\nb\n');
  const handle = mvsopen('//A', 'r+');
  handle.write('x  ');
  resetpos(handle);
  handle.write('y\n');
  handle.close();
  expect(stored('//A')).toEqual(['x  y', 'b   ']);
});

test('reads and writes take turns, and a flush leaves a line unfinished', () => {
  const { mvsopen, flush, rewind, forward, mvswrite, stored } = setUp();
  const handle = mvsopen('//A', 'w+');
  expect(mvswrite(handle, 'one\ntwo', 6)).toBe(6);
  expect(status(() => handle.readLine())).toEqual(['EINVAL', 6]);
  flush();
  expect(stored('//A')).toEqual(['one']);
  rewind(handle);
  expect(handle.readLine()).toBe('one');
  expect(status(() => handle.write('x'))).toEqual(['EINVAL', 5]);
  expect([handle.readLine(), handle.readLine()]).toEqual(['tw', null]);
  handle.write('o');
  rewind(handle);
  forward(handle);
  handle.write('!');
  handle.close();
  expect(stored('//A')).toEqual(['one', 'two!']);
});

test.each([
  [F, 'r', undefined, 'e\n'],
  [V, 'r', undefined, 'e\n'],
  [V, 'rb', undefined, 'de'],
  [V, 'rb,byteseek', 3, 'de'],
  [F, 'rb', 3, '  '],
])('positions in %s, %s', (dcb, mode, position, tail) => {
  const { put, mvsopen } = setUp();
  put('//A', `w,${dcb}`, 'abc\nde\n');
  const handle = mvsopen('//A', mode);
  handle.read(3);
  const [told, rest] = [handle.tell(), handle.readText()];
  if (position === undefined) expect(failure(() => handle.seek(3)).code).toBe('EINVAL');
  else expect(told).toBe(position);
  handle.seek(told);
  expect(handle.readText()).toBe(rest);
  handle.seek(-2, SEEK_END);
  expect(handle.readText()).toBe(tail);
  expect(failure(() => handle.seek(1, SEEK_CUR)).code).toBe('EINVAL');
});

test('record positions, gaps and noseek', () => {
  const { mvsopen, rewind, forward } = setUp();
  const writer = mvsopen('//A', `wb,${F}`);
  writer.seek(5);
  writer.write('x');
  writer.close();
  const handle = mvsopen('//A', 'rb,type=record');
  handle.seek(-1, SEEK_END);
  expect([handle.tell(), handle.decode(handle.readRecord()), handle.eof()]).toEqual([1, '\0x\0\0', true]);
  expect(status(() => handle.seek(-1))).toEqual(['EINVAL', 14]);
  expect(status(() => handle.readLine())).toEqual(['EINVAL', 16]);
  const plain = mvsopen('//A', 'rb,noseek');
  expect([rewind(plain), status(() => forward(plain))]).toEqual([true, ['EINVAL', 12]]);
});
