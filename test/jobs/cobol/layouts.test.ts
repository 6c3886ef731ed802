import { writeFileSync } from 'node:fs';
import { cobol, runJcl } from 'recfs/jcl';
import { describe, expect, test } from 'vitest';
import { hasProgram, tempPath, testVolume } from '../../support.js';

/** Each case is a file with its FD, its working storage, and the statements that PARM chooses. */
const CASES = {
  TEXT: {
    fd: '01 TEXT-REC PIC X(256).',
    run: `OPEN I-O TEXT-F READ TEXT-F
      PERFORM VARYING I FROM 1 BY 1 UNTIL I > 256 COMPUTE N = FUNCTION ORD(TEXT-REC(I:1)) - 1 DISPLAY N END-PERFORM
      REWRITE TEXT-REC`,
  },
  NUMS: {
    fd: `01 NUMS-REC. 05 N-NAME PIC X(2). 05 N-ZONED PIC S99. 05 N-PACKED PIC S999 COMP-3.
      05 N-BINARY PIC S9(4) COMP. 05 N-NATIVE PIC S9(4) COMP-5. 05 N-SINGLE COMP-1. 05 N-DOUBLE COMP-2.`,
    run: `OPEN I-O NUMS-F READ NUMS-F DISPLAY N-NAME
      ADD 10 TO N-ZONED N-PACKED N-BINARY N-NATIVE N-SINGLE N-DOUBLE REWRITE NUMS-REC`,
  },
  INTO: {
    fd: '01 INTO-REC. 05 INTO-KEY PIC S9 COMP-3. 05 INTO-REST PIC X(3).',
    storage: '01 INTO-WS. 05 PIC S9 COMP-3. 05 I-NAME PIC X. 05 I-SUM PIC S999 COMP-3 VALUE 0.',
    run: `OPEN I-O INTO-F READ INTO-F INTO INTO-WS DISPLAY I-NAME
      ADD 1 TO I-SUM REWRITE INTO-REC FROM INTO-WS`,
  },
  MOVED: {
    fd: '01 MOVED-REC PIC X(4).',
    storage: `01 M-COPY PIC X(4). 01 M-WS. 05 M-NAME PIC XX. 05 M-SUM PIC S999 COMP-3.`,
    run: `OPEN I-O MOVED-F READ MOVED-F INTO M-COPY MOVE M-COPY TO M-WS DISPLAY M-NAME
      ADD 1 TO M-SUM MOVE M-WS TO MOVED-REC REWRITE MOVED-REC`,
  },
  REJECT: {
    fd: '01 REJECT-REC PIC X(5).',
    storage:
      '01 R-WS. 05 R-WHY PIC X. 05 R-DATA PIC X(4). 01 R-IN. 05 PIC XX VALUE "AB". 05 PIC S999 COMP-3 VALUE 123.',
    run: 'OPEN OUTPUT REJECT-F MOVE "E" TO R-WHY MOVE R-IN TO R-DATA WRITE REJECT-REC FROM R-WS',
  },
  KINDS: {
    fd: `01 K-HEAD. 05 K-TYPE PIC X. 05 K-NAME PIC XX. 01 K-LINE. 05 PIC X. 05 K-SUM PIC S999 COMP-3.`,
    run: `OPEN I-O KINDS-F PERFORM 2 TIMES READ KINDS-F
      IF K-TYPE = "H" DISPLAY K-NAME ELSE ADD 1 TO K-SUM END-IF REWRITE K-HEAD END-PERFORM`,
  },
  SIZES: {
    fd: 'RECORDING MODE V. 01 S-HEAD PIC XX. 01 S-LINE. 05 S-SUM PIC S999 COMP-3. 05 S-NAME PIC X.',
    run: 'OPEN OUTPUT SIZES-F MOVE "AB" TO S-HEAD WRITE S-HEAD MOVE 123 TO S-SUM MOVE "C" TO S-NAME WRITE S-LINE',
  },
  COUNTS: {
    fd: `RECORDING MODE V. 01 C-REC. 05 C-N PIC 9. 05 C-SUM PIC S999 COMP-3 OCCURS 1 TO 3 DEPENDING ON C-N.
      05 C-NAME PIC XX.`,
    run: `OPEN I-O COUNTS-F PERFORM 2 TIMES READ COUNTS-F DISPLAY C-NAME
      ADD 1 TO C-SUM(C-N) REWRITE C-REC END-PERFORM`,
  },
  TRAILS: {
    fd: '01 T-REC. 05 T-NAME PIC XX.',
    storage: '01 T-END. 05 T-SUM PIC S999 COMP-3 VALUE 1.',
    run: 'OPEN OUTPUT TRAILS-F MOVE "AB" TO T-NAME WRITE T-REC WRITE T-REC FROM T-END',
  },
  TITLED: {
    fd: '01 TITLED-REC PIC XX.',
    storage: '01 H-TITLE PIC XX VALUE "AB". 01 H-LINE. 05 PIC S999 COMP-3 VALUE 1.',
    run: 'OPEN OUTPUT TITLED-F WRITE TITLED-REC FROM H-TITLE WRITE TITLED-REC FROM H-LINE',
  },
  SOURCE: { fd: '01 SOURCE-REC PIC X(4).', run: 'OPEN OUTPUT COPIES-F OPEN INPUT SOURCE-F' },
  COPIES: {
    fd: '01 COPIES-REC PIC X(4).',
    storage: '01 CARRIED PIC X(4).',
    run: 'OPEN INPUT SOURCE-F OUTPUT COPIES-F READ SOURCE-F INTO CARRIED WRITE COPIES-REC FROM CARRIED',
  },
  SORTED: {
    fd: '01 SORTED-REC PIC X(3). SD WORK-F. 01 WORK-REC. 05 WORK-KEY PIC S999 COMP-3. 05 PIC X.',
    select: '. SELECT WORK-F ASSIGN TO SORTWK',
    run: 'SORT WORK-F ON ASCENDING WORK-KEY USING SORTED-F GIVING SORTED-F OPEN INPUT SORTED-F',
  },
  SPELT: {
    fd: `01 spelt-rec. 78 p-size value 2. 05 p-note pic x value "." . 88 p-ok values "COMP. ", 'a''b'. 05 p-pairs occurs p-size times indexed by p-i.
10 p-sum usage is computational-3 picture is s9(3). 05 p-edited pic z.9.`,
    run: 'open i-o spelt-f read spelt-f record display p-edited add 1 to p-sum of spelt-rec (2) rewrite spelt-rec',
  },
  SYNCED: {
    fd: 'RECORD CONTAINS 16. 01 SYNCED-REC. 05 PIC X. 05 WIDE PIC S9(18) COMP SYNC.',
    run: 'OPEN OUTPUT SYNCED-F',
  },
  TINY: { fd: '01 TINY-REC. 05 TINY-N PIC S99 COMP-5. 05 PIC X.', run: 'OPEN OUTPUT TINY-F' },
  KEYED: {
    select: 'ORGANIZATION INDEXED ACCESS RANDOM RECORD KEY Y-KEY',
    fd: '01 Y-REC. 05 Y-KEY. 10 Y-AREA PIC X. 10 Y-NUMBER PIC S999 COMP-3. 05 Y-NAME PIC XX.',
    run: `OPEN INPUT KEYED-F MOVE "A" TO Y-AREA MOVE 123 TO Y-NUMBER READ KEYED-F DISPLAY Y-NAME
      MOVE HIGH-VALUES TO Y-KEY READ KEYED-F DISPLAY Y-NAME`,
  },
};

const each = (text) =>
  Object.entries(CASES)
    .map(([name, parts]) => text(name, parts))
    .join('\n');

const LAYOUTS = cobol(
  `IDENTIFICATION DIVISION. PROGRAM-ID. LAYOUTS.
  ENVIRONMENT DIVISION. INPUT-OUTPUT SECTION. FILE-CONTROL.
  ${each((name, { select = '' }) => `SELECT ${name}-F ASSIGN TO UT-S-DD${name} ${select}.`)}
  DATA DIVISION. FILE SECTION.
  ${each((name, { fd }) => `FD ${name}-F${fd.startsWith('01') ? '.' : ''} ${fd}`)}
  WORKING-STORAGE SECTION. 01 I PIC 999. 01 N PIC 999.
  ${each((_, { storage = '' }) => storage)}
  LINKAGE SECTION. 01 PARM. 05 PARM-LENGTH PIC S9(4) COMP. 05 PARM-TEXT PIC X(8).
  PROCEDURE DIVISION USING PARM.
  ${each((name, { run }) => `IF PARM-TEXT(1:PARM-LENGTH) = "${name}" ${run} CLOSE ${name}-F END-IF.`)}
  GOBACK.`,
  { flags: ['-free'] },
);

function hexOf(vol, name) {
  const file = vol.mvs.mvsopen(`//'${name}'`, 'rb,type=record');
  const records = [...file.records()].map((record) => record.toString('hex').toUpperCase());
  file.close();
  return records;
}

/** Runs one case on a data set that holds `records`, which are in hex. */
async function run(name, records, entry = {}) {
  const hexes = records.map((hex) => hex.replaceAll(' ', ''));
  const lrecl = hexes[0]?.length / 2;
  const dataset = { ...(entry.org ? {} : { lrecl }), records: hexes.map((hex) => ({ hex })), ...entry };
  const vol = testVolume({ datasets: { 'TEST.DATA': dataset } });
  const job = await runJcl(
    vol,
    `//TEST JOB
//RUN EXEC PGM=LAYOUTS,PARM='${name}'
//SYSOUT DD SYSOUT=*
//DD${name} DD DSN=TEST.DATA,DISP=OLD`,
    { programs: { LAYOUTS } },
  );
  const stored = hexOf(vol, 'TEST.DATA');
  const error = job.steps[0].error?.message;
  return { error, stored, shown: error ? undefined : job.sysout('RUN', 'SYSOUT').trim().split(/\s+/) };
}

const ended = (shown, ...stored) => ({
  error: undefined,
  shown,
  stored: stored.map((hex) => hex.replaceAll(' ', '')),
});

function copybookFile(text) {
  const path = tempPath('record.cpy');
  writeFileSync(path, text);
  return path;
}

describe.skipIf(!hasProgram('cobc'))('the records of a COBOL program', { timeout: 60_000 }, () => {
  const everyByte = Buffer.from([...Array(256).keys()])
    .toString('hex')
    .toUpperCase();

  test.each(['IBM-037', 'IBM-1047', 'IBM-273', 'IBM-424', 'IBM-875', 'IBM-1026', 'IBM-1141'])(
    '%s gives each byte a character of its own, with the signs of IBM-037',
    async (codepage) => {
      const { error, shown, stored } = await run('TEXT', [everyByte], { codepage });
      expect([error, stored, new Set(shown).size]).toEqual([undefined, [everyByte], 256]);
      const text = (from, count) => String.fromCharCode(...shown.slice(from, from + count).map(Number));
      expect([text(0xc0, 10), text(0xd0, 10), text(0xf0, 10), text(0, 1), text(0xff, 1)]).toEqual([
        '{ABCDEFGHI',
        '}JKLMNOPQR',
        '0123456789',
        '\0',
        '\xff',
      ]);
    },
  );

  test('a page that is based on ASCII is not converted', async () => {
    const { shown } = await run('TEXT', [everyByte], { codepage: 'Windows-1252' });
    expect(shown.map(Number)).toEqual([...Array(256).keys()]);
  });

  test('a mixed page is refused', async () => {
    const { error } = await run('TEXT', [everyByte], { codepage: 'IBM-930' });
    expect(error).toMatch(/IBM-930 has two-byte characters/);
  });

  test.each(['IBM-037', 'IBM-273'])('every kind of number keeps its value in %s', async (codepage) => {
    // -20, 123, 65, 256, 1.5 and -0.5
    const record = 'C1C2 F2D0 123C 0041 0100 41180000 C080000000000000';
    expect(await run('NUMS', [record], { codepage })).toEqual(
      ended(['AB'], 'C1C2 F1D0 133C 004B 010A 41B80000 4198000000000000'),
    );
  });

  test('a float that the host cannot hold stops the step', async () => {
    const { error } = await run('NUMS', ['C1C2 F2D0 123C 0041 0100 41180000 40FFFFFFFFFFFFFF']);
    expect(error).toMatch(/N-DOUBLE: X'40FFFFFFFFFFFFFF' has no exact form/);
  });

  test('READ INTO and WRITE FROM describe what the FD leaves as PIC X', async () => {
    expect(await run('INTO', ['5C C1 123C'])).toEqual(ended(['A'], '5C C1 124C'));
  });

  test('so does a MOVE, also by way of a copy', async () => {
    expect(await run('MOVED', ['C1C2 123C'])).toEqual(ended(['AB'], 'C1C2 124C'));
  });

  test('a record that is moved into a field keeps its packed bytes', async () => {
    expect(await run('REJECT', [], { lrecl: 5 })).toEqual(ended([''], 'C5 C1C2 123C'));
  });

  test.each([
    ['KINDS', 3, /K-LINE and K-HEAD disagree on how byte 2 is stored, which is in K-SUM/],
    ['TRAILS', 2, /T-END and T-REC disagree/],
    ['TITLED', 2, /H-LINE and H-TITLE disagree/],
  ])('%s: records that disagree stop the step', async (name, lrecl, cause) => {
    const { error } = await run(name, [], { lrecl });
    expect(error).toMatch(cause);
    expect(error).toMatch(/give the data set of \w+ a copybook .* when/);
  });

  describe('with the option when', () => {
    const entry = () => ({
      copybook: {
        path: copybookFile(CASES.KINDS.fd.replace(/ (?=0[15] )/g, '\n')),
        when: { 'K-TYPE': { H: 'K-HEAD', L: 'K-LINE' } },
      },
    });

    test('each record has its own layout', async () => {
      expect(await run('KINDS', ['C8 C1C2', 'D3 123C'], entry())).toEqual(
        ended(['AB'], 'C8 C1C2', 'D3 124C'),
      );
    });

    test('a code that is not listed stops the step', async () => {
      const { error } = await run('KINDS', ['C8 C1C2', 'E7 123C'], entry());
      expect(error).toMatch(/K-TYPE is "X", a code that the option when does not list/);
    });
  });

  describe('of two files that are only PIC X, where the input has a copybook', () => {
    async function copy(parm) {
      const copybook = copybookFile('01 R.\n05 NAME PIC XX.\n05 AMOUNT PIC S999 COMP-3.');
      const vol = testVolume({
        datasets: { 'TEST.IN': { copybook, records: [{ hex: 'C1C2123C' }] }, 'TEST.OUT': { lrecl: 4 } },
      });
      const jcl = `//TEST JOB
//RUN EXEC PGM=LAYOUTS,PARM='${parm}'
//DDSOURCE DD DSN=TEST.IN,DISP=SHR
//DDCOPIES DD DSN=TEST.OUT,DISP=OLD`;
      const job = await runJcl(vol, jcl, { programs: { LAYOUTS } });
      return [job.steps[0].error?.message, hexOf(vol, 'TEST.OUT')];
    }

    test('the output takes that layout', async () => {
      expect(await copy('COPIES')).toEqual([undefined, ['C1C2123C']]);
    });

    test('an output that was opened first stops the step', async () => {
      expect(await copy('SOURCE')).toEqual([
        expect.stringMatching(/give the data set of DDCOPIES a copybook/),
        [],
      ]);
    });
  });

  test('the length of a variable record tells its 01 level', async () => {
    expect(await run('SIZES', [], { recfm: 'VB', lrecl: 7 })).toEqual(ended([''], 'C1C2', '123C C3'));
  });

  test('DEPENDING ON moves the fields after its table', async () => {
    const records = ['F1 123C C1C2', 'F3 001C 002C 123C C3C4'];
    expect(await run('COUNTS', records, { recfm: 'VB', lrecl: 13 })).toEqual(
      ended(['AB', 'CD'], 'F1 124C C1C2', 'F3 001C 002C 124C C3C4'),
    );
  });

  test('the SD describes the files of USING and GIVING', async () => {
    expect(await run('SORTED', ['040C C1', '123D C2', '025C C3'])).toEqual(
      ended([''], '123D C2', '025C C3', '040C C1'),
    );
  });

  test('lower case, constants, conditions and literals with periods do not hide a field', async () => {
    expect(await run('SPELT', ['C1 001C 123C F14BF5'])).toEqual(ended(['1.5'], 'C1 001C 124C F14BF5'));
  });

  test('a field that GnuCOBOL makes shorter is refused', async () => {
    const { error } = await run('TINY', [], { lrecl: 2 });
    expect(error).toMatch(/TINY-N has 1 byte in GnuCOBOL, but 2 on z\/OS/);
  });

  test('so is one that it aligns otherwise', async () => {
    const { error } = await run('SYNCED', [], { lrecl: 16 });
    expect(error).toMatch(/SYNC may place WIDE otherwise/);
  });

  test('a key is converted field by field, and HIGH-VALUES stays highest', async () => {
    const entry = { org: 'KSDS', lrecl: 5, key: { offset: 0, length: 3 } };
    const { error, shown } = await run('KEYED', ['C1 123C D6D2', 'FFFFFF C8C9'], entry);
    expect([error, shown]).toEqual([undefined, ['OK', 'HI']]);
  });
});
