import { writeFileSync } from 'node:fs';
import { cobol, runJcl } from 'recfs/jcl';
import { describe, expect, test } from 'vitest';
import { hasProgram, tempPath, testVolume } from '../../support.js';

const SUM = '05 @-NAME PIC XX. 05 @-SUM PIC S999 COMP-3.';
const SHOW = 'MOVE @-SUM TO N DISPLAY N';
const GROUP = `01 @-G. ${SUM}`;
const MAKE = 'MOVE "AB" TO @-NAME MOVE 976 TO @-SUM';

/** A case that passes its record to the program which `@-PGM` names. That is DYN, once `prepare` has run. */
const calling = (ws, prepare = '') => ({
  ws,
  run: `${prepare} CALL @-PGM USING I I @-REC`,
  by: '-PGM USING',
});

/**
 * Each case reads or writes the record `AB`, X'976C', whose FD is `01 @-REC PIC X(4)`. `@` stands for its name, and
 * `by` is what the refusal must say. `sub` is a subprogram in another source file.
 */
const READS = {
  PART: {
    ws: '01 @-G. 05 @-SUM PIC S999 COMP-3.',
    run: `MOVE @-REC(3:2) TO @-G ${SHOW}`,
    by: 'PART-REC(3:2)',
  },
  CALC: {
    ws: '01 @-G. 05 @-SUM PIC S999 COMP-3.',
    run: `MOVE @-REC(I:2) TO @-G ${SHOW}`,
    by: 'CALC-REC(I:2)',
  },
  PTR: { link: GROUP, run: `SET ADDRESS OF @-G TO ADDRESS OF @-REC ${SHOW}`, by: 'SET ADDRESS OF PTR-G' },
  STEP: {
    ws: '01 @-P POINTER.',
    link: '01 @-SUM PIC S999 COMP-3.',
    run: `SET @-P TO ADDRESS OF @-REC SET @-P UP BY 2 SET ADDRESS OF @-SUM TO @-P ${SHOW}`,
    by: 'TO ADDRESS OF STEP-REC',
  },
  REN: {
    ws: `${GROUP} 66 @-ALL RENAMES @-NAME THRU @-SUM.`,
    run: `MOVE @-REC TO @-ALL ${SHOW}`,
    by: 'TO REN-ALL',
  },
  REDEF: {
    ws: `01 @-W. 02 @-A. 05 @-X PIC X(4). 02 @-B REDEFINES @-A. ${SUM}`,
    run: `MOVE @-REC TO @-X ${SHOW}`,
    by: 'TO REDEF-X',
  },
  STR: { ws: GROUP, run: `STRING "AB" @-REC(3:) DELIMITED SIZE INTO @-G ${SHOW}`, by: 'STRING' },
  UNSTR: { ws: GROUP, run: `UNSTRING @-REC INTO @-G ${SHOW}`, by: 'UNSTRING' },
  FUNC: { ws: GROUP, run: `MOVE FUNCTION TRIM(@-REC) TO @-G ${SHOW}`, by: 'FUNCTION TRIM' },
  INSP: {
    ws: GROUP,
    run: `MOVE "ABCD" TO @-G INSPECT @-G REPLACING ALL "ABCD" BY @-REC ${SHOW}`,
    by: 'INSPECT',
  },
  INIT: {
    ws: `01 @-W. 02 @-X PIC X(4). 01 @-G REDEFINES @-W. ${SUM}`,
    run: `INITIALIZE @-W REPLACING ALPHANUMERIC BY @-REC ${SHOW}`,
    by: 'INITIALIZE',
  },
  RJUST: {
    ws: `01 @-W. 02 @-X PIC X(6) JUSTIFIED. 01 @-G REDEFINES @-W. 05 PIC XX. ${SUM}`,
    run: `MOVE @-REC TO @-X ${SHOW}`,
    by: 'TO RJUST-X',
  },
  HEAP: {
    ws: '01 @-P POINTER.',
    link: `01 @-X PIC X(4) BASED. ${GROUP}`,
    run: `ALLOCATE @-X RETURNING @-P SET ADDRESS OF @-G TO @-P MOVE @-REC TO @-X ${SHOW}`,
    by: 'ALLOCATE',
  },
  PAIRS: {
    ws: `01 @-A. 02 @-D PIC X(4). 01 @-B. 02 @-D. ${SUM}`,
    run: `MOVE @-REC TO @-A MOVE CORR @-A TO @-B ${SHOW}`,
    by: 'MOVE CORR',
  },
  ROWS: {
    ws: `01 @-T. 02 @-E PIC XX OCCURS 2. 01 @-G. 05 @-SUM PIC S999 COMP-3.`,
    run: `MOVE @-REC(3:2) TO @-T(3:2) MOVE @-E(2) TO @-G ${SHOW}`,
    by: 'ROWS-E(2)',
  },
  SUB: {
    run: 'CALL "@" USING I @-REC',
    sub: `LINKAGE SECTION. 01 J PIC 9. ${GROUP} PROCEDURE DIVISION USING J @-G.`,
    by: 'CALL "SUB"',
  },
  DOOR: {
    run: 'CALL "@2" USING BY CONTENT @-REC',
    sub: `LINKAGE SECTION. ${GROUP} PROCEDURE DIVISION. GOBACK. ENTRY "@2" USING @-G.`,
    by: 'CALL "DOOR2"',
  },
  DYN: {
    ws: '01 @-PGM PIC X(8) VALUE "@".',
    run: 'CALL @-PGM USING I I @-REC',
    sub: `LINKAGE SECTION. 01 J PIC 9. 01 K PIC 9. ${GROUP} PROCEDURE DIVISION USING J K @-G.`,
    by: 'CALL DYN-PGM',
  },
  VLIT: calling('01 @-PGM PIC X(8) VALUE "LINED".', 'MOVE "dyn" TO @-PGM'),
  VCUT: calling('01 @-PGM PIC XXX.', 'MOVE "DYNAMO" TO @-PGM'),
  VFLD: calling('01 @-PGM PIC X(8) VALUE "LINED". 01 @-X PIC XXX VALUE "DYN".', 'MOVE @-X TO @-PGM'),
  VPART: calling('01 @-PGM PIC X(8) VALUE "DIN".', 'MOVE "Y" TO @-PGM(2:1)'),
  VSTR: calling('01 @-PGM PIC X(8) VALUE "D".', 'STRING "DY" "N" DELIMITED SIZE INTO @-PGM'),
  VGRP: calling('01 @-G. 05 @-PGM PIC X(8) VALUE "LINED".', 'MOVE "DYN" TO @-G'),
  VTOP: calling('01 @-G VALUE "DYN". 05 @-PGM PIC X(8).'),
  VKID: calling('01 @-PGM. 05 PIC XX VALUE "DY". 05 PIC X VALUE "N".'),
  VCOND: calling('01 @-PGM PIC X(8) VALUE "LINED". 88 @-ON VALUE "DYN".', 'SET @-ON TO TRUE'),
  VRED: calling('01 @-PGM PIC X(8) VALUE "LINED". 01 @-X REDEFINES @-PGM PIC X(8).', 'MOVE "DYN" TO @-X'),
  VREN: calling('01 @-G. 05 @-PGM PIC X(8) VALUE "LINED". 66 @-X RENAMES @-PGM.', 'MOVE "DYN" TO @-X'),
  VARG: {
    ...calling('01 @-G. 05 @-X PIC X. 05 @-PGM PIC X(8) VALUE "LINED".', 'CALL "@" USING @-X'),
    sub: 'LINKAGE SECTION. 01 L. 05 PIC X. 05 M PIC X(8). 01 @-SUM PIC 9. PROCEDURE DIVISION USING L. MOVE "DYN" TO M GOBACK.',
  },
  EXT: {
    ws: '01 @-G PIC X(4) EXTERNAL.',
    run: 'MOVE @-REC TO @-G CALL "@"',
    sub: `01 @-G EXTERNAL. ${SUM} PROCEDURE DIVISION.`,
    by: 'EXTERNAL EXT-G',
  },
  GLOB: { ws: '01 @-X PIC X(4) GLOBAL.', run: 'MOVE @-REC TO @-X CALL "INNER"', by: 'GLOB-X(3:2)' },
  AREAS: { run: SHOW, by: 'SAME RECORD AREA' },
};
const WRITES = {
  OPART: { ws: GROUP, run: `${MAKE} MOVE "AB" TO @-REC MOVE @-G(3:2) TO @-REC(3:2)`, by: 'OPART-REC(3:2)' },
  OSTR: { ws: GROUP, run: `${MAKE} STRING @-G DELIMITED SIZE INTO @-REC`, by: 'STRING' },
  OSUB: {
    run: 'CALL "@" USING @-REC',
    sub: `LINKAGE SECTION. ${GROUP} PROCEDURE DIVISION USING @-G. ${MAKE}`,
    by: 'CALL "OSUB"',
  },
};
/** These read `AB12`, and need no copybook. */
const TEXTS = {
  CUT: {
    ws: `${GROUP} 01 @-A. 05 PIC X(4).`,
    run: 'MOVE @-REC(1:2) TO @-G(1:2) MOVE @-REC(3:2) TO @-SUM MOVE @-SUM TO @-A(2:2) MOVE @-A TO @-REC',
  },
  LINED: {
    ws: GROUP,
    run: 'CALL "@" USING @-G CALL "@" USING @-REC MOVE 12 TO @-SUM',
    sub: 'LINKAGE SECTION. 01 L PIC X(4). PROCEDURE DIVISION USING L. IF L = SPACES DISPLAY L END-IF GOBACK.',
  },
  NAMED: {
    ws: `${GROUP} 01 @-PGM PIC X(8) VALUE "@". 01 @-X PIC X(8).`,
    run: 'CALL @-PGM USING I I @-REC CANCEL @-PGM MOVE @-PGM TO @-X MOVE 12 TO @-SUM',
    sub: 'LINKAGE SECTION. 01 J PIC 9. 01 K PIC 9. 01 L PIC X(4). PROCEDURE DIVISION USING J K L.',
  },
  GIVEN: {
    ws: `${GROUP} 01 @-W. 05 @-X PIC X. 05 @-PGM PIC X(8) VALUE IS SPACES.`,
    run: 'MOVE "named" TO @-X @-PGM OF @-W CALL @-PGM USING I I @-REC MOVE 12 TO @-SUM',
  },
  SHIFT: {
    ws: '01 @-W. 02 @-X PIC X(6) JUSTIFIED. 01 @-G REDEFINES @-W. 05 @-SUM PIC S999 COMP-3. 05 PIC X(4).',
    run: 'MOVE @-REC TO @-X MOVE @-X(5:2) TO @-SUM',
  },
  CELLS: {
    ws: `01 @-T. 02 @-E OCCURS 9. 05 @-X PIC X(4). 05 PIC S9 COMP. 01 @-SUM PIC S999 COMP-3.`,
    run: 'MOVE @-REC TO @-X(I) MOVE @-X(I)(3:2) TO @-SUM',
  },
};

const CASES = Object.entries({ ...READS, ...WRITES, ...TEXTS });
const each = (text) => CASES.map(([name, parts]) => text(parts, name).replaceAll('@', name)).join('\n');
const statements = ({ run }, name) =>
  name in WRITES
    ? `OPEN OUTPUT @-F ${run} WRITE @-REC`
    : `OPEN INPUT @-F READ @-F ${run} ${name in TEXTS ? SHOW : ''}`;

const MAIN = `IDENTIFICATION DIVISION. PROGRAM-ID. ROUTES. ENVIRONMENT DIVISION. INPUT-OUTPUT SECTION. FILE-CONTROL.
  ${each(() => 'SELECT @-F ASSIGN TO DD@.')}
  SELECT TWIN-F ASSIGN TO TWIN. SELECT FROM-F ASSIGN TO DDFROM. SELECT TO-F ASSIGN TO DDTO.
  I-O-CONTROL. SAME RECORD AREA FOR AREAS-F TWIN-F.
  DATA DIVISION. FILE SECTION. FD TWIN-F. ${GROUP.replaceAll('@', 'AREAS')}
  FD FROM-F. 01 FROM-REC PIC X(4). FD TO-F. 01 TO-REC PIC X(4).
  ${each(() => 'FD @-F. 01 @-REC PIC X(4).')}
  WORKING-STORAGE SECTION. 01 I PIC 9 VALUE 3. 01 N PIC 999.
  ${each(({ ws = '' }) => ws)}
  LINKAGE SECTION. 01 PARM. 05 PARM-LENGTH PIC S9(4) COMP. 05 PARM-TEXT PIC X(8).
  ${each(({ link = '' }) => link)}
  PROCEDURE DIVISION USING PARM.
  ${each((parts, name) => `IF PARM-TEXT(1:PARM-LENGTH) = "@"\n${statements(parts, name)} CLOSE @-F END-IF.`)}
  IF PARM-TEXT(1:PARM-LENGTH) = "FROM" OPEN OUTPUT TO-F INPUT FROM-F READ FROM-F
    MOVE FROM-REC(3:2) TO TO-REC(2:2) WRITE TO-REC END-IF.
  GOBACK.
  IDENTIFICATION DIVISION. PROGRAM-ID. INNER. DATA DIVISION. WORKING-STORAGE SECTION.
  01 N PIC 999. 01 G. 05 GLOB-SUM PIC S999 COMP-3.
  PROCEDURE DIVISION. MOVE GLOB-X(3:2) TO G MOVE GLOB-SUM TO N DISPLAY N GOBACK.
  END PROGRAM INNER. END PROGRAM ROUTES.`;

const SUBPROGRAMS = each(({ sub }, name) =>
  sub
    ? `IDENTIFICATION DIVISION. PROGRAM-ID. @. DATA DIVISION. WORKING-STORAGE SECTION. 01 N PIC 999.
      ${sub} ${name in READS ? SHOW : ''} GOBACK. END PROGRAM @.`
    : '',
);
const COPYBOOK = `01 R. ${SUM.replaceAll('@', 'R')}`;

const COPY_BACK = `//BACK EXEC PGM=IEBGENER
//SYSPRINT DD DUMMY
//SYSIN DD DUMMY
//SYSUT1 DD DSN=*.S.DD@,DISP=OLD
//SYSUT2 DD DSN=T.DATA,DISP=OLD`;

/** With `dd`, the case writes to that, and a second step copies it to T.DATA. */
async function run(name, entry, dd) {
  const path = tempPath('subs.cbl');
  writeFileSync(path, SUBPROGRAMS);
  const vol = testVolume({
    datasets: { 'T.DATA': { recfm: 'FB', lrecl: 4, ...entry }, 'T.TO': { lrecl: 4 } },
  });
  const jcl = `//J JOB
//S EXEC PGM=ROUTES,PARM='${name}'
//SYSOUT DD SYSOUT=*
//DDTO DD DSN=T.TO,DISP=OLD
//DD${name} DD ${dd ?? 'DSN=T.DATA,DISP=OLD'}
${dd?.startsWith('DSN') ? COPY_BACK.replace('@', name) : ''}`;
  const job = await runJcl(vol, jcl, {
    programs: { ROUTES: cobol(MAIN, { flags: ['-free'], subprograms: [path] }) },
  });
  if (job.steps[0].error) return job.steps[0].error.message;
  if (!(name in WRITES)) return job.sysout('S', 'SYSOUT').trim();
  const file = vol.mvs.mvsopen("//'T.DATA'", 'rb,type=record');
  const [record] = [...file.records()];
  file.close();
  return record.toString('hex').toUpperCase();
}

describe.skipIf(!hasProgram('cobc'))('a PIC X record', { timeout: 60_000 }, () => {
  const records = [{ hex: 'C1C2976C' }];

  test.each(Object.entries(READS))(
    '%s: that can pass into a packed field needs a copybook',
    async (name, { by }) => {
      const refusal = await run(name, { records });
      expect(refusal).toMatch(new RegExp(`^DD${name}: byte . .* pass to or from \\w+-SUM, .* a copybook`));
      expect(refusal).toContain(by);
      expect(await run(name, { records, copybook: COPYBOOK })).toBe('976');
    },
  );

  test.each(Object.entries(WRITES))(
    '%s: that can come from a packed field needs a copybook',
    async (name, { by }) => {
      const refusal = await run(name, {});
      expect(refusal).toMatch(new RegExp(`^DD${name}: byte 3 .* ${name}-SUM, .* a copybook`));
      expect(refusal).toContain(by);
      expect(await run(name, { copybook: COPYBOOK })).toBe('C1C2976C');
    },
  );

  test.each(['SYSOUT=*', 'DSN=T.NEW,DISP=(NEW,PASS)'])('that goes to %s is told of LIKE', async (dd) => {
    expect(await run('OPART', { copybook: COPYBOOK }, dd)).toMatch(/LIKE=.* SYSOUT/);
  });

  test.each(['T.NEW', '&&TEMP'])(
    'that goes to the new data set %s gets its copybook by LIKE',
    async (dsname) => {
      const dd = `DSN=${dsname},DISP=(NEW,PASS),LIKE=T.DATA`;
      expect(await run('OPART', { copybook: COPYBOOK }, dd)).toBe('C1C2976C');
    },
  );

  test('that is printed can go to a new data set LIKE one whose copybook is a single PIC X', async () => {
    const text = `IDENTIFICATION DIVISION. PROGRAM-ID. P. ENVIRONMENT DIVISION. INPUT-OUTPUT SECTION. FILE-CONTROL.
      SELECT F ASSIGN TO DDF. DATA DIVISION. FILE SECTION. FD F. 01 F-REC PIC XX.
      WORKING-STORAGE SECTION. 01 G. 05 G-TEXT PIC XX VALUE "AB". 05 G-SUM REDEFINES G-TEXT PIC S999 COMP-3.
      PROCEDURE DIVISION. OPEN OUTPUT F MOVE G(2:1) TO F-REC(2:1) MOVE "A" TO F-REC(1:1) WRITE F-REC AFTER PAGE.`;
    const vol = testVolume({ datasets: { MODEL: { recfm: 'FBA', lrecl: 3, copybook: '01 R PIC XXX.' } } });
    const to = (dd) =>
      runJcl(vol, `//J JOB\n//S EXEC PGM=P\n//DDF DD ${dd}`, {
        programs: { P: cobol(text, { flags: ['-free'] }) },
      });
    expect((await to('SYSOUT=*')).steps[0].error?.message).toContain('G-SUM');
    expect((await to('DSN=REPORT,DISP=(NEW,CATLG),LIKE=MODEL')).retcode).toBe('CC 0000');
    expect(String(vol.export('REPORT'))).toBe('1AB\n');
  });

  test("that can come from a packed field of another file's copybook needs one too", async () => {
    expect(await run('FROM', { records, copybook: COPYBOOK })).toMatch(
      /byte 2 .* pass to or from R-SUM of DDFROM's copybook, .*FROM-REC\(3:2\).* of DDTO a copybook/,
    );
  });

  test.each(Object.keys(TEXTS))('%s: that stays text needs none', async (name) => {
    expect(await run(name, { records: ['AB12'] })).toBe('012');
  });
});

/** Releases 500, 410 and 610 as packed numbers, by `move`, and displays them as they return. */
async function sorted(key, move, collating = '') {
  const release = (n) => `MOVE ${n} TO AMOUNT ${move} RELEASE S-REC`;
  const text = `IDENTIFICATION DIVISION. PROGRAM-ID. P. ENVIRONMENT DIVISION.
    CONFIGURATION SECTION. SPECIAL-NAMES. ALPHABET MAINFRAME IS EBCDIC.
    INPUT-OUTPUT SECTION. FILE-CONTROL. SELECT S ASSIGN TO SORTWK.
    DATA DIVISION. FILE SECTION. SD S. 01 S-REC. 05 S-KEY${key}. 05 S-N PIC 999. 05 S-REST PIC XX.
    WORKING-STORAGE SECTION. 01 G. 05 AMOUNT PIC S999 COMP-3. 01 I PIC 9 VALUE 1.
    PROCEDURE DIVISION. SORT S ASCENDING S-KEY ${collating} INPUT PROCEDURE FILL OUTPUT PROCEDURE SHOW. GOBACK.
    FILL. ${[500, 410, 610].map((n) => `MOVE ${n} TO S-N ${release(n)}`).join('\n')}.
    SHOW. PERFORM 3 TIMES RETURN S AT END CONTINUE END-RETURN DISPLAY S-N END-PERFORM.`;
  const job = await runJcl(testVolume(), '//J JOB\n//S EXEC PGM=P', {
    programs: { P: cobol(text, { flags: ['-free'] }) },
  });
  return job.steps[0].error?.message ?? job.sysout('S', 'SYSOUT').match(/\d+/g).join(' ');
}

describe.skipIf(!hasProgram('cobc'))('a sort key that is declared as text', { timeout: 60_000 }, () => {
  const KEYS = [' PIC XX', '. 10 S-PART PIC XX'];

  test.each(KEYS)('%s: keeps the order of the packed bytes that a MOVE gives it', async (key) => {
    expect(await sorted(key, 'MOVE G TO S-KEY')).toBe('410 500 610');
  });

  test.each(KEYS)('%s: is refused if packed bytes reach it by another route', async (key) => {
    expect(await sorted(key, 'MOVE G(I:2) TO S-KEY')).toMatch(/AMOUNT, .*in the SD.* COLLATING SEQUENCE/);
  });

  test('is refused if only the copybook of a USING file shows that it is packed', async () => {
    const text = `IDENTIFICATION DIVISION. PROGRAM-ID. P. ENVIRONMENT DIVISION. INPUT-OUTPUT SECTION. FILE-CONTROL.
      SELECT S ASSIGN TO SORTWK. SELECT F ASSIGN TO DDF. DATA DIVISION. FILE SECTION.
      FD F. 01 F-REC PIC X(4). SD S. 01 S-REC. 05 S-NAME PIC XX. 05 S-KEY PIC XX.
      LINKAGE SECTION. 01 PARM. 05 PIC S9(4) COMP. 05 PARM-TEXT PIC X.
      PROCEDURE DIVISION USING PARM. IF PARM-TEXT = "K" SORT S ASCENDING S-KEY USING F GIVING F
      ELSE SORT S ASCENDING S-NAME USING F GIVING F END-IF GOBACK.`;
    const vol = testVolume({ datasets: { F: { copybook: COPYBOOK, records: [{ hex: 'C1C2976C' }] } } });
    const by = (parm) =>
      runJcl(vol, `//J JOB\n//S EXEC PGM=P,PARM=${parm}\n//DDF DD DSN=F,DISP=OLD`, {
        programs: { P: cobol(text, { flags: ['-free'] }) },
      });
    expect((await by('K')).steps[0].error?.message).toMatch(/R-SUM of DDF's copybook, .*in the SD/);
    expect((await by('N')).retcode).toBe('CC 0000');
  });

  test('needs nothing if they reach only the rest of the record', async () => {
    expect(await sorted(KEYS[1], 'MOVE S-N(1:2) TO S-PART MOVE G(I:2) TO S-REST')).toBe('410 500 610');
  });

  test('is taken for text under a COLLATING SEQUENCE', async () => {
    const move = 'MOVE G(I:2) TO S-KEY MOVE S-N(1:2) TO S-KEY';
    expect(await sorted(KEYS[0], move, 'COLLATING SEQUENCE MAINFRAME')).toBe('410 500 610');
  });
});
