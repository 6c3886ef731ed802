import { expect, test } from 'vitest';
import { hostFile, printed } from '../cli/support.js';
import { testVolume, volumeFile } from '../support.js';

const NAME = 'DKA0:[D]F.DAT';
const copybook = '01 R. 05 N PIC S9(9) COMP.';
const holding = (entry) => ({ files: { [NAME]: entry } });

test('cat reads a VMS file as little-endian', () => {
  const path = volumeFile(holding({ rfm: 'var', records: [{ hex: '05000000' }] }));
  expect(printed(['cat', path, NAME, '--copybook', hostFile('r.cpy', copybook)])).toBe('{"N":5}\n');
});

test('a diff reads each side in its own byte order, and names a change of it', () => {
  const little = testVolume(holding({ copybook, records: [{ N: 5 }] }));
  const big = testVolume(holding({ copybook, endian: 'big', records: [{ N: 6 }] }));
  expect(little.diff(big, { copybooks: { [NAME]: copybook } })).toMatchObject([
    { attribute: 'endian', before: 'little', after: 'big' },
    { fields: [{ field: 'N', before: 5, after: 6 }] },
  ]);
});

test('a diff follows a descending key', () => {
  const [a, b] = [
    ['c', 'b', 'a'],
    ['c', 'a'],
  ].map((records) => testVolume(holding({ keys: ['0:1:desc'], records })));
  expect(a.diff(b)).toMatchObject([{ change: 'removed', before: 'b' }]);
});

test('a copy of the bytes keeps their order', () => {
  const entry = { copybook, records: [{ N: 5 }] };
  const vol = testVolume({
    ...holding({ ...entry, endian: 'big' }),
    datasets: { A: { ...entry, codepage: 'latin1' } },
  });
  vol.copy(NAME, '[D]G.DAT', { rfm: 'var' });
  vol.copy('A', '[D]H.DAT', { binary: true });
  for (const name of ['[D]G.DAT', '[D]H.DAT'])
    expect(vol.export(name, { copybook }).toString()).toBe('{"N":5}\n');
});
