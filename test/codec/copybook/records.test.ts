import { copybook } from 'recfs';
import { expect, test } from 'vitest';
import { failure } from '../../support.js';

const text = '01 HEAD. 05 TITLE PIC X(2).\n01 ITEM. 05 AMOUNT PIC 9(4).';
const bytes = (hex) => Buffer.from(hex, 'hex');

test('several 01 levels are alternatives', () => {
  const book = copybook(text);
  expect(book.decode(bytes('c1c2'))).toEqual({ HEAD: { TITLE: 'AB' }, ITEM: null });
  expect(book.encode({ HEAD: { TITLE: 'AB' }, ITEM: null })).toEqual(bytes('c1c2'));
  expect(book.encode({ ITEM: { AMOUNT: 12 } })).toEqual(bytes('f0f0f1f2'));
});

test('record picks one 01 level', () => {
  expect(copybook(text, { record: 'item' }).decode(bytes('f0f0f1f2'))).toEqual({ AMOUNT: 12 });
  expect(failure(() => copybook(text, { record: 'TAIL' })).message).toMatch(/TAIL/);
});

test('bytes that no readable alternative covers are kept under #REST', () => {
  const book = copybook(text);
  const object = book.decode(bytes('c1c2e7e8'));
  expect(object).toEqual({ HEAD: { TITLE: 'AB' }, ITEM: null, 'HEAD#REST': 'XY' });
  expect(book.encode(object)).toEqual(bytes('c1c2e7e8'));
});

test('withCodepage keeps the other options and leaves the original alone', () => {
  const book = copybook(text, { record: 'HEAD' });
  expect(book.withCodepage('IBM-037').encode({ TITLE: '[]' })).toEqual(bytes('babb'));
  expect(book.encode({ TITLE: '[]' })).toEqual(bytes('adbd'));
});
