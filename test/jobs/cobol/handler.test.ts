import { cobol, runJcl } from 'recfs/jcl';
import { describe, expect, test } from 'vitest';
import { hasProgram, testVolume } from '../../support.js';
import { flat, lines, NEW } from '../utilities/support.js';

const source = (name, selects, files, statements, storage = '') => `IDENTIFICATION DIVISION.
  PROGRAM-ID. ${name}.
  ENVIRONMENT DIVISION. INPUT-OUTPUT SECTION. FILE-CONTROL. ${selects}
  DATA DIVISION. FILE SECTION. ${files}
  WORKING-STORAGE SECTION. 01 FS PIC XX. 01 N PIC 9(4). ${storage}
  PROCEDURE DIVISION. ${statements} GOBACK.
  END PROGRAM ${name}.\n`;

async function run(text, vol = testVolume({ datasets: { 'T.IN': flat(4, 'A', 'B', 'C', 'D', 'E') } })) {
  const jcl = `//J JOB
//S EXEC PGM=P
//SYSOUT DD SYSOUT=*
//INF DD DSN=T.IN,DISP=SHR
//OUTF DD DSN=T.OUT,${NEW}`;
  const job = await runJcl(vol, jcl, { programs: { P: cobol(text, { flags: ['-free'] }) } });
  return { vol, log: job.log, retcode: job.retcode, shown: job.sysout('S', 'SYSOUT').trim().split(/\s+/) };
}

const INPUT = ['SELECT F ASSIGN TO INF STATUS FS.', 'FD F. 01 R PIC X(4).'];
const OUTPUT = ['SELECT F ASSIGN TO OUTF.', 'FD F. 01 R PIC X(6).'];

describe.skipIf(!hasProgram('cobc'))('the file handler', () => {
  test('statements that leave a file where it is lose no record between two READs', async () => {
    const between = ['WRITE R', 'OPEN INPUT F', 'CLOSE F REEL', 'REWRITE R'];
    const statements = between.map((statement) => `READ F DISPLAY R ${statement} DISPLAY FS`).join('\n');
    const { shown, log } = await run(source('P', ...INPUT, `OPEN INPUT F ${statements} READ F DISPLAY R`));
    expect(shown, log).toEqual(['A', '48', 'B', '41', 'C', '07', 'D', '49', 'E']);
  });

  test('a file that is closed half read starts again from its first record', async () => {
    const statements = 'PERFORM 2 TIMES OPEN INPUT F READ F DISPLAY R CLOSE F READ F DISPLAY FS END-PERFORM';
    const { shown, log } = await run(source('P', ...INPUT, statements));
    expect(shown, log).toEqual(['A', '47', 'A', '47']);
  });

  test('an OPEN that follows a failed one takes the new ddname', async () => {
    const statements = `MOVE 'ABSENT' TO DD-NAME OPEN INPUT F DISPLAY FS
      MOVE 'INF' TO DD-NAME OPEN INPUT F READ F DISPLAY R`;
    const select = 'SELECT F ASSIGN USING DD-NAME STATUS FS.';
    const { shown, log } = await run(source('P', select, INPUT[1], statements, '01 DD-NAME PIC X(8).'));
    expect(shown, log).toEqual(['35', 'A']);
  });

  const CALLS = "PERFORM 2 TIMES CALL 'READER' CANCEL 'READER' CALL 'WRITER' CANCEL 'WRITER' END-PERFORM";
  const CANCELS = [
    source('P', ...INPUT, CALLS),
    source('READER', ...INPUT, 'OPEN INPUT F READ F DISPLAY R'),
    source('WRITER', ...OUTPUT, "OPEN EXTEND F WRITE R FROM 'SIXSIX'"),
  ].join('');

  test("CANCEL closes a program's files, and the next program has its own", async () => {
    const { shown, vol, log } = await run(CANCELS);
    expect(shown, log).toEqual(['A', 'A']);
    expect(lines(vol, 'T.OUT')).toEqual(['SIXSIX', 'SIXSIX']);
  });

  test('a file that CANCEL cannot close is an abend', async () => {
    const vol = testVolume({ datasets: { 'T.IN': flat(4, 'A') } });
    vol.inject({ name: 'T.OUT', on: 'close', error: 'EIO' });
    expect((await run(CANCELS, vol)).log).toMatch(/U4038: closing dd:OUTF gave status 30/);
  });

  test('an INITIAL main program may close its files', async () => {
    const text = source('P', ...INPUT, 'OPEN INPUT F CLOSE F MOVE 4 TO RETURN-CODE');
    const { retcode, log } = await run(text.replace('PROGRAM-ID. P.', 'PROGRAM-ID. P INITIAL.'));
    expect(retcode, log).toBe('CC 0004');
  });

  test('CANCEL closes a file whose DEPENDING ON is in LOCAL-STORAGE, which is gone by then', async () => {
    const file = 'FD F RECORD VARYING 1 TO 6 DEPENDING ON L. 01 R PIC X(6).';
    const local = 'LOCAL-STORAGE SECTION. 01 BIG. 05 PIC X(400000). 05 L PIC 9 VALUE 3.';
    const main = source('P', ...INPUT, "CALL 'SUB' CANCEL 'SUB'");
    const sub = source('SUB', OUTPUT[0], file, "OPEN OUTPUT F WRITE R FROM 'ABCDEF'", local);
    const { vol, retcode, log } = await run(main + sub);
    expect(retcode, log).toBe('CC 0000');
    expect(lines(vol, 'T.OUT')).toEqual(['ABC']);
  });

  test('a program whose name is in lower case has its files', async () => {
    const text = source('P', ...INPUT, 'OPEN INPUT F READ F DISPLAY R').toLowerCase();
    const { shown, log } = await run(text);
    expect(shown, log).toEqual(['A']);
  });

  const SEVERAL = [
    'SELECT M ASSIGN TO NODD. SELECT OPTIONAL F ASSIGN TO INF. SELECT O ASSIGN TO OUTF.',
    'FD M. 01 PIC X. FD F. 01 R PIC X(4). FD O. 01 PIC X.',
  ];

  test.each([
    ['OPEN INPUT M OUTPUT O', 35],
    ['open input m, f with no rewind', 35],
    ['OPEN OUTPUT O INPUT M\n F', 35],
    ['OPEN INPUT F CLOSE M WITH LOCK F', 42],
    ['OPEN INPUT F OUTPUT O CLOSE O M F', 42],
  ])('%j abends, though its last file has no error', async (statements, status) => {
    const { retcode, log } = await run(source('P', ...SEVERAL, statements));
    expect(retcode, log).toBe('ABEND U4038');
    expect(log).toMatch(new RegExp(`status = ${status}.* file M `, 'i'));
  });

  test('each file of an OPEN has its own turn at the USE procedure', async () => {
    const statements = `DECLARATIVES. D SECTION. USE AFTER ERROR PROCEDURE ON M. DISPLAY 'USE'. END DECLARATIVES.
      MAIN SECTION. OPEN INPUT M F OUTPUT O READ F DISPLAY R DISPLAY 'OPEN INPUT M F'`;
    const { shown, log } = await run(source('P', ...SEVERAL, statements));
    expect(shown, log).toEqual(['USE', 'A', 'OPEN', 'INPUT', 'M', 'F']);
  });

  test('a channel, and CSP, have their own control characters', async () => {
    const names = ['C01', 'CSP', 'C02', 'C09', 'C10', 'C12'];
    const special = `CONFIGURATION SECTION. SPECIAL-NAMES. ${names.map((name) => `${name} IS TO-${name}`).join(' ')}.`;
    const writes = names.map((name) => `WRITE R FROM 'A' AFTER ADVANCING TO-${name}`);
    writes.push("WRITE R FROM 'B' BEFORE TO-C02 WRITE R FROM 'C' AFTER TO-CSP");
    const text = source('P', ...OUTPUT, `OPEN OUTPUT F ${writes.join('\n')}`);
    const { vol, log } = await run(text.replace('INPUT-OUTPUT', `${special} $&`));
    expect(lines(vol, 'T.OUT'), log).toEqual(['1A', '+A', '2A', '9A', 'AA', 'CA', '+B', '2C']);
  });

  test('a field that is called CSP is no printer control', async () => {
    const statements = "MOVE 2 TO CSP N OPEN OUTPUT F WRITE R FROM 'A' AFTER N";
    const { vol, log } = await run(source('P', ...OUTPUT, statements, '01 CSP PIC 9.'));
    expect(lines(vol, 'T.OUT'), log).toEqual(['0A']);
  });

  test("a directive that names another handler does not take a program's files away", async () => {
    const text = source('P', ...OUTPUT, "OPEN OUTPUT F WRITE R FROM 'KEPT'");
    const { vol, retcode, log } = await run(text.replace('  ENVIRONMENT', '>>SET CALLFH "EXTFH"\n$&'));
    expect(retcode, log).toBe('CC 0000');
    expect(lines(vol, 'T.OUT')).toEqual(['KEPT']);
  });

  test("GnuCOBOL's own handler cannot be called", async () => {
    const { log } = await run(source('P', ...INPUT, "CALL 'EXTFH' USING FS R"));
    expect(log).toMatch(/U4038: EXTFH is refused/);
  });

  test('a literal that looks like the C of a file statement stays as it is', async () => {
    const literal = '  cob_file_return (h_F);';
    const { shown, log } = await run(source('P', ...INPUT, `DISPLAY '${literal}'`));
    expect(shown, log).toEqual(literal.trim().split(' '));
  });

  test.each([
    [
      'a key that starts where another does',
      `SELECT F ASSIGN TO INF ORGANIZATION INDEXED RECORD KEY K ALTERNATE RECORD KEY PART WITH DUPLICATES.`,
      'FD F. 01 R. 05 K. 10 PART PIC X. 10 PIC X(3).',
      'OPEN INPUT F',
    ],
    ['a record of more than 1048575 bytes', OUTPUT[0], 'FD F. 01 R PIC X(2000000).', 'OPEN OUTPUT F'],
    [
      'Report Writer',
      OUTPUT[0],
      'FD F REPORT IS SALES.',
      'OPEN OUTPUT F INITIATE SALES GENERATE SALE TERMINATE SALES',
      'REPORT SECTION. RD SALES. 01 SALE TYPE DETAIL LINE PLUS 1. 05 COLUMN 1 PIC X(4) SOURCE N.',
    ],
  ])('%s is refused', async (what, ...parts) => {
    const { retcode, log } = await run(source('P', ...parts));
    expect(retcode, log).toBe('ABEND U4038');
    expect(log).toContain(`${what} is not supported`);
  });
});
