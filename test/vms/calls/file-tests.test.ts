import { expect, test } from 'vitest';
import { testVolume } from '../../support.js';

test.each([
  ['lines', 'one\ttwo\n', [], true, false],
  ['var records, whose counts are no data', 'a\nb\n', ['rfm=var'], true, false],
  ['UTF-8 that the sample ends within', Buffer.from('€'.repeat(200)), ['rfm=udf'], true, false],
  ['a NUL', 'one\0two', [], false, true],
  ['a NUL past the sample', `${'a'.repeat(512)}\0`, [], true, false],
  ['a third of odd bytes', '\x01ab', [], true, false],
  ['more odd bytes', '\x01\xffab', [], false, true],
  ['nothing', '', [], true, true],
])('-T and -B of %s', (_, data, attributes, ...expected) => {
  const { file, isText, isBinary } = testVolume().vms;
  file('F.DAT').spew(data, { attributes });
  expect([isText('F.DAT'), isBinary('F.DAT')]).toEqual(expected);
});

test('-o goes by the UIC alone, and -T and -B need read access', () => {
  const vol = testVolume({ files: { '[D]F.TXT': { owner: '[200,1]', records: ['x'] } } });
  const tests = ({ isOwned, isText, isBinary }, spec) => [isOwned(spec), isText(spec), isBinary(spec)];
  expect(tests(vol.process({ uic: '[200,1]' }), '[D]F.TXT')).toEqual([true, true, false]);
  expect(tests(vol.process({ privileges: ['SYSPRV'] }), '[D]F.TXT')).toEqual([false, true, false]);
  for (const spec of ['[D]F.TXT', '[D]NONE', '[bad'])
    expect(tests(vol.vms, spec)).toEqual([false, false, false]);
  expect(tests(vol.vms, '[D]')).toEqual([true, false, true]);
});
