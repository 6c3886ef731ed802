import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { DISP_CATLG, DISP_NEW, DSORG_PS, RECFM_FB } from 'recfs';
import { expect, test } from 'vitest';
import { failure, inAnotherProcess, nodeArguments, root, tempPath, testVolume } from '../../support.js';
import { setUp } from '../support.js';

const data = {
  'A.ONE': { lrecl: 20, records: ['one'] },
  'A.TWO': { lrecl: 20, records: ['two'] },
  'A.WIDE': { lrecl: 30 },
  'A.LIB1': { space: { primary: 2, directory: 44 }, members: { M: { records: ['first'] } } },
  'A.LIB2': { members: { M: { records: ['second'] }, N: { records: ['only'] } } },
  'A.SECRET': { password: 'sesame', records: ['gold'] },
};
const shr = (ddname, dsname) => ({ ddname, dsname, status: 'SHR' });

test.each([
  [
    { status: DISP_NEW, normdisp: DISP_CATLG, dsorg: DSORG_PS, recfm: RECFM_FB, lrecl: 80 },
    { recfm: 'FB', blksize: 27920 },
  ],
  [
    { status: 'new', recfm: 'vb', lrecl: 84 },
    { recfm: 'VB', blksize: 27998 },
  ],
  [{ dirblk: 1 }, { org: 'PO' }],
  [{ dsntype: 'LIBRARY' }, { org: 'PDSE' }],
  [{ recorg: 'KS', lrecl: 20, keylength: 4 }, { org: 'KSDS' }],
  [{ like: 'A.LIB1' }, { org: 'PO', lrecl: 80 }],
  [{ refdd: 'IN' }, { recfm: 'FB', lrecl: 20 }],
  [{ dcbrefdd: 'IN' }, { recfm: 'FB', lrecl: 20 }],
  [{ dcbrefds: 'A.WIDE' }, { recfm: 'FB', lrecl: 30 }],
])('creates from %j', (request, expected) => {
  const { dynalloc, vol } = setUp(data);
  dynalloc(shr('IN', 'A.ONE'));
  expect(dynalloc({ dsname: 'a.new', ...request })).toMatchObject({ ddname: 'SYS00001', dsname: 'A.NEW' });
  expect(vol.stat('A.NEW')).toMatchObject(expected);
});

test.each([
  [shr('IN', 'A.TWO'), 'EEXIST', 0x410],
  [shr('X', 'A.NONE'), 'ENOENT', 0x1708],
  [{ dsname: 'A.TWO' }, 'EEXIST', 0x4704],
  [{ dsname: 'A.N', dsorg: 'IS' }, 'EINVAL', 0x35c],
  [{ dsname: 'A.N', colour: 1 }, 'EINVAL', 0x35c],
  [{ ...shr('X', 'A.TWO'), volser: 'OTHER' }, 'ENOENT', 0x218],
])('refuses %j', (request, code, errcode) => {
  const { dynalloc, allocations } = setUp(data);
  dynalloc(shr('IN', 'A.ONE'));
  expect(failure(() => dynalloc(request))).toMatchObject({ code, native: { errcode } });
  expect(allocations()).toHaveLength(1);
});

test.each([
  [{}, false, false],
  [{ normdisp: 'CATLG' }, true, true],
  [{ normdisp: 'CATLG', conddisp: 'DELETE' }, true, false],
  [{ normdisp: 'DELETE', conddisp: 'KEEP' }, false, true],
  [{ status: 'MOD', normdisp: 'UNCATLG' }, true, true],
])('%j: kept after a normal end %s, after an abend %s', (request, ...kept) => {
  const results = [false, true].map((abend) => {
    const { dynalloc, end, sysdsnr } = setUp();
    dynalloc({ dsname: 'A.NEW', recfm: 'FB', ...request });
    end({ abend });
    return sysdsnr("//'A.NEW'");
  });
  expect(results).toEqual(kept);
});

test.each([
  ['MOD', 'one\nnew\n'],
  ['OLD', 'new\n'],
])('w through a %s DD', (status, expected) => {
  const { dynalloc, put, text } = setUp(data);
  dynalloc({ ddname: 'X', dsname: 'A.ONE', status });
  put('dd:X', 'w', 'new\n');
  expect(text('dd:X')).toBe(expected);
});

test('DUMMY, SYSOUT, host files, memory files and passwords', () => {
  const { dynalloc, put, text, sysout, sysdsnr, end } = setUp(data);
  const pathname = tempPath('out.txt');
  dynalloc({ ddname: 'NULL', misc_flags: 'DUMMY_DSN' });
  dynalloc({ ddname: 'PRINT', sysout: 'A' });
  dynalloc({ ddname: 'QUIET', sysout: '*' });
  dynalloc({ ddname: 'HOST', pathname, pathopts: 'OCREAT,ORDWR' });
  for (const name of ['dd:NULL', 'dd:PRINT', 'dd:HOST']) put(name, 'w', 'é\n');
  put('//MEM', 'w,type=memory', 'é\n');
  expect([text('dd:NULL'), text('//MEM'), readFileSync(pathname, 'utf8')]).toEqual(['', 'é\n', 'é\n']);
  expect(failure(() => text("//'A.SECRET'")).code).toBe('EACCES');
  dynalloc({ ...shr('S', 'A.SECRET'), password: 'sesame' });
  expect(text('dd:S')).toBe('gold\n');
  end();
  expect([sysout('PRINT'), sysout('QUIET'), sysdsnr('//MEM')]).toEqual(['é\n', '', false]);
});

test.each([
  [['A.ONE', 'A.TWO'], 'dd:D0', 'one\ntwo\n'],
  [['A.ONE', 'NULLFILE', 'A.TWO'], 'dd:D0', 'one\n'],
  [['A.LIB1(M)', 'A.LIB2(N)'], 'dd:D0', 'first\nonly\n'],
  [['A.LIB1', 'A.LIB2'], 'dd:D0(M)', 'first\n'],
  [['A.LIB1', 'A.LIB2'], 'dd:D0(N)', 'only\n'],
])('concatenates %j as %s', (names, name, expected) => {
  const { dynalloc, concatenate, text, put } = setUp(data);
  concatenate(...names.map((dsname, i) => dynalloc(shr(`D${i}`, dsname)).ddname));
  expect(text(name)).toBe(expected);
  expect(failure(() => put(name, 'w', 'x')).code).toBe('EINVAL');
});

test.each([
  ['A.LIB%', ['A.LIB1', 'A.LIB2']],
  ['**.T*', ['A.TWO']],
  ['A.ONE.*', []],
])('dsname_level %s', (level, names) => expect(setUp(data).dsname_level(level)).toEqual(names));

test.each([
  ['SHR', 'SHR', 'ok'],
  ['SHR', 'OLD', 'EBUSY true'],
  ['OLD', 'SHR', 'EBUSY true'],
])('%s, then %s from another process', (held, status, expected) => {
  const path = tempPath();
  testVolume({ datasets: data }, { path })
    .job({ name: 'PAYROLL' })
    .dynalloc({ dsname: 'A.ONE', status: held });
  const program = `try {
      recfs.openVolume(process.argv[1]).mvs.dynalloc({ dsname: 'A.ONE', status: process.argv[2] });
      console.log('ok');
    } catch (error) { console.log(error.code, error.message.includes('PAYROLL')); }`;
  expect(inAnotherProcess(program, path, status)).toBe(expected);
});

test('a killed process loses only what it was to delete', () => {
  const path = tempPath();
  const program = `const { dynalloc, dynfree, rename } = recfs.openVolume(process.argv[1]).mvs;
    dynalloc({ dsname: 'A.GONE', normdisp: 'CATLG', conddisp: 'DELETE' });
    dynalloc({ dsname: 'A.KEPT', normdisp: 'CATLG' });
    dynalloc({ dsname: 'A.WORK' });
    rename("//'A.WORK'", "//'A.RENAMED'");
    dynalloc({ ddname: 'FIRST', dsname: 'A.SAVED' });
    dynalloc({ ddname: 'SECOND', dsname: 'A.SAVED', status: 'OLD' });
    dynfree({ ddname: 'FIRST' });
    dynfree({ ddname: 'SECOND', normdisp: 'KEEP' });
    process.kill(process.pid, 'SIGKILL');`;
  expect(spawnSync(process.execPath, nodeArguments(program, path), { cwd: root }).signal).toBe('SIGKILL');
  expect(testVolume(undefined, { path }).mvs.dsname_level('A')).toEqual(['A.KEPT', 'A.RENAMED', 'A.SAVED']);
});

test('a job used again after its end is still ended with the volume', () => {
  const path = tempPath();
  const vol = testVolume(undefined, { path });
  vol.mvs.end();
  vol.mvs.mvsopen('//LATE', 'w').write('late\n');
  vol.close();
  expect(setUp({}, { path }).text('//LATE')).toBe('late\n');
});
