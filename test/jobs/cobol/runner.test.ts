import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { cobol } from 'recfs/jcl';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { failure, hasProgram, nodeArguments, root, tempFolder, testVolume } from '../../support.js';
import { flat, lines, NEW, old, runStep, shr } from '../utilities/support.js';

const CASES = new URL('runner.cbl', import.meta.url);
const OUTF = 'DSN=T.OUT,DISP=(NEW,CATLG,CATLG),SPACE=(TRK,(20,9))';

async function run(program, vol = testVolume(), dds = {}, options = {}) {
  const step = await runStep(
    vol,
    'P',
    { SYSOUT: 'SYSOUT=*', ...dds },
    { programs: { P: program }, ...options },
  );
  const shown = step.job.sysout('STEP', 'SYSOUT').split('\n').slice(0, -1);
  return { ...step, vol, shown: shown.map((line) => line.slice(1).trimEnd()) };
}

const runCase = (parm, datasets = {}, dds = {}) =>
  run(cobol(CASES), testVolume({ datasets }), { OUTF, ...dds }, { parm });

const source = (name, ...statements) =>
  ['IDENTIFICATION DIVISION.', `PROGRAM-ID. ${name}.`, 'PROCEDURE DIVISION.', ...statements, 'GOBACK.']
    .map((line) => `       ${line}\n`)
    .join('');

function isRunning(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

afterEach(() => vi.unstubAllEnvs());

test('wrong arguments are refused at once', () => {
  expect(failure(() => cobol(7)).message).toMatch(/path or a file URL/);
  expect(failure(() => cobol('a.cbl', { copybook: [] })).message).toMatch(/unknown key "copybook"/);
  expect(failure(() => cobol('a.cbl', { timeout: 0 })).message).toMatch(/timeout/);
});

test('without cobc, the step says what to install', async () => {
  vi.stubEnv('PATH', tempFolder());
  expect((await run(cobol(CASES))).error.message).toMatch(/GnuCOBOL.*install/);
});

describe.skipIf(!hasProgram('cobc'))('compiling', () => {
  test('an error is shown with its line', async () => {
    const { abend, job } = await run(cobol(source('BAD', 'MOVE 1 TO NOTHING-AT-ALL')));
    expect(abend).toBe('U4038');
    expect(job.log).toMatch(/\.cbl:4: error: 'NOTHING-AT-ALL' is not defined/);
  });

  test('warnings do not crowd out an error', async () => {
    const warned = Array(30).fill("MOVE 'TEXT' TO RETURN-CODE");
    const { job } = await run(
      cobol(source('WARNED', ...warned, 'MOVE 1 TO NOTHING-AT-ALL'), { flags: ['-Wall'] }),
    );
    expect(job.log).toMatch(/\.cbl:34: error: 'NOTHING-AT-ALL' is not defined/);
    expect(job.log).not.toContain('TEXT');
  });

  test('a change to a copybook or subprogram is seen, and nothing else is compiled again', async () => {
    const [folder, cache] = [tempFolder(), tempFolder()];
    vi.stubEnv('RECFS_COBOL_CACHE', cache);
    writeFileSync(join(folder, 'WORDS.cpy'), "           DISPLAY 'Grüße'\r\n");
    writeFileSync(join(folder, 'sub.cbl'), source('SUB', "DISPLAY 'SUB'"));
    writeFileSync(join(folder, 'OTHER.cbl'), 'not COBOL');
    const program = cobol(source('TOP1', 'COPY WORDS.', "CALL 'SUB'"), {
      copybooks: [folder],
      subprograms: [folder],
    });
    for (const { shown, job } of await Promise.all([run(program), run(program)]))
      expect(shown, job.log).toEqual(['Grüße', 'SUB']);
    const files = readdirSync(cache);
    await run(program);
    expect(readdirSync(cache)).toEqual(files);
    writeFileSync(join(folder, 'WORDS.cpy'), "           DISPLAY 'NEW'\n");
    writeFileSync(join(folder, 'sub.cbl'), source('SUB', "DISPLAY 'NEWER'"));
    expect((await run(program)).shown).toEqual(['NEW', 'NEWER']);
  });

  test("a folder's program that does not compile matters only when it is called", async () => {
    const folder = tempFolder();
    writeFileSync(join(folder, 'BAD.cbl'), source('BAD', 'MOVE 1 TO NOTHING-AT-ALL'));
    const text = source('TOP2', "DISPLAY 'BAD'", "CALL 'BAD'");
    const { shown, error } = await run(cobol(text, { subprograms: [folder] }));
    expect(shown).toEqual(['BAD']);
    expect(error.message).toMatch(/S806.*BAD\.cbl:4: error/s);
  });

  test('two sources may each have a nested program of the same name', async () => {
    const withHelper = (name, ...statements) =>
      `${source(name, "CALL 'HELPER'", ...statements)}${source('HELPER', `DISPLAY '${name}'`)}` +
      `       END PROGRAM HELPER.\n       END PROGRAM ${name}.\n`;
    const path = join(tempFolder(), 'sub.cbl');
    writeFileSync(path, withHelper('SUB'));
    const { shown, job } = await run(cobol(withHelper('TOP3', "CALL 'SUB'"), { subprograms: [path] }));
    expect(shown, job.log).toEqual(['TOP3', 'SUB']);
  });

  const cards = (text) => text.replace(/.*\n/g, (line) => line.trimEnd().padEnd(80));
  const SAVED = {
    'with CR line ends': (text) => text.replaceAll('\n', '\r'),
    'in ISO-8859-1': (text) => Buffer.from(text, 'latin1'),
    'in UTF-8, with numbered lines': (text) => text.replace(/.+/g, (line) => `${line.padEnd(72)}00000100`),
    'in UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
    'as EBCDIC cards': (text) =>
      execFileSync('iconv', ['-f', 'UTF-8', '-t', 'IBM1047'], { input: cards(text) }),
    'in lower case': (text) => text.replace(/^[^']*/gm, (words) => words.toLowerCase()),
  };

  test.each(Object.keys(SAVED))('a source and its copybooks may be saved %s', async (form) => {
    const folder = tempFolder();
    const files = {
      'top.cbl': source('TOP4', 'COPY OUTER.'),
      'OUTER.cpy': '           COPY Inner.\n',
      'INNER.CPY': `${"DISPLAY 'ÄÖÜß'".padStart(72)}\n`,
    };
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), SAVED[form](text));
    const { shown, job } = await run(cobol(join(folder, 'top.cbl')));
    expect(shown, job.log).toEqual(['ÄÖÜß']);
    writeFileSync(join(folder, 'INNER.CPY'), SAVED[form]('\n           MOVE 1 TO NOTHING-AT-ALL\n'));
    expect((await run(cobol(join(folder, 'top.cbl')))).job.log).toContain(`${folder}/INNER.CPY:2: error`);
  });

  test('an error that wide tabs may have caused names the flag for them', async () => {
    const text = source('TABS', "DISPLAY 'TAB'").replace(/^ +/gm, '\t');
    expect((await run(cobol(text))).job.log).toContain('-ftab-width=8');
    expect((await run(cobol(text, { flags: ['-ftab-width=8'] }))).shown).toEqual(['TAB']);
  });

  test("the working folder's copybooks do not hide those that were asked for", () => {
    const [working, asked] = [tempFolder(), tempFolder()];
    mkdirSync(join(working, 'more'));
    writeFileSync(join(working, 'WORDS.cpy'), "           DISPLAY 'STRAY'\n");
    writeFileSync(join(working, 'more', 'MORE.cpy'), "           DISPLAY 'MORE'\n");
    writeFileSync(join(asked, 'WORDS.cpy'), "           DISPLAY 'ASKED'\n");
    const program = `import { cobol, runJcl } from 'recfs/jcl';
      const [text, working, asked] = process.argv.slice(1);
      process.chdir(working);
      const P = cobol(text, { copybooks: [asked], flags: ['-I', 'more'] });
      const job = await runJcl(recfs.openVolume(), '//J JOB\\n//S EXEC PGM=P', { programs: { P } });
      console.log(job.sysout('S', 'SYSOUT'));`;
    const given = [source('TOP5', 'COPY WORDS.', 'COPY MORE.'), working, asked];
    const shown = execFileSync(process.execPath, nodeArguments(program, ...given), { cwd: root }).toString();
    expect(shown.trim().split(/\s+/)).toEqual(['ASKED', 'MORE']);
  });

  test('a file given as a folder of copybooks is refused', async () => {
    const { error } = await run(cobol(CASES, { copybooks: [CASES] }));
    expect(error.message).toMatch(/runner\.cbl is not a folder of copybooks/);
  });

  test('it leaves nothing in the temporary folder, even after an error', async () => {
    const [temporary, cache] = [tempFolder(), tempFolder()];
    vi.stubEnv('TMPDIR', temporary);
    vi.stubEnv('RECFS_COBOL_CACHE', cache);
    expect((await run(cobol(source('TIDY', "DISPLAY 'RAN'")))).shown).toEqual(['RAN']);
    expect((await run(cobol(source('TIDY', 'COPY NOWHERE.')))).abend).toBe('U4038');
    expect(readdirSync(temporary)).toEqual([]);
  });

  test('flags reach cobc', async () => {
    const text = source('LOOSE', "DISPLAY 'FREE'").replace(/^ +/gm, '');
    expect((await run(cobol(text, { flags: ['-free'] }))).shown).toEqual(['FREE']);
  });

  test('a cache that others can write to is refused', async () => {
    const cache = tempFolder();
    chmodSync(cache, 0o777);
    vi.stubEnv('RECFS_COBOL_CACHE', cache);
    expect((await run(cobol(CASES))).error.code).toBe('EACCES');
  });
});

describe.skipIf(!hasProgram('cobc'))('running', () => {
  test('PARM, DISPLAY and a RETURN-CODE of more than 8 bits', async () => {
    const { rc, shown, job } = await runCase('Hello, [x]');
    expect({ rc, shown }, job.log).toEqual({ rc: 300, shown: ['Hello, [x]!'] });
  });

  test('an INITIAL program keeps its RETURN-CODE', async () => {
    expect((await run(cobol(source('FRESH IS INITIAL', 'MOVE 8 TO RETURN-CODE')))).rc).toBe(8);
  });

  test('SYSOUT is allocated if the JCL has none', async () => {
    const { shown } = await runCase('Hello, [x]', {}, { SYSOUT: undefined });
    expect(shown).toEqual(['Hello, [x]!']);
  });

  test("the time is the volume's", async () => {
    const vol = testVolume(undefined, { now: () => Date.parse('2022-07-06T12:34:56.070Z') });
    expect((await run(cobol(CASES), vol, {}, { parm: 'CLOCK' })).shown).toEqual(['2022070612345607+0000']);
  });

  test('ACCEPT fills its field from as many records as it takes', async () => {
    const { shown } = await runCase('ACCEPT', {}, { SYSIN: ['one', 'two', 'three'] });
    expect(shown).toEqual(['onetw', 'three']);
  });

  test('records cross many batches whole', async () => {
    const { vol, shown } = await runCase('MANY');
    expect(shown).toEqual(['END 00070001']);
    expect(lines(vol, 'T.OUT').at(-1)).toBe('00070000');
  });

  test('DEPENDING ON is read and set', async () => {
    const datasets = { 'T.V': { recfm: 'VB', lrecl: 12, records: ['abcde', 'f'] } };
    const { vol, shown } = await runCase('VARYING', datasets, { VIN: shr('T.V'), VOUT: `DSN=T.W,${NEW}` });
    expect(shown).toEqual(['0005abcde   .', '0001f       .', '44', '38']);
    expect(lines(vol, 'T.W')).toEqual(['abcde', 'f']);
  });

  test('READ NEXT sets the RELATIVE KEY', async () => {
    const { shown } = await runCase('SLOTS', { 'T.R': { org: 'RRDS', lrecl: 8 } }, { SLOTS: old('T.R') });
    expect(shown).toEqual(['0007SEVEN']);
  });

  test('START drops what was read ahead', async () => {
    const cluster = { org: 'KSDS', lrecl: 8, key: { offset: 0, length: 1 } };
    const records = ['A', 'B', 'C'].map((key) => key.repeat(8));
    const { shown } = await runCase('START', { 'T.K': { ...cluster, records } }, { KEYED: shr('T.K') });
    expect(shown).toEqual(['CCCCCCCC']);
  });

  test('ADVANCING becomes a control character', async () => {
    const { vol } = await runCase('PRINT', {}, { PRT: `DSN=T.P,${NEW}` });
    expect(lines(vol, 'T.P')).toEqual(['1TOP', '0BELOW']);
  });
});

describe.skipIf(!hasProgram('cobc'))('SORT and MERGE', () => {
  test('keys are in EBCDIC order', async () => {
    const { vol } = await runCase('SORT', { 'T.A': flat(8, '1', 'A2', 'a', 'A1') }, { INF: shr('T.A') });
    expect(lines(vol, 'T.OUT')).toEqual(['a', 'A2', 'A1', '1']);
  });

  test('of equal keys, MERGE takes the first file first', async () => {
    const datasets = { 'T.A': flat(8, 'Bz', '1'), 'T.B': flat(8, 'A', 'Ba') };
    const { vol } = await runCase('MERGE', datasets, { INF: shr('T.A'), ING: shr('T.B') });
    expect(lines(vol, 'T.OUT')).toEqual(['A', 'Bz', 'Ba', '1']);
  });

  test('records keep their lengths', async () => {
    const datasets = { 'T.V': { recfm: 'VB', lrecl: 12, records: ['Abc', '1'] } };
    const { vol } = await runCase('SORT V', datasets, { VIN: shr('T.V'), VOUT: `DSN=T.W,${NEW}` });
    const records = [...vol.mvs.mvsopen("//'T.W'", 'rb,type=record').records()];
    expect(records.map(({ length }) => length)).toEqual([1, 3]);
    expect(lines(vol, 'T.OUT')).toEqual(['1', 'Abc']);
    expect((await runCase('SORT P')).shown).toEqual(['Axx.', '1x.', 'END']);
  });

  test('a packed field in a group key is not weighed as text', async () => {
    const { shown, job } = await runCase('SORT G');
    expect(shown, job.log).toEqual(['A300', 'A610', '1005']);
  });

  test('an input that cannot be opened is an abend', async () => {
    expect((await runCase('SORT')).error.message).toMatch(/U4038.*status 35 on IN-F/);
  });
});

describe.skipIf(!hasProgram('cobc'))('ending', () => {
  test.each([
    ['+STOP', 'CC 0004', /./],
    ['+ABEND', 'ABEND U0999', /CEE3ABD/],
    ['+PACKED', 'ABEND S0C7', /PACKED/],
    ['+DIVIDE', 'ABEND S0CB', /zero/],
    ['+QUOTIENT', 'ABEND S0CB', /zero/],
    ['+COMPUTE', 'ABEND S0CB', /zero/],
    ['+SIZE', 'CC 0003', /./],
    ['+CRASH', 'ABEND S0C4', /storage/],
    ['+EXIT', 'ABEND U4038', /status 0/],
    ['+MISSING', 'ABEND S806', /ABSENT.*subprograms/],
    ['+STATUS', 'ABEND U4038', /status = 35/],
    ['+SYSTEM', 'ABEND U4038', /SYSTEM is refused/],
    ['+BY NAME', 'ABEND U4038', /CBL_CHECK_FILE_EXIST is refused/],
  ])('%s gives %s, and keeps what was written', async (parm, retcode, message) => {
    const { job, vol, shown } = await runCase(parm);
    expect(job.retcode, job.log).toBe(retcode);
    expect(job.log).toMatch(message);
    expect(shown).toEqual(['WRITTEN']);
    expect(lines(vol, 'T.OUT')).toEqual(['ONE', 'TWO']);
  });

  test.each(['+CRASH', '+EXIT'])('after %s, the disposition for an abend applies', async (parm) => {
    const { vol } = await runCase(parm, { 'T.A': flat(8, 'A') }, { OUTF: OUTF.replace('CATLG)', 'DELETE)') });
    expect(vol.list().map(({ name }) => name)).toEqual(['T.A']);
  });

  const HANG = { OUTF, PRT: `DSN=T.P,${NEW}` };

  test('a hang ends at the timeout', async () => {
    const { abend, vol, shown } = await run(cobol(CASES, { timeout: 1500 }), testVolume(), HANG, {
      parm: '+HANG',
    });
    expect(abend).toBe('S322');
    expect(lines(vol, 'T.OUT')).toEqual(['ONE', 'TWO', 'THREE']);
    expect(isRunning(Number(shown[1]))).toBe(false);
  });

  test('a cancel ends the process, and removes its folder', async () => {
    const [vol, cancel, temporary] = [testVolume(), new AbortController(), tempFolder()];
    vi.stubEnv('TMPDIR', temporary);
    const program = (step) => {
      const watch = setInterval(() => vol.stat('T.P').recfm && cancel.abort(), 50);
      return cobol(CASES)(step).finally(() => clearInterval(watch));
    };
    const { abend, shown } = await run(program, vol, HANG, { parm: '+HANG', signal: cancel.signal });
    expect(abend).toBe('S222');
    expect(lines(vol, 'T.OUT')).toEqual(['ONE', 'TWO', 'THREE']);
    await expect.poll(() => isRunning(Number(shown[1]))).toBe(false);
    await expect.poll(() => readdirSync(temporary).filter((name) => name.includes('step'))).toEqual([]);
  });

  test('the process goes when Node is killed', async () => {
    const temporary = tempFolder();
    const program = `import { cobol, runJcl } from 'recfs/jcl';
      const vol = recfs.openVolume();
      const P = (step) => {
        setInterval(() => vol.stat('T.P').recfm && console.log('hanging'), 50);
        return cobol(process.argv[1])(step);
      };
      const jcl = "//J JOB\\n//S EXEC PGM=P,PARM='+HANG'\\n//OUTF DD DUMMY\\n//PRT DD DSN=T.P,${NEW}";
      await runJcl(vol, jcl, { programs: { P } });`;
    const env = { ...process.env, TMPDIR: temporary };
    const node = spawn(process.execPath, nodeArguments(program, fileURLToPath(CASES)), { cwd: root, env });
    onTestFinished(() => void node.kill());
    await once(node.stdout, 'data');
    const folders = () => readdirSync(temporary).filter((name) => name.includes('step'));
    expect(folders()).toHaveLength(1);
    node.kill('SIGKILL');
    // The program removes its folder as its last act.
    await expect.poll(folders, { timeout: 10_000 }).toEqual([]);
  });
});
