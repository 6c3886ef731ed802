import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { endianness } from 'node:os';
import { join } from 'node:path';
import { copybook } from 'recfs';
import { expect, test } from 'vitest';
import { hasProgram, tempFolder } from '../../support.js';

const FIELDS = [
  ['PIC 9(5)', 42],
  ['PIC S9(5)V99', '-123.45'],
  ['PIC S9(3) SIGN LEADING', -907],
  ['PIC S9(3) SIGN LEADING SEPARATE', -12],
  ['PIC S9(3) SIGN TRAILING SEPARATE', 12],
  ['PIC S9(20)V9(5) COMP-3', '-12345678901234567890.12345'],
  ['PIC 9(4) COMP-3', 9999],
  ['PIC S99 COMP', -99],
  ['PIC S9(7)V99 COMP', '-1234567.89'],
  ['PIC S9(18) COMP', '-999999999999999999'],
  ['PIC 9(4) COMP-5', 513],
  ['PIC S9(9) COMP-5', -123456789],
  ['PIC S9(18) COMP-5', '123456789012345678'],
  ['COMP-1', -1.5],
  ['COMP-2', 1234.0625],
].map(([clauses, value], index) => ({ name: `F${index}`, clauses, value }));

const each = (line) => FIELDS.map(line).join('\n');
const RECORD = `01 R.\n${each(({ name, clauses }) => `05 ${name} ${clauses}.`)}`;
const PROGRAM = `IDENTIFICATION DIVISION. PROGRAM-ID. SWAP.
ENVIRONMENT DIVISION. INPUT-OUTPUT SECTION. FILE-CONTROL. SELECT F ASSIGN "records.dat" ORGANIZATION SEQUENTIAL.
DATA DIVISION. FILE SECTION. FD F.
${RECORD}
PROCEDURE DIVISION.
OPEN INPUT F. READ F.
${each(({ name, value }) => `IF ${name} = ${value} DISPLAY "${name}" END-IF`)}
CLOSE F. OPEN OUTPUT F. MOVE SPACES TO R.
${each(({ name, value }) => `MOVE ${value} TO ${name}`)}
WRITE R. CLOSE F. STOP RUN.
`;

test.skipIf(!hasProgram('cobc')).each([
  [[], { signs: 'ascii', oneByteBinary: true }],
  [['-fsign=EBCDIC', '-fbinary-size=2-4-8'], {}],
])(
  'GnuCOBOL %j reads our records, and we read its own',
  (flags, options) => {
    const cwd = tempFolder();
    const book = copybook(RECORD, { codepage: 'latin1', littleEndian: endianness() === 'LE', ...options });
    const values = Object.fromEntries(FIELDS.map(({ name, value }) => [name, value]));
    writeFileSync(join(cwd, 'swap.cob'), PROGRAM);
    writeFileSync(join(cwd, 'records.dat'), book.encode(values));
    execFileSync('cobc', ['-x', '-free', ...flags, 'swap.cob'], { cwd });
    const matched = execFileSync(join(cwd, 'swap'), { cwd, encoding: 'utf8' });
    expect(matched.trim().split('\n')).toEqual(Object.keys(values));
    expect(book.decode(readFileSync(join(cwd, 'records.dat')))).toEqual(values);
  },
  60_000,
);
