import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { KEY_EQ } from 'recfs';
import { describe, expect, test } from 'vitest';
import { CARDDEMO, sequentialEntry } from '../carddemo.js';
import { corpus, hasProgram, inAnotherProcess, referenceData, tempPath, testVolume } from '../support.js';

function seeded(path) {
  const entries = Object.entries(CARDDEMO).map(([name, { keyLength }]) => {
    const keyed = keyLength ? { org: 'KSDS', key: { offset: 0, length: keyLength } } : {};
    return [`CARD.${name}`, { ...sequentialEntry(name), ...keyed }];
  });
  return testVolume({ datasets: Object.fromEntries(entries) }, { path });
}

describe.skipIf(!referenceData)('the main job on CardDemo', () => {
  test('the five files seed a volume', () => {
    const counts = seeded(undefined)
      .list()
      .map(({ records }) => records);
    expect(counts).toEqual([50, 50, 50, 300, 7]);
  });

  test('a second process sees exactly one update and one delete', () => {
    const path = tempPath();
    const { mvsopen, vsamlocate, vsamupdate, vsamdelrec } = seeded(path).mvs;
    const accounts = mvsopen("//'CARD.ACCTDATA'", 'rb+,type=record');
    expect(vsamlocate(accounts, '00000000001', 11, KEY_EQ)).toBe(true);
    const account = accounts.readRecord();
    expect(account.subarray(12, 24).toString('hex')).toBe('f0f0f0f0f0f0f0f1f9f4f0c0');
    account.set(accounts.encode('N'), 11);
    vsamupdate(accounts, account);
    vsamlocate(accounts, '00000000042', 11, KEY_EQ);
    accounts.readRecord();
    vsamdelrec(accounts);
    accounts.close();

    const seen = inAnotherProcess(
      `const vol = recfs.openVolume(process.argv[1], { readonly: true });
       const file = vol.mvs.mvsopen("//'CARD.ACCTDATA'", 'rb,type=record');
       console.log(Buffer.concat([...file.records()]).toString('hex'));`,
      path,
    );
    const original = readFileSync(sequentialEntry('ACCTDATA').from.path);
    original[11] = 0xd5;
    expect(seen).toBe(
      Buffer.concat([original.subarray(0, 41 * 300), original.subarray(42 * 300)]).toString('hex'),
    );
  });

  test.skipIf(!hasProgram('sqlite3')).each([
    ['CARDDATA', 'carddata.txt'],
    ['DALYTRAN', 'dailytran.txt'],
  ])('the stock shell prints %s as its ASCII twin', (name, twin) => {
    const path = tempPath();
    seeded(path).close();
    const sql = `select text from records where name = 'CARD.${name}'`;
    const printed = execFileSync('sqlite3', [path, sql], { encoding: 'utf8' });
    expect(printed).toBe(readFileSync(corpus('carddemo/ascii', twin), 'utf8'));
  });
});
