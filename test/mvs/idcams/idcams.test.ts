import fc from 'fast-check';
import { expect, test } from 'vitest';
import { failure } from '../../support.js';
import { setUp } from '../support.js';
import { flat, keyed, names } from './support.js';

const DECK = [
  ' /* The accounts,',
  '    by number */',
  " DEFINE CLUSTER (NAME('A.KSDS') - /* quoted */",
  '   IXD VOLUMES(*) SHR(2) FSPC(10,5) SPEED) -',
  '   DATA (NAME(A.KS+',
  '     DS.D) KEYS(11 2) RECSZ(80,300) CYL(1 5) CISZ(8192)) -',
  '   INDEX (NAME(A.KSDS.I) CISZ(512))',
  '/*',
];

test.each([
  ['as typed', DECK.join('\n')],
  ['in lower case', DECK.join('\n').toLowerCase()],
  ['with a BOM and CRLF', `\ufeff${DECK.join('\r\n')}\r\n`],
  ['with tabs', DECK.join('\n').replace(/^ +/gm, '\t')],
  ['from column 1', DECK.map((line) => line.trim()).join('\n')],
  ['on cards', DECK.map((line, i) => `${line.padEnd(72)}000${i}0000`).join('\n')],
])('a deck %s defines the same cluster', (_, deck) => {
  const { idcams, vol } = setUp();
  expect(idcams(deck).maxcc).toBe(0);
  expect(vol.stat('A.KSDS')).toMatchObject({
    ...{ org: 'KSDS', lrecl: 300, blksize: 8192, key: { offset: 2, length: 11 }, shareoptions: [2, 3] },
    space: { unit: 'CYL', primary: 1, secondary: 5 },
    notes: { dataname: 'A.KSDS.D', indexname: 'A.KSDS.I', freespace: '10 5' },
  });
});

test('a long line is not cut, and defaults and models fill the gaps', () => {
  const { idcams, vol } = setUp();
  const deck = `DEF CL(NAME(A.B) KB(840 84))\n${'DEF CL(NAME(A.C) MODEL(A.B)'.padEnd(72)}REUSE RECSZ(90 90))`;
  expect(idcams(deck).maxcc).toBe(0);
  const common = { key: { offset: 0, length: 64 }, space: { unit: 'TRK', primary: 18, secondary: 2 } };
  expect(vol.stat('A.B')).toMatchObject({ ...common, lrecl: 4089 });
  expect(vol.stat('A.C')).toMatchObject({ ...common, lrecl: 90, reuse: true });
});

test.each([
  ['DEF CL(NAME(A.B) -\n KEYZ(1 0))', 12, "IDC3211I KEYWORD 'KEYZ' IS IMPROPER (LINE 2)"],
  ['DEF CL(NAME(A.B) KEYS(9 0) RECSZ(8 8))', 12, 'the key ends at byte 9'],
  ['DEF CL(NAME(A.B) TRK(0))', 12, 'IDC3203I'],
  ['DEF CL(NAME(A.B) IXD NIXD)', 12, 'CONFLICTS'],
  ['DEF CL(NAME(A.B))) DATA(NAME(A.C))', 12, 'HAS NO'],
  ['DEF CL(NAME(A.B)) DATA(NAME(A.OLD.DATA))', 12, 'IDC3013I'],
  ['DEF CL(NAME(A.OLD))', 12, 'IDC3013I'],
  ['DEF AIX(NAME(A.B) REL(A.NONE))', 12, 'IDC3012I'],
  ['DEF GDG(NAME(A.B) LIM(256))', 12, 'EXTENDED'],
  ['DEL A.NONE', 8, 'IDC3012I'],
  ['DEL A.OLD NONVSAM', 8, 'IDC3012I'],
  ['DEL A.O*', 12, 'MASK'],
  ['LISTC ENT(A.NONE)', 4, 'IDC3012I'],
  ['/* open\nDEL A.OLD', 16, 'COMMENT IS NOT CLOSED (LINE 1)'],
  ['IF MAXCC = 4\nTHEN DEL A.OLD', 16, 'EXPECTED THEN'],
  [`${'IF MAXCC = 0 THEN '.repeat(11)}DEL A.OLD`, 16, 'AT MOST 10'],
  [`DEL ${'('.repeat(11)}`, 12, 'at most 10'],
])('%j gives %i and changes nothing', (deck, maxcc, message) => {
  const { idcams, vol } = setUp({ 'A.OLD': keyed('01aa') });
  expect(idcams(deck)).toEqual({ maxcc, listing: expect.stringContaining(message) });
  expect(names(vol)).toEqual(['A.OLD']);
});

test.each([
  ['DEL A.B\nIF MAXCC LE 08 THEN SET MAXCC = 0', 0],
  ['DEL A.B\nIF LASTCC¬=8 THEN SET MAXCC=1\nELSE -\n SET MAXCC=2', 2],
  [
    'IF MAXCC>0 THEN DO\n DEL A.B\n END\nELSE DO\n SET LASTCC=4\n IF LASTCC=4 THEN\n ELSE SET MAXCC=9\nEND',
    4,
  ],
  ['IF MAXCC=8 THEN\n SET MAXCC=4', 4],
  ['SET LASTCC=99\nSET MAXCC=0', 16],
  ['SET LASTCC=4\nCANCEL\nSET MAXCC=0', 4],
])('%j ends with %i', (deck, maxcc) => {
  expect(setUp().idcams(deck).maxcc).toBe(maxcc);
});

test('DELETE takes lists, masks and members, and a group needs FORCE', () => {
  const { idcams, vol, pds_mem } = setUp({
    ...{ 'A.X1': flat(), 'A.X2.Y': flat(), 'B.K': keyed('01aa'), 'B.L': flat() },
    'C.LIB': { recfm: 'FB', lrecl: 4, members: { M: { records: [] }, N: { records: [] } } },
    'C.G': { org: 'GDG', limit: 2, generations: [flat()] },
  });
  expect(idcams('DEL A.X%.** MASK\nDEL (B.K, B.L C.LIB(M)) PURGE ERASE').maxcc).toBe(0);
  expect(pds_mem("//'C.LIB'")).toEqual(['N']);
  expect(idcams('DEL C.G GDG').maxcc).toBe(8);
  expect(idcams('DEL C.G GDG FORCE').maxcc).toBe(0);
  expect(names(vol)).toEqual(['C.LIB']);
});

test('components keep their names until ALTER gives them others', () => {
  const { idcams } = setUp({ 'A.K': keyed('01aa') });
  const { maxcc, listing } = idcams(
    'ALTER A.K NEWNAME(B.K)\nALTER A.K.DATA NEWNM(B.K.D)\nLISTCAT ENT(B.K) ALL',
  );
  expect(maxcc).toBe(0);
  for (const text of ['CLUSTER ------- B.K', 'DATA ------- B.K.D', 'INDEX ------ A.K.INDEX'])
    expect(listing).toContain(text);
  expect(listing).toMatch(/KEYLEN-+2 .*MAXLRECL-+4 .*REC-TOTAL-+1 /s);
  expect(idcams('ALTER A.K.* NEWNAME(B.K.*)\nLISTC ENT(B.K.INDEX)').maxcc).toBe(0);
});

test('REPRO rejects duplicates and disorder, replaces when told, and stops at the fourth', () => {
  const { idcams, stored } = setUp({
    IN: flat('01xx', '03xx', '02xx'),
    K: keyed('01aa'),
    BAD: flat('09..', '01..', '02..', '03..', '04..', '10..'),
  });
  expect(idcams('REPRO IDS(IN) ODS(K)')).toEqual({
    maxcc: 8,
    listing: expect.stringMatching(/IDC3308I.*IDC3314I.*PROCESSED WAS 1\n/s),
  });
  expect(stored("//'K'")).toEqual(['01aa', '03xx']);
  expect(idcams('REPRO IDS(IN) ODS(K) REPLACE COUNT(2)').maxcc).toBe(0);
  expect(idcams('REPRO IDS(BAD) ODS(K)').maxcc).toBe(12);
  expect(stored("//'K'")).toEqual(['01xx', '03xx', '09..']);
});

test('REPRO never cuts, pads or empties its own input', () => {
  const { idcams, stored } = setUp({
    V: { recfm: 'VB', lrecl: 20, records: ['abc', 'abcd', 'abcde'] },
    F: flat('old.'),
    WIDE: { recfm: 'FB', lrecl: 5 },
  });
  expect(idcams('REPRO IDS(WIDE) ODS(F)').maxcc).toBe(12);
  expect(idcams('REPRO IDS(F) ODS(F)').maxcc).toBe(12);
  expect(stored("//'F'")).toEqual(['old.']);
  expect(idcams('REPRO IDS(V) ODS(F)').maxcc).toBe(8);
  expect(stored("//'F'")).toEqual(['abcd']);
});

test('REPRO takes a key range, and a new DD takes the attributes of the input', () => {
  const { idcams, stored, dynalloc, vol } = setUp({
    K: keyed('A1..', 'B1..', 'B2..', 'C1..'),
    F: flat('abcd'),
  });
  dynalloc({ ddname: 'OUT', dsname: 'NEW.F', normdisp: 'CATLG' });
  expect(idcams("REPRO IDS(F) OFILE(OUT)\nREPRO IDS(K) ODS(F) FROMKEY(X'C2') TOKEY(B*)").maxcc).toBe(0);
  expect(vol.stat('NEW.F')).toMatchObject({ recfm: 'FB', lrecl: 4, records: 1 });
  expect(stored("//'F'")).toEqual(['B1..', 'B2..']);
});

test('REPRO keeps slots, and PRINT shows them', () => {
  const { idcams, mvsopen } = setUp();
  idcams('DEF CL(NAME(R) NUMD RECSZ(2 2) REC(10))\nDEF CL(NAME(S) MODEL(R))');
  expect(idcams('PRINT IDS(R)').maxcc).toBe(12);
  const handle = mvsopen("//'R'", 'wb,type=record');
  handle.writeRecord('AB', { slot: 7 });
  handle.close();
  const { maxcc, listing } = idcams(
    'REPRO IDS(R) ODS(S)\nPRINT IDS(S) CHAR\nPRINT IDS(S) HEX\nPRINT IDS(S)\nVERIFY DS(S)',
  );
  expect(maxcc).toBe(0);
  expect(listing).toMatch(/RELATIVE RECORD NUMBER - 7\nAB\n.*\nC1C2\n.*\n000000 C1C2 +\*AB +\*/s);
});

test('OUTFILE takes a report out of the listing', () => {
  const { idcams, dynalloc, sysout } = setUp({ F: flat('abcd') });
  dynalloc({ ddname: 'REPORT', sysout: 'A' });
  expect(idcams('PRINT IDS(F) CHAR OFILE(REPORT)')).toEqual({
    maxcc: 0,
    listing: expect.not.stringContaining('abcd'),
  });
  expect(sysout('REPORT')).toContain('abcd');
});

test('any text gives a result, and anything else a RecfsError', () => {
  const { idcams } = setUp({ K: keyed('01aa'), F: flat('02bb') });
  const words =
    "DEF CL( AIX( NAME(K) NAME(N) REL(K) KEYS(1 2) ( ) ' X'F /* */ - + \n IF MAXCC = 0 THEN ELSE DO END SET DEL ALTER K F NEWNAME(F) REPRO PRINT IDS(K) ODS(F) FKEY(0) LISTC ALL BIX __proto__";
  const decks = fc.array(fc.constantFrom(...words.split(' ')), { maxLength: 8 });
  fc.assert(
    fc.property(decks, (deck) => idcams(deck.join(' ')).listing.includes('IDC0002I')),
    { seed: 1, numRuns: 2000 },
  );
  for (const deck of [undefined, 7, ' '.repeat(2 ** 20 + 1)])
    expect(failure(() => idcams(deck)).code).toBe('EINVAL');
});
