import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { failure, testVolume } from '../support.js';

const handleIn = (codepage) => testVolume(undefined, { codepage }).mvs.mvsopen('//A', 'w');
const ALL = Buffer.from([...Array(256).keys()]);
const PAGES = [
  '037',
  1047,
  500,
  273,
  277,
  278,
  280,
  284,
  285,
  297,
  ...Array.from({ length: 10 }, (_, i) => 1140 + i),
];

test.for(PAGES)('IBM-%s agrees with iconv, but for the newline', (page, { skip }) => {
  const input = ALL.map((byte) => ({ 21: 0x25, 37: 0x15 })[byte] ?? byte);
  const iconv = spawnSync('iconv', ['-f', `IBM${page}`, '-t', 'UTF-8'], { input, encoding: 'utf8' });
  if (iconv.status !== 0) skip();
  const handle = handleIn(`cp${page}`);
  expect(handle.decode(ALL)).toBe(iconv.stdout);
  expect(handle.encode(iconv.stdout)).toEqual(ALL);
});

test.each([
  ...['cp037', '037', 'IBM037', 'ibm-37'].map((spelling) => [spelling, 'IBM-037', 'babb15']),
  ['1047', 'IBM-1047', 'adbd15'],
  ['IBM-500', 'IBM-500', '4a5a15'],
  ['IBM-273', 'IBM-273', '63fc15'],
  ['latin1', 'ISO-8859-1', '5b5d0a'],
  ['utf8', 'UTF-8', '5b5d0a'],
])('%s is %s', (spelling, name, hex) => {
  const handle = handleIn(spelling);
  expect([handle.codepage, handle.encode('[]\n').toString('hex')]).toEqual([name, hex]);
});

test('what cannot be converted is refused', () => {
  expect(failure(() => handleIn('037').encode('€')).code).toBe('EILSEQ');
  expect(failure(() => handleIn('utf8').encode('\ud800')).code).toBe('EILSEQ');
  expect(failure(() => handleIn('utf8').decode(Buffer.of(0xff))).code).toBe('EILSEQ');
  expect(failure(() => handleIn('cp9999')).code).toBe('EINVAL');
});
