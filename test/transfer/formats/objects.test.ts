import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { failure, tempPath, testVolume } from '../../support.js';

const copybook = `
       01 ACCOUNT.
          05 ID      PIC 9(4).
          05 NAME    PIC X(8).
          05 BALANCE PIC S9(5)V99 COMP-3.
`;
const RECORDS = 'f0f0f4f2 e996854040404040 0123450c f0f0f0f7 c1d5d54040404040 0000300d'.replaceAll(' ', '');
const CSV = 'ID,NAME,BALANCE\n42,Zoe,1234.50\n7,ANN,-3.00\n';
const JSON_LINES = '{"ID":42,"NAME":"Zoe","BALANCE":"1234.50"}\n{"ID":7,"NAME":"ANN","BALANCE":"-3.00"}\n';

function imported(text, options = {}) {
  const vol = testVolume();
  vol.import('T.DATA', Buffer.from(text), { copybook, ...options });
  return vol;
}
const hexOf = (vol) => vol.export('T.DATA', { format: 'binary' }).toString('hex');
const exported = (vol, format, options = {}) =>
  vol.export('T.DATA', { format, copybook, ...options }).toString();

describe('import', () => {
  test.each([
    ['plain CSV', CSV],
    ['semicolons and decimal commas', 'ID;NAME;BALANCE\r\n42;Zoe;1.234,50\r\n7;ANN;-3\r\n'],
    ['tabs in UTF-16', Buffer.from(`\ufeff${CSV.replaceAll(',', '\t')}`, 'utf16le')],
    ['a sep line', `\ufeffsep=:\n${CSV.replaceAll(',', ':')}`],
    ['a title and empty rows', `Accounts,,\n,,\n${CSV}\n,,\n`],
    ['padding and letter case', ' id , Name , balance\n42, Zoe, "1,234.50"\n7, ANN, (3.00)'],
    ['other column order', 'BALANCE,ID,NAME,\r1.23450E+03,"=""0042""",Zoe,\r3.00-,7,ANN,\r'],
    ['JSON Lines', JSON_LINES],
    [
      'a JSON array',
      JSON.stringify(
        JSON_LINES.trim()
          .split('\n')
          .map((line) => JSON.parse(line)),
        null,
        2,
      ),
    ],
  ])('reads %s', (_, text) => expect(hexOf(imported(text))).toBe(RECORDS));

  test.each([
    ['csv', 'ID,BALANCE\n1,2\n2,1.230\n', /line 3: BALANCE: "1.230".*option decimal/],
    ['csv', 'ID,NAME\n1,1.23E+15\n', /line 2: NAME: "1.23E\+15".*as text/],
    ['csv', 'ID,NAEM\n1,A\n', /line 1: column "NAEM"/],
    ['csv', 'ID,id\n1,2\n', /ID is given twice/],
    ['csv', 'ID,NAME\n1,"A\r\nB"\n2,A,B\n', /line 4: "B" is under no header/],
    ['csv', 'ID,NAME\n1\n', /line 2: the row ends before column NAME/],
    ['csv', 'ID,NAME\n1,"A\n', /line 2: not valid CSV/],
    ['csv', '1,A\n', /no header row/],
    ['json', '{"ID":1}\n{"ID":12345}\n', /line 2: .*ID/],
    ['json', '[\n{"ID":1,\n"ID":2}]', /line 3: "ID" is given twice/],
    ['json', '[{"ID":1},', /array is not closed/],
    ['json', '[1]', /array of objects/],
  ])('refuses %s %j', (format, text, message) => {
    const vol = testVolume();
    expect(failure(() => vol.import('T.DATA', Buffer.from(text), { format, copybook })).message).toMatch(
      message,
    );
    expect(vol.list()).toEqual([]);
  });

  test('the option decimal, or another value, settles 1.230', () => {
    expect(exported(imported('BALANCE\n1.230', { decimal: 'comma' }), 'json')).toContain('"1230.00"');
    expect(exported(imported('BALANCE\n1.230\n0.5'), 'json')).toContain('"1.23"');
  });

  test.each(['NAME\ne\u0301', '{"NAME":"e\u0301"}'])('a separate accent joins its letter: %j', (text) => {
    expect(exported(imported(text), 'json')).toContain('"\u00e9"');
  });

  test('a long JSON number keeps its digits', () => {
    const vol = imported('{"N":123456789012345678}', {
      copybook: '01 R. 05 N PIC 9(18).',
      codepage: 'UTF-8',
    });
    expect(vol.export('T.DATA').toString()).toBe('123456789012345678\n');
  });

  test('attributes come from a copybook file, for downloads too', () => {
    const path = tempPath('account.cpy');
    writeFileSync(path, `\ufeff${copybook}`, 'utf16le');
    const vol = imported(Buffer.from(RECORDS, 'hex'), { copybook: path });
    vol.import('DKA0:[T]A.DAT', Buffer.from(CSV), { copybook: path });
    expect(vol.dump().datasets['T.DATA']).toMatchObject({ recfm: 'FB', lrecl: 16 });
    expect(vol.dump().files['DKA0:[T]A.DAT;1']).toMatchObject({ rfm: 'fix', mrs: 16 });
    expect(vol.export('DKA0:[T]A.DAT', { format: 'binary' }).toString('latin1', 0, 7)).toBe('0042Zoe');
    expect(exported(vol, 'json')).toBe(JSON_LINES);
  });
});

describe('export', () => {
  test('gives CSV', () => {
    expect(exported(imported(JSON_LINES), 'csv')).toBe(CSV);
    expect(exported(imported(CSV), 'csv', { decimal: 'comma' })).toContain('42;Zoe;1234,50');
  });

  test('text never becomes a formula', () => {
    expect(exported(imported('{"NAME":"=1+1"}\n{"NAME":"a;@b"}'), 'csv')).toMatch(/,'=1\+1,.*\n.*,"a;@b",/);
  });

  test('any text imports back to the same records', () => {
    const options = { copybook: '01 R. 05 A PIC X(40). 05 B PIC X(40).' };
    const unit = fc.constantFrom(...'\'"=+-@,; \t\r\n\0aé', '1E+5');
    const text = fc.string({ unit, maxLength: 4 });
    fc.assert(
      fc.property(fc.array(fc.record({ A: text, B: text }), { minLength: 1 }), (objects) => {
        const vol = imported(JSON.stringify(objects), options);
        const again = imported(exported(vol, 'csv', options), { ...options, format: 'csv' });
        expect(hexOf(again)).toBe(hexOf(vol));
      }),
      { seed: 1, numRuns: 40 },
    );
  });

  test('FILLER that holds data, and blanks in a field with a VALUE, import back', () => {
    const options = { copybook: "01 R. 05 A PIC X VALUE 'V'. 05 FILLER PIC X(2). 05 B PIC 9V999." };
    const vol = imported(' xy1234\nA  0001\n', { ...options, format: 'text' });
    expect(exported(imported(exported(vol, 'csv', options), options), 'text')).toBe(' xy1234\nA  0001\n');
  });

  test('groups, tables and alternatives are flattened, and import back', () => {
    const options = {
      copybook: `
       01 R.
          05 HOME.
             10 CITY PIC X(2).
          05 WORK.
             10 CITY PIC X(2).
             10 ZONE REDEFINES CITY PIC 99.
          05 N PIC 9.
          05 ITEM OCCURS 0 TO 2 DEPENDING ON N.
             10 TAG PIC X.
             10 NOTE PIC X.
`,
    };
    const csv =
      "HOME.CITY,WORK.CITY,ZONE,N,TAG(1),NOTE(1),TAG(2),NOTE(2)\nA,12,12,0,,,,\nB,XY,,2,',',T,'\nC,',,2,T,',','\n";
    const vol = imported(csv, options);
    expect(vol.dump().datasets['T.DATA']).toMatchObject({
      ...{ recfm: 'VB', lrecl: 13 },
      records: ['A 120', 'B XY2  T ', 'C   2T   '],
    });
    expect(exported(vol, 'csv', options)).toBe(csv);
  });
});
