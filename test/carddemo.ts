import { corpus } from './support.js';

/** The public CardDemo files, with the layouts that their README gives. */
export const CARDDEMO = {
  ACCTDATA: { lrecl: 300, records: 50, keyLength: 11 },
  CARDDATA: { lrecl: 150, records: 50, keyLength: 16 },
  CARDXREF: { lrecl: 50, records: 50, keyLength: 16 },
  DALYTRAN: { lrecl: 350, records: 300 },
  TRANTYPE: { lrecl: 60, records: 7, keyLength: 2 },
};

export const ebcdicPath = (name) => corpus('carddemo/ebcdic', `AWS.M2.CARDDEMO.${name}.PS`);

/** A fixture entry that holds the EBCDIC file as a sequential data set. */
export const sequentialEntry = (name) => ({
  recfm: 'FB',
  lrecl: CARDDEMO[name].lrecl,
  codepage: 'IBM-037',
  from: { path: ebcdicPath(name), format: 'fixed' },
});
