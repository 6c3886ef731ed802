import { existsSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { recfs, tempPath } from '../support.js';

test('idcams prints the listing and exits with MAXCC', () => {
  const [path, fixture, deck] = [tempPath(), tempPath('seed.json'), tempPath('load.ams')];
  writeFileSync(
    fixture,
    JSON.stringify({ datasets: { 'A.IN': { recfm: 'FB', lrecl: 4, records: ['01ab'] } } }),
  );
  writeFileSync(
    deck,
    '\ufeffDEF CL(NAME(A.K) KEYS(2 0) RECSZ(4 4))\r\nREPRO IFILE(IN) ODS(A.K)\r\n',
    'utf16le',
  );
  recfs(['seed', path, fixture]);
  expect(recfs(['idcams', path, deck, '--dd', 'IN=A.IN', '--dd', 'NONE=NULLFILE']).status).toBe(0);
  expect(recfs(['cat', path, 'A.K']).stdout).toBe('01ab\n');
  expect(recfs(['idcams', path, '-'], { input: 'DELETE A.NONE' })).toMatchObject({
    status: 8,
    stdout: expect.stringContaining('IDC3012I ENTRY A.NONE NOT FOUND'),
  });
});

test.each([
  [['missing.ams'], 1],
  [['-', '--dd', 'IN=A.NONE'], 1],
  [['-', '--dd', 'IN'], 2],
])('idcams %j fails and creates no volume', (args, status) => {
  const path = tempPath();
  expect(recfs(['idcams', path, ...args], { input: 'LISTCAT' }).status).toBe(status);
  expect(existsSync(path)).toBe(false);
});
