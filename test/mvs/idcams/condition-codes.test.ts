import { expect, test } from 'vitest';
import { testVolume } from '../../support.js';
import { setUp } from '../support.js';
import { flat, keyed, names } from './support.js';

const DATASETS = {
  ...{ F: flat('01aa', '02bb'), EMPTY: flat(), OUT: flat('old.'), K: keyed('01aa', '03cc') },
  E: { org: 'ESDS', lrecl: 4, records: ['aaaa', 'bbbb'] },
  R: { org: 'RRDS', lrecl: 4, reuse: true, records: ['r1..', 'r2..'] },
  X: { org: 'AIX', relate: 'K', key: { offset: 2, length: 2 } },
  P: { org: 'PATH', relate: 'X' },
  LIB: { recfm: 'FB', lrecl: 4, members: { M: { records: [] } } },
};

test.each([
  ['DEF CL(NAME(K))', 12, 'IDC3013I'],
  ['DEF AIX(NAME(X) REL(K) KEYS(1 2))', 12, 'IDC3013I'],
  ['DEF PATH(NAME(P) PENT(X))', 12, 'IDC3013I'],
  ['PRINT IDS(F) COUNT(2)', 0, 'PROCESSED WAS 2'],
  ['PRINT IDS(F) COUNT(3)', 4, 'IDC11462I'],
  ['REPRO IDS(EMPTY) ODS(OUT) COUNT(1)', 4, 'IDC11462I'],
  ['REPRO IDS(EMPTY) ODS(OUT)', 0, 'PROCESSED WAS 0'],
  ['REPRO IDS(K) ODS(OUT) TOKEY(02)', 0, 'PROCESSED WAS 1'],
  ['REPRO IDS(K) ODS(OUT) TOKEY(03)', 0, 'PROCESSED WAS 2'],
  ['REPRO IDS(K) ODS(OUT) TOKEY(04)', 4, 'PROCESSED WAS 2'],
  ['PRINT IDS(R) TONUMBER(2)', 0, 'PROCESSED WAS 2'],
  ['PRINT IDS(R) TONUMBER(3)', 4, 'IDC11462I'],
  ['PRINT IDS(E) TOADDRESS(7)', 0, 'PROCESSED WAS 2'],
  ['PRINT IDS(E) TOADDRESS(8)', 4, 'IDC11462I'],
  ['PRINT IDS(F) SKIP(3)', 12, 'IDC3006I'],
  ['REPRO IDS(K) RLSSOURCE(YES) ODS(OUT) RLSTARGET(NO)', 0, 'PROCESSED WAS 2'],
  ['REPRO IDS(F) ODS(R) REUSE', 0, 'PROCESSED WAS 2'],
  ['REPRO IDS(F) ODS(K)', 8, 'IDC3302I ACTION ERROR ON K\nIDC3308I'],
  ['DEF CL(NAME(N) KEYS(2 0) RECSZ(2 3))\nREPRO IDS(F) ODS(N)', 8, 'IDC3309I'],
  ['DEF CL(KEYS(1 0))', 12, 'IDC3225I'],
  ['DELETE', 12, 'IDC3225I'],
  ['PRINT IDS(F) HEX CHAR', 12, 'IDC3226I'],
  ['IF RC = 0 THEN', 16, 'IDC4229I'],
  ['IF MAXCC = X THEN', 16, 'IDC4229I'],
  ['SET MAXCC > 0', 16, 'IDC4230I'],
  ['IF MAXCC = 0 DEL F', 16, 'IDC4232I'],
  ['ELSE DEL F', 16, 'IDC4227I'],
  ['ALTER LIB(M) NEWNAME(LIB(N))', 0, 'IDC0535I'],
  ['EXAMINE NAME(K) DATATEST', 0, 'DATATEST COMPLETE - NO ERRORS DETECTED'],
  ['EXAMINE NAME(X)', 0, 'INDEXTEST COMPLETE - NO ERRORS DETECTED'],
  ['EXAMINE NAME(F)', 12, 'has an index'],
  ['PRINT IDS(F) CHAR OUTFILE(SYSPRINT)', 0, '02bb'],
  ['REPRO IDS(F) OUTFILE(SYSPRINT)', 0, '\n01aa\n02bb\n'],
  ['LISTCAT ENT(F) NAMES OUTFILE(SYSPRINT)', 0, 'NONVSAM ------- F'],
  ['DEF CL(NAME(N) KEY(2 0)', 0, 'IDC0234I'],
  ['DEF CL(NAME(N) NONINDEXED KEYS(2 0)))', 0, 'IDC0233I'],
  ['PARM GRAPHICS(CHAIN(SN)) TEST(OFF)', 0, 'WAS 0'],
  ['PARM MARGINS(9 9)', 12, 'IDC3203I'],
])('%j gives %i and %j', (deck, maxcc, message) => {
  expect(setUp(DATASETS).idcams(deck)).toEqual({ maxcc, listing: expect.stringContaining(message) });
});

test.each([
  'DEL A.TOOLONGNAME',
  'DEF CL(NAME(1A))',
  'PRINT IDS(A..B)',
  'LISTC ENT(A.?)',
  'ALTER F NEWNAME(9)',
])('the bad name in %j is a fault of the deck', (deck) => {
  expect(setUp(DATASETS).idcams(deck)).toEqual({
    maxcc: 12,
    listing: expect.stringMatching(/IDC3203I.*\nIDC3202I/),
  });
});

test.each([
  ['REPRO IDS(F) ODS(R) REPLACE', 'IDC3582I'],
  ['REPRO IDS(K) ODS(R)', 'IDC3582I'],
  ['REPRO IDS(F) ODS(OUT) SKIP(3)', 'IDC3006I'],
])('%j leaves its output alone', (deck, message) => {
  const { idcams, stored } = setUp(DATASETS);
  expect(idcams(deck)).toEqual({ maxcc: 12, listing: expect.stringContaining(message) });
  expect([stored("//'R'"), stored("//'OUT'")]).toEqual([['r1..', 'r2..'], ['old.']]);
});

test('an equal key in a load is out of sequence', () => {
  const { idcams, stored } = setUp({ F: flat('01aa', '01bb'), K: { ...keyed(), records: undefined } });
  expect(idcams('REPRO IDS(F) ODS(K)')).toEqual({ maxcc: 8, listing: expect.stringContaining('IDC3314I') });
  expect(stored("//'K'")).toEqual(['01aa']);
});

test('BLDINDEX lists what it cannot index, and indexes the rest', () => {
  const { idcams, stored, vol } = setUp({ K: keyed('01bb', '02aa', '03bb', '04') });
  const { maxcc, listing } = idcams(
    'DEF AIX(NAME(X) REL(K) KEYS(2 2) UNQK)\nDEF PATH(NAME(P) PENT(X))\nBIX IDS(K) ODS(X)',
  );
  expect(maxcc).toBe(4);
  expect(listing).toMatch(/IDC1645I NONUNIQUE AIX KEY 8282 PRIME KEY IS F0F3\nIDC1644I.*F0F4\n/);
  expect(stored("//'P'")).toEqual(['02aa', '01bb']);
  expect(vol.check()).toEqual([]);
  expect(vol.diff(testVolume(vol.dump()))).toEqual([]);
});

test('a DO after a THEN without its hyphen is passed over', () => {
  const { idcams, vol } = setUp({ A: flat(), B: flat() });
  expect(idcams('IF MAXCC = 8 THEN\n DO\n DEL A\n END\nDEL B').maxcc).toBe(0);
  expect(names(vol)).toEqual([]);
});

test('MARGINS says which columns count, and leaves LASTCC alone', () => {
  const { idcams, vol } = setUp({ A: flat(), B: flat() });
  expect(idcams('SET LASTCC=4\nPARM MARGINS(3 30)\n..IF LASTCC = 4 THEN DEL A    B\n').maxcc).toBe(4);
  expect(names(vol)).toEqual(['B']);
});
