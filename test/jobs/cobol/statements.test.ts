import { execFileSync } from 'node:child_process';
import { cobol, runJcl } from 'recfs/jcl';
import { describe, expect, test } from 'vitest';
import { hasProgram, testVolume } from '../../support.js';
import { NEW } from '../utilities/support.js';

const IS_4 = hasProgram('cobc') && /GnuCOBOL\) 4/.test(execFileSync('cobc', ['--version']).toString());

const source = (name, statements, selects = '', files = '') => `IDENTIFICATION DIVISION.
  PROGRAM-ID. ${name}.
  ENVIRONMENT DIVISION. INPUT-OUTPUT SECTION. FILE-CONTROL. SELECT O ASSIGN TO OUTF. ${selects}
  DATA DIVISION. FILE SECTION. FD O EXTERNAL RECORD VARYING 1 TO 6. 01 R PIC X(6). ${files}
  WORKING-STORAGE SECTION. 01 TEXTS VALUE '3xyz--'. 05 WORD PIC X(6) OCCURS 1.
  PROCEDURE DIVISION. ${statements}.
  END PROGRAM ${name}.\n`;

async function run(text, dcb = '') {
  const vol = testVolume(undefined, { now: () => Date.parse('2024-02-29T01:02:03Z') });
  const jcl = `//J JOB\n//S EXEC PGM=P\n//SYSOUT DD SYSOUT=*${dcb}\n//OUTF DD DSN=T.OUT,${NEW}`;
  const job = await runJcl(vol, jcl, { programs: { P: cobol(text, { flags: ['-free'] }) } });
  const written = () => {
    expect(job.retcode, job.log).toBe('CC 0000');
    return [...vol.mvs.mvsopen("//'T.OUT'", 'rb,type=record').records()].map(({ length }) => length);
  };
  return { job, written, shown: job.sysout('S', 'SYSOUT').trim().split(/\n */) };
}

describe.skipIf(!hasProgram('cobc'))('statements that GnuCOBOL runs in its own way', () => {
  test.skipIf(IS_4)('RELEASE gives the length of the record that it names', async () => {
    const sort = `SD W. 01 W1 PIC X. 01 W2 PIC X(2). 01 W3. 05 N PIC 9. 05 PIC X OCCURS 0 TO 5 DEPENDING N.`;
    const statements = `SORT W ASCENDING W1 INPUT PROCEDURE FILL GIVING O GOBACK.
      FILL. RELEASE W2 FROM ALL 'B' MOVE 'A' TO W1 release W1 OF W DISPLAY 'RELEASE W1'
      MOVE 5 TO N RELEASE W3
        FROM WORD OF TEXTS ((1))(1:6) RELEASE W2 FROM FUNCTION UPPER-CASE('c)')`;
    const { written, shown } = await run(source('P', statements, 'SELECT W ASSIGN TO SORTWK.', sort));
    expect(written()).toEqual([1, 2, 2, 4]);
    expect(shown).toEqual(['RELEASE W1']);
  });

  test.each(['RECORD CONTAINS 6', 'RECORDING MODE F'])(
    'with %s, RELEASE gives the whole area',
    async (clause) => {
      const statements = 'SORT W ASCENDING W1 INPUT PROCEDURE FILL GIVING O GOBACK. FILL. RELEASE W1';
      const sort = `SD W ${clause}. 01 W1 PIC X. 01 W2 PIC X(6).`;
      expect((await run(source('P', statements, 'SELECT W ASSIGN TO SORTWK.', sort))).written()).toEqual([6]);
    },
  );

  test('CANCEL leaves an EXTERNAL file open', async () => {
    const main = source('P', "OPEN OUTPUT O CALL 'SUB' CANCEL 'SUB' WRITE R FROM 'B' GOBACK");
    expect((await run(main + source('SUB', "WRITE R FROM 'A' GOBACK"))).written()).toEqual([6, 6]);
  });

  test('letter case does not count in the name of a program', async () => {
    const calls = `CALL 'SUB' CALL 'Sub' CANCEL 'sUB' MOVE 'suB' TO WORD(1) CALL WORD(1) CANCEL WORD(1) CALL 'sub'
      CALL 'INNER' MOVE 'inner' TO WORD(1) CALL WORD(1) CALL 'Other' DISPLAY "CALL 'sub'" GOBACK.
      IDENTIFICATION DIVISION. PROGRAM-ID. Inner. PROCEDURE DIVISION. DISPLAY 'in'. END PROGRAM Inner`;
    const sub = "DISPLAY TEXTS(1:1) MOVE '4' TO TEXTS GOBACK. ENTRY 'other' DISPLAY 'entry' GOBACK";
    const { shown, job } = await run(source('p', calls) + source('sub', sub));
    expect(shown, job.log).toEqual(['3', '4', '3', '3', 'in', 'in', 'entry', "CALL 'sub'"]);
  });

  test("SECONDS-PAST-MIDNIGHT is by the volume's clock", async () => {
    const { shown } = await run(source('P', 'DISPLAY FUNCTION SECONDS-PAST-MIDNIGHT GOBACK'));
    expect(shown.map(Number)).toEqual([3723]);
  });

  test('an empty record for a file that was never opened has status 48', async () => {
    const file =
      'FD V RECORD VARYING 1 TO 2 DEPENDING N. 01 VR PIC XX. WORKING-STORAGE SECTION. 01 N PIC 9. 01 FS PIC XX.';
    const text = source('P', 'WRITE VR DISPLAY FS GOBACK', 'SELECT V ASSIGN TO V STATUS FS.', '@');
    expect((await run(text.replace(/@\s+WORKING-STORAGE SECTION\./, file))).shown).toEqual(['48']);
  });

  test("DISPLAY goes on in the next line after 120 characters, or as many as the DD's LRECL allows", async () => {
    const text = source('P', `DISPLAY '${'A'.repeat(130)}' GOBACK`);
    const lengths = async (dcb) => (await run(text, dcb)).shown.map(({ length }) => length);
    expect(await lengths('')).toEqual([120, 10]);
    expect(await lengths(',RECFM=FBA,LRECL=255')).toEqual([130]);
  });

  test('a field with no VALUE starts as blanks or zeros, and a VALUE is never JUSTIFIED', async () => {
    const text = source('P', "DISPLAY '[' FRESH ']' GOBACK");
    const fields = "01 FRESH. 05 PIC XX. 05 PIC 99. 05 PIC XX JUSTIFIED VALUE 'A'.";
    expect((await run(text.replace('01 TEXTS', `${fields} $&`))).shown).toEqual(['[  00A ]']);
  });

  test('a word that only GnuCOBOL reserves can name a field', async () => {
    const names = 'CHAR TRANSACTION BYTES EDITING EXAMINE FINALLY MESSAGE-TAG RECEIVED REPEATED XOR'.split(
      ' ',
    );
    const fields = names.map((name, n) => `01 ${name} PIC 9 VALUE ${n}.`).join('\n');
    const text = source('P', `DISPLAY ${names.join(' ')} FUNCTION CHAR(66) GOBACK`).replace(
      '01 TEXTS',
      `${fields} $&`,
    );
    const { shown, job } = await run(text);
    expect(shown, job.log).toEqual(['0123456789A']);
  });

  test.each([
    ['', ['aA1', '1Aa', 'aA1']],
    ['PROGRAM COLLATING SEQUENCE OWN', ['A1a', '1Aa', 'aA1']],
    ['PROGRAM COLLATING SEQUENCE HOME', ['aA1', '1Aa', 'aA1']],
  ])('with %j, a SORT by STANDARD-1 is in ASCII and one by NATIVE in EBCDIC', async (sequence, orders) => {
    const alphabets = `CONFIGURATION SECTION. OBJECT-COMPUTER. X ${sequence}.
      SPECIAL-NAMES. ALPHABET PLAIN IS STANDARD-1 ALPHABET HOME NATIVE ALPHABET OWN IS 'A' '1' 'a'.`;
    const sorts = ['', 'COLLATING SEQUENCE PLAIN', 'SEQUENCE HOME'].map(
      (phrase) =>
        `SORT W ASCENDING W1 ${phrase} INPUT PROCEDURE FILL OUTPUT PROCEDURE TELL DISPLAY TEXTS(1:3)`,
    );
    const statements = `${sorts.join('\n')} GOBACK.
      FILL. RELEASE W1 FROM 'A' RELEASE W1 FROM 'a' RELEASE W1 FROM '1'.
      TELL. ${[1, 2, 3].map((n) => `RETURN W INTO TEXTS(${n}:1) AT END CONTINUE END-RETURN`).join('\n')}`;
    const text = source('P', statements, 'SELECT W ASSIGN TO SORTWK.', 'SD W. 01 W1 PIC X.');
    const { shown, job } = await run(text.replace('INPUT-OUTPUT', `${alphabets} $&`));
    expect(shown, job.log).toEqual(orders);
  });

  // The machine uses only the low half of each byte of a zoned number.
  test("blanks and X'00' in a zoned number count as zeros, and stay as they are", async () => {
    const numbers = { "'  12'": 12, "'1 2 '": 1020, SPACES: 0, 'LOW-VALUES': 0 };
    const targets = ['9(7)', 'S9(7)V9', 'S9(7) COMP-3', '9(7) COMP', 'S9(12) COMP-5'];
    const forms = {
      'MOVE A TO @': (a) => a,
      'ADD A TO @': (a) => 2000 + a,
      'SUBTRACT A FROM @': (a) => 2000 - a,
      'MULTIPLY A BY @': (a) => 2000 * a,
      'COMPUTE @ = A * 2 + 1': (a) => a * 2 + 1,
      'DIVIDE A BY 2 GIVING @ REMAINDER B': (a) => a / 2,
      'MOVE 2040 TO @ DIVIDE A INTO @ ON SIZE ERROR MOVE 1 TO @ END-DIVIDE': (a) => (a ? 2040 / a : 1),
      'ADD 1 TO B MOVE B TO @': (a) => a + 1,
      'ADD T2 TO B MOVE B TO @': (a) => a + 2000,
      'SUBTRACT 1 FROM B MOVE B TO @': (a) => Math.abs(a - 1),
      'MULTIPLY 2 BY B MOVE B TO @': (a) => a * 2,
      'DIVIDE 2 INTO B MOVE B TO @': (a) => a / 2,
    };
    const names = targets.map((_, n) => `T${n}`);
    const fields = `01 G. 05 A PIC 9(4). 01 H. 05 B PIC 9(4). 01 E PIC Z(8)9.
      ${targets.map((picture, n) => `01 T${n} PIC ${picture}.`).join('\n')}`;
    const trial = (form) => (name) =>
      `MOVE G TO H MOVE 2000 TO ${names.join(' ')} ${form.replaceAll('@', name)} MOVE ${name} TO E DISPLAY E`;
    const statements = `${Object.keys(numbers)
      .map((text) => `MOVE ${text} TO G PERFORM TRIALS IF G NOT = ${text} DISPLAY 'CHANGED' END-IF`)
      .join('\n')} GOBACK.
      TRIALS. ${Object.keys(forms)
        .flatMap((form) => names.map(trial(form)))
        .join('\n')}`;
    const { shown, job } = await run(source('P', statements).replace('01 TEXTS', `${fields} $&`));
    const results = (a) => Object.values(forms).flatMap((result) => names.map(() => String(result(a))));
    expect(shown, job.log).toEqual(Object.values(numbers).flatMap(results));
  });

  // Each case starts from a count of 1, and gives the group a count of 5.
  test.skipIf(IS_4).each([
    ['05 N PIC 9. 05 T PIC X OCCURS 1 TO 5 DEPENDING ON N.', '5ABCDE'],
    ['05 N PIC 9. 05 T PIC X OCCURS 1 TO 5 DEPENDING N OF @. 05 LAST-ONE PIC X.', '5ABCDEF'],
  ])('a group that holds its own count receives all that fits: %s', async (fields, whole) => {
    const group = (name) => `01 ${name}. ${fields.replace('@', name).replace('ON N', `ON N IN ${name}`)}`;
    const files = `FD V. ${group('VR')} SD W. ${group('WR')}`;
    const cases = [
      `MOVE '${whole}' TO G`,
      'move SENT (1:) to WORD (1), g\n TEXTS',
      'STRING SENT DELIMITED BY SIZE INTO G',
      "UNSTRING SENT DELIMITED BY '-' INTO G WORD (1)",
      'MOVE 1 TO N OF VR OPEN OUTPUT V WRITE VR FROM SENT CLOSE V OPEN INPUT V READ V INTO G CLOSE V',
      'SORT W ASCENDING N OF WR INPUT PROCEDURE FILL OUTPUT PROCEDURE TAKE',
      'ACCEPT G',
    ];
    const statements = `${cases.map((each) => `MOVE SPACES TO G MOVE 1 TO N OF G ${each} DISPLAY G`).join('\n')}
      MOVE 2 TO N OF G MOVE G TO TEXTS IF G EQUAL TO TEXTS DISPLAY TEXTS(1:3) END-IF GOBACK.
      FILL. MOVE 1 TO N OF WR RELEASE WR FROM SENT.
      TAKE. RETURN W RECORD INTO G AT END CONTINUE`;
    const text = source('P', statements, 'SELECT V ASSIGN TO OUTF. SELECT W ASSIGN TO SORTWK.', files);
    const storage = `01 SENT PIC X(${whole.length}) VALUE '${whole}'. ${group('G')} $&`;
    const { shown, job } = await run(text.replace('01 TEXTS', storage), `\n//SYSIN DD *\n${whole}`);
    expect(shown, job.log).toEqual([...cases.map(() => whole), '2AB']);
  });

  test.skipIf(IS_4)(
    'a group receives only its present length if its count is outside it, or a field follows it',
    async () => {
      const fields = `01 N PIC 9 VALUE 2. 01 G. 05 T PIC X OCCURS 1 TO 5 DEPENDING N.
      01 H. 05 PART. 10 M PIC 9 VALUE 1. 10 U PIC X OCCURS 1 TO 5 DEPENDING M. 05 NEXT-ONE PIC X.`;
      const statements = `MOVE 5 TO N MOVE ALL '-' TO G MOVE 2 TO N MOVE 'ABCDE' TO G MOVE 5 TO N DISPLAY G
      MOVE 'Z' TO NEXT-ONE MOVE '1ABCDE' TO PART DISPLAY H GOBACK`;
      const { shown, job } = await run(source('P', statements).replace('01 TEXTS', `${fields} $&`));
      expect(shown, job.log).toEqual(['AB---', '1AZ']);
    },
  );

  test.skipIf(IS_4)(
    'such a group receives its whole length, unconverted, whatever its fields are',
    async () => {
      const table = (name, field) =>
        `01 ${name}. 05 ${name}N PIC 9. 05 ${field}. 05 PIC X OCCURS 1 TO 5 DEPENDING ${name}N.`;
      const fields = `${table('G', 'PIC S9(18) COMP SYNC')} ${table('H', 'PIC S99 COMP-5')} ${table('K', 'PIC X')}
      01 FIVES PIC X(30) VALUE ALL '5'. 01 OWED PIC S9(7) VALUE -5000001.`;
      const statements = `MOVE FIVES TO G H IF G = ALL '5' AND H = ALL '5' DISPLAY 'FULL' END-IF
      MOVE OWED TO K DISPLAY K GOBACK`;
      const { shown, job } = await run(source('P', statements).replace('01 TEXTS', `${fields} $&`));
      expect(shown, job.log).toEqual(['FULL', '500000J']);
    },
  );

  test.runIf(IS_4)('GnuCOBOL 4 may not move data into a group of varying length', async () => {
    const fields = '01 G. 05 N PIC 9. 05 PIC X OCCURS 1 TO 5 DEPENDING N.';
    const { job } = await run(source('P', 'MOVE TEXTS TO G GOBACK').replace('01 TEXTS', `${fields} $&`));
    expect(job.log).toMatch(/G has OCCURS DEPENDING ON.*use GnuCOBOL 3/);
  });

  test('a file with a CODE-SET compiles', async () => {
    const alphabet = 'CONFIGURATION SECTION. SPECIAL-NAMES. ALPHABET PLAIN IS STANDARD-1.';
    const text = source('P', "OPEN OUTPUT O WRITE R FROM 'A' GOBACK").replace(
      'INPUT-OUTPUT',
      `${alphabet} $&`,
    );
    expect((await run(text.replace('FD O', '$& CODE-SET\n IS PLAIN'))).written()).toEqual([6]);
  });

  test('STOP with a literal shows it and goes on', async () => {
    expect((await run(source('P', "STOP 'WAIT' DISPLAY 'ON' GOBACK"))).shown).toEqual(['WAIT', 'ON']);
  });

  test('DISPLAY UPON SYSPUNCH is refused, not dropped', async () => {
    const { job } = await run(source('P', "DISPLAY 'CARD' UPON SYSPUNCH GOBACK"));
    expect(job.retcode).toBe('ABEND U4038');
    expect(job.log).toMatch(/SYSPUNCH is not supported/);
  });
});
