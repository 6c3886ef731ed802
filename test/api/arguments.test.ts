import { pathToFileURL } from 'node:url';
import { openVolume } from 'recfs';
import { expect, test } from 'vitest';
import { failure, tempPath, testVolume } from '../support.js';

test('a file URL serves as a path', () => {
  const path = tempPath();
  testVolume(new URL('../../volumes/bank.yaml', import.meta.url)).saveAs(pathToFileURL(path));
  const vol = testVolume(undefined, { path: pathToFileURL(path) });
  expect(vol.import('A.B', new URL('../../volumes/accounts.txt', import.meta.url)).records).toBe(3);
  expect([vol.path, vol.stat('DEMO.ACCOUNTS').records]).toEqual([path, 3]);
});

test.each([
  ['options in place of a path', () => openVolume({ prefix: 'A' }), 'options come second'],
  [
    'a clock that gives no time',
    () => testVolume({ datasets: { A: {} } }, { now: () => 'never' }),
    'now must give',
  ],
  ['a number to encode', () => testVolume().mvs.mvsopen('//A', 'w').encode(5), 'expected a string'],
])('%s is refused', (_, action, cause) => expect(failure(action).message).toContain(cause));

test('every byte of a wider typed array is written', () => {
  expect(testVolume().mvs.mvsopen('//A', 'wb,type=record').writeRecord(new Uint16Array(3))).toBe(6);
});

test("transferring one record's memory takes nothing from the others", () => {
  const records = Array.from({ length: 20 }, (_, i) => `${i}`);
  const file = testVolume({ datasets: { 'USER.A': { recfm: 'VB', records } } }).mvs.mvsopen(
    '//A',
    'rb,type=record',
  );
  const { port1 } = new MessageChannel();
  const read = Array.from(file.records(), (record) => {
    try {
      port1.postMessage(record, [record.buffer]);
    } catch {
      // Newer releases of Node refuse where older ones copy.
    }
    return record;
  });
  port1.close();
  expect(read.map((record) => file.decode(record))).toEqual(records);
});

test('freeing a later part of a concatenation by dsname leaves the first', () => {
  const { dynalloc, concatenate, dynfree, allocations } = testVolume({
    datasets: { 'A.A': {}, 'A.B': {} },
  }).mvs;
  for (const ddname of 'AB') dynalloc({ ddname, dsname: `A.${ddname}`, status: 'SHR' });
  concatenate('A', 'B');
  dynfree({ dsname: 'A.B' });
  expect(allocations().map(({ ddname }) => ddname)).toEqual(['A']);
});
