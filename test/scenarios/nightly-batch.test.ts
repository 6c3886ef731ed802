import { KEY_EQ } from 'recfs';
import { expect, test } from 'vitest';
import { CARDDEMO, sequentialEntry } from '../carddemo.js';
import { referenceData, testVolume } from '../support.js';

const cluster = (name, { lrecl, keyLength }) => `
  DELETE CARD.${name}.KSDS CLUSTER
  IF LASTCC = 8 THEN SET MAXCC = 0
  DEFINE CLUSTER (NAME(CARD.${name}.KSDS) CYLINDERS(1 5) VOLUMES(CARD01) -
         KEYS(${keyLength} 0) RECORDSIZE(${lrecl} ${lrecl}) SHAREOPTIONS(2 3) ERASE INDEXED) -
         DATA (NAME(CARD.${name}.KSDS.DATA)) INDEX (NAME(CARD.${name}.KSDS.INDEX))`;

const load = (name) => `${cluster(name, CARDDEMO[name])}
  REPRO INDATASET(CARD.${name}.PS) OUTDATASET(CARD.${name}.KSDS)
  IF LASTCC > 0 THEN CANCEL`;

const SET_UP = `${cluster('TRANSACT', { lrecl: 350, keyLength: 16 })}
  ${['ACCTDATA', 'CARDDATA', 'CARDXREF'].map(load).join('')}
  DEFINE ALTERNATEINDEX (NAME(CARD.CARDDATA.AIX) RELATE(CARD.CARDDATA.KSDS) -
         KEYS(11 16) NONUNIQUEKEY UPGRADE)
  DEFINE PATH (NAME(CARD.CARDDATA.PATH) PATHENTRY(CARD.CARDDATA.AIX))
  BLDINDEX INDATASET(CARD.CARDDATA.KSDS) OUTDATASET(CARD.CARDDATA.AIX)
  DEFINE GENERATIONDATAGROUP (NAME(CARD.REJECTS) LIMIT(5) SCRATCH)`;

/** A signed zoned field, in cents. */
function cents(record, offset, length) {
  const digits = record.subarray(offset, offset + length);
  return digits.reduce((sum, byte) => sum * 10 + (byte & 15), 0) * (digits.at(-1) >> 4 === 0xd ? -1 : 1);
}

function setBalance(account, value) {
  const digits = Buffer.from(
    [...String(Math.abs(value)).padStart(12, '0')].map((digit) => 0xf0 + Number(digit)),
  );
  digits[11] &= value < 0 ? 0xdf : 0xcf;
  digits.copy(account, 12);
}

/** The posting program. It knows only ddnames, and rejects what would pass the credit limit. */
function post({ mvsopen, vsamlocate, vsamupdate }) {
  const daily = mvsopen('dd:DALYTRAN', 'rb,type=record');
  const xref = mvsopen('dd:XREF', 'rb,type=record');
  const accounts = mvsopen('dd:ACCOUNTS', 'rb+,type=record');
  const posted = mvsopen('dd:TRANSACT', 'wb,type=record');
  const rejects = mvsopen('dd:REJECTS', 'wb,type=record');
  for (const transaction of daily.records()) {
    expect(vsamlocate(xref, transaction.subarray(262, 278), 16, KEY_EQ)).toBe(true);
    expect(vsamlocate(accounts, xref.readRecord().subarray(25, 36), 11, KEY_EQ)).toBe(true);
    const account = accounts.readRecord();
    const balance = cents(account, 12, 12) + cents(transaction, 132, 11);
    if (balance > cents(account, 24, 12)) rejects.writeRecord(transaction);
    else {
      setBalance(account, balance);
      vsamupdate(accounts, account);
      posted.writeRecord(transaction);
    }
  }
}

test.skipIf(!referenceData)('a nightly batch posts the CardDemo transactions', () => {
  const datasets = Object.fromEntries(
    Object.keys(CARDDEMO).map((name) => [`CARD.${name}.PS`, sequentialEntry(name)]),
  );
  const vol = testVolume({ datasets }, { codepage: 'IBM-037' });
  const job = vol.job({ name: 'NIGHTLY' });
  expect(job.idcams(SET_UP)).toEqual({ maxcc: 0, listing: expect.stringContaining('SUCCESSFULLY BUILT') });
  job.dynalloc({ ddname: 'DALYTRAN', dsname: 'CARD.DALYTRAN.PS', status: 'SHR' });
  job.dynalloc({ ddname: 'XREF', dsname: 'CARD.CARDXREF.KSDS', status: 'SHR' });
  job.dynalloc({ ddname: 'ACCOUNTS', dsname: 'CARD.ACCTDATA.KSDS', status: 'OLD' });
  job.dynalloc({ ddname: 'TRANSACT', dsname: 'CARD.TRANSACT.KSDS', status: 'OLD' });
  job.dynalloc({
    ddname: 'REJECTS',
    dsname: 'CARD.REJECTS(+1)',
    status: 'NEW',
    normdisp: 'CATLG',
    conddisp: 'DELETE',
    recfm: 'FB',
    lrecl: 350,
  });
  post(job);
  job.end();

  const { mvsopen, vsamlocate } = vol.mvs;
  const read = (name) => [...mvsopen(`//'${name}'`, 'rb,type=record').records()];
  const total = (records, offset, length) =>
    records.reduce((sum, record) => sum + cents(record, offset, length), 0);
  const [accounts, posted, rejects] = ['CARD.ACCTDATA.KSDS', 'CARD.TRANSACT.KSDS', 'CARD.REJECTS(0)'].map(
    read,
  );
  expect(vol.stat('CARD.REJECTS').generations).toEqual(['CARD.REJECTS.G0001V00']);
  expect(Math.min(posted.length, rejects.length)).toBeGreaterThan(0);
  expect(posted.length + rejects.length).toBe(300);
  expect(total([...posted, ...rejects], 132, 11)).toBe(104801_54);
  expect(total(accounts, 12, 12)).toBe(12269_00 + total(posted, 132, 11));
  expect(total(accounts, 24, 12)).toBe(233711_00);

  const cards = mvsopen("//'CARD.CARDDATA.PATH'", 'rb,type=record');
  expect(vsamlocate(cards, '00000000001', 11, KEY_EQ)).toBe(true);
  expect(cards.decode(cards.readRecord().subarray(0, 16))).toBe('9680294154603697');
});
