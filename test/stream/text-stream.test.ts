import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { describe, expect, test } from 'vitest';
import { testVolume } from '../support.js';

describe.each([
  ['MVS', ({ mvs }) => mvs.mvsopen('//A', 'w')],
  ['VMS var', ({ vms }) => vms.vmsopen('>A', 'rfm=var')],
  ['VMS stmlf', ({ vms }) => vms.vmsopen('>A')],
])('text piped into %s', (_, open) => {
  const bytes = Buffer.from('\ufeffa\r\n\u00e9\r\n');
  test.each([
    ['in one chunk', ['a\r\n\u00e9\r\n']],
    ['cut between CR and LF', ['a\r', '', '\n\u00e9\r', '\n']],
    ['a byte at a time, with a byte order mark', [...bytes].map((byte) => Buffer.of(byte))],
  ])('has a record for each CR LF, %s', async (_, chunks) => {
    const vol = testVolume();
    const file = open(vol);
    await pipeline(Readable.from(chunks), file.createWriteStream({ as: 'text' }));
    expect([vol.stat(file.name).records, vol.export(file.name).toString()]).toEqual([2, 'a\n\u00e9\n']);
  });
});

test('a CR at the very end is not lost', async () => {
  const { vms } = testVolume();
  await pipeline(Readable.from(['a\r']), vms.vmsopen('>A').createWriteStream({ as: 'text' }));
  expect(vms.vmsopen('A').readText()).toBe('a\r');
});
