import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import Database from 'better-sqlite3';
import { KEY_EQ, openVolume } from 'recfs';
import { expect, onTestFinished, test } from 'vitest';
import { failure, recfs, root, tempFolder, tempPath, testVolume, volumeFile } from '../../support.js';
import { expectOneFile, start } from '../crash/support.js';
import { anotherProcess, FIXED, fixture, opening, put, soundDump, textOf, UPDATE } from './support.js';

const keys = Array.from({ length: 20_000 }, (_, n) => `${n}`.padStart(8, '0').padEnd(80, '.'));
const large = {
  datasets: {
    BIG: { recfm: 'FB', lrecl: 80, records: keys },
    KEYED: { org: 'KSDS', lrecl: 80, key: { offset: 0, length: 8 }, records: keys },
  },
};

function startRecfs(...args) {
  const child = spawn(process.execPath, [join(root, 'dist/cli/main.js'), ...args]);
  onTestFinished(() => void child.kill('SIGKILL'));
  return child;
}

test.for([
  ['cat', 'BIG'],
  ['cat', 'KEYED'],
  ['export', 'KEYED'],
])('%s %s into a pager holds up no writer, and prints the volume as it was', async ([command, name]) => {
  const path = volumeFile(large);
  const pager = startRecfs(command, path, name);
  await once(pager.stdout, 'readable');
  const vol = testVolume(undefined, { path, busyTimeout: 10_000 });
  vol.remove('BIG');
  const cluster = vol.mvs.mvsopen("//'KEYED'", UPDATE);
  vol.mvs.vsamlocate(cluster, '00019999', 8, KEY_EQ);
  cluster.readRecord();
  vol.mvs.vsamdelrec(cluster);
  cluster.close();
  expect((await text(pager.stdout)) === `${keys.join('\n')}\n`).toBe(true);
});

test('a long read in the library lets a writer in, and still sees one state', async () => {
  const path = volumeFile(large);
  const writer = anotherProcess();
  await writer.ask(opening(path));
  // This copybook keeps the export going for 40 seconds, or until the writer is done.
  const { child, ended } = start(
    `import { existsSync, writeSync } from 'node:fs';
    const [, path, done] = process.argv, book = recfs.copybook('       01 R PIC X(80).');
    const slow = { ...book, withCodepage: () => slow, decode(record) {
      writeSync(1, '.');
      if (!existsSync(done)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
      return book.decode(record);
    } };
    console.log(recfs.openVolume(path).export('KEYED', { copybook: slow }).toString().match(/"R"/g).length);`,
    path,
    join(dirname(path), 'done'),
  );
  await once(child.stdout, 'data');
  expect(await writer.ask(`vol.remove('KEYED')`)).toBe(true);
  writeFileSync(join(dirname(path), 'done'), '');
  expect((await ended).replaceAll('.', '')).toBe('20000');
});

test.for([
  ['reading', 'BEGIN; SELECT * FROM catalog'],
  ['writing', 'BEGIN IMMEDIATE'],
])('a SQL tool that is %s is named, after the wait that was set', ([activity, sql]) => {
  const path = volumeFile(fixture);
  const vol = testVolume(undefined, { path, busyTimeout: 20 });
  const file = vol.mvs.mvsopen("//'SEQ'", 'a');
  file.write('TWO\n');
  const tool = new Database(path).exec(sql);
  const message = new RegExp(`is ${activity}.* 20 ms`);
  expect(failure(() => file.flush())).toMatchObject({
    code: 'EBUSY',
    message: expect.stringMatching(message),
  });
  expect(recfs(['rm', path, 'LIB', '--busy-timeout', '20']).stderr).toMatch(message);
  tool.close();
  file.close();
  expect(textOf(vol, 'SEQ')).toBe('ONE\nTWO');
});

test.for(['COPY', 'DKA0:[000000]COPY.TXT'])('export can be piped into an import of %s', async (name) => {
  const path = volumeFile(large);
  const importing = startRecfs('import', path, name, '-', '--format', 'text');
  // Once it has the volume open, it must not keep it while it waits for input.
  while (readdirSync(dirname(path)).length === 1) await setTimeout(5);
  startRecfs('export', path, 'BIG', '--busy-timeout', '10000').stdout.pipe(importing.stdin);
  expect(await once(importing, 'exit')).toEqual([0, null]);
  expect(testVolume(undefined, { path }).stat(name).records).toBe(20_000);
});

test('backup makes a whole copy while another process writes', async () => {
  const [path, folder] = [volumeFile(fixture), tempFolder()];
  const { child } = start(
    `const vol = recfs.openVolume(process.argv[1]), dataset = { recfm: 'FB', lrecl: 8, records: ['X'] };
    console.log();
    for (let n = 0; n < 1e5; n++) vol.seed({ datasets: { ['A' + n]: dataset, ['B' + n]: dataset } });`,
    path,
  );
  await once(child.stdout, 'data');
  const target = join(folder, 'test.db');
  for (const flags of [[], ['--overwrite']]) {
    expect(recfs(['backup', path, target, ...flags])).toMatchObject({ status: 0, stderr: '' });
    expectOneFile(target);
    expect(Object.keys(soundDump(target).datasets).length % 2).toBe(1);
  }
  expect(recfs(['backup', path, target])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/exists/),
  });
  expect(child.exitCode).toBe(null);
});

test.for([
  ['export', 'SIGINT'],
  ['export', 'SIGTERM'],
  ['backup', 'SIGINT'],
])('%s leaves nothing behind after %s', async ([command, signal]) => {
  const [path, target] = [tempPath(), tempPath('out')];
  const vol = testVolume(undefined, { path, syncCommits: false });
  vol.import('BIG', Buffer.alloc(80e6, 0xc1), FIXED);
  vol.close();
  const child = startRecfs(command, path, ...(command === 'export' ? ['BIG'] : []), target);
  while (readdirSync(dirname(target)).length === 0) await setTimeout(1);
  child.kill(signal);
  expect(await once(child, 'exit')).toEqual([null, signal]);
  expect(readdirSync(dirname(target)).filter((name) => name !== 'out')).toEqual([]);
  expectOneFile(path);
});

test('a signal handler can close a volume as an abend', async () => {
  const path = volumeFile(fixture);
  const { child, ended } = start(
    `const vol = recfs.openVolume(process.argv[1]);
    process.once('SIGTERM', () => { vol.close({ abend: true }); process.stdin.destroy(); });
    vol.mvs.dynalloc({ ddname: 'W', dsname: 'WORK', normdisp: 'CATLG', conddisp: 'DELETE' });
    vol.mvs.mvsopen("//'SEQ'", 'a').write('TWO\\n');
    vol.mvs.mvsopen("//'LIB(M)'", 'w').write('HALF\\n');
    process.stdin.resume();
    console.log();`,
    path,
  );
  await once(child.stdout, 'data');
  child.kill('SIGTERM');
  await ended;
  const { SEQ, LIB, WORK } = soundDump(path).datasets;
  expect([SEQ.records, LIB.members.M.records, WORK]).toEqual([['ONE', 'TWO'], ['OLD'], undefined]);
});

test('without syncCommits, what is flushed still survives a kill', async () => {
  const [path, writer] = [volumeFile(fixture), anotherProcess()];
  await writer.ask(`${opening(path, { syncCommits: false })}; put(vol, 'NEW')`);
  await writer.kill();
  const vol = testVolume(undefined, { path });
  put(vol, 'NEXT');
  expect([textOf(vol, 'NEW'), vol.check()]).toEqual(['NEW', []]);
});

test("a long read drops no lock of the process's other connections", async () => {
  const path = volumeFile(fixture);
  const [vol] = [openVolume(path), testVolume(undefined, { path })];
  // It stands for another thread, in the middle of a read.
  const sibling = new Database(path);
  onTestFinished(() => void sibling.close());
  sibling.exec('BEGIN; SELECT count(*) FROM entries');
  expect(vol.check()).toEqual([]);
  vol.close();
  const writer = anotherProcess();
  await writer.ask(opening(path, { busyTimeout: 50 }));
  expect(await writer.ask("put(vol, 'LATE')")).toMatchObject({ code: 'EBUSY' });
});

test('a clone waits for a commit of another process', async () => {
  const path = volumeFile(fixture);
  const vol = testVolume(undefined, { path, readonly: true });
  const { child, ended } = start(
    `const file = recfs.openVolume(process.argv[1], { syncCommits: false }).mvs.mvsopen("//'SEQ'", 'a');
    for (console.log(); ; file.flush()) file.write('MORE\\n');`,
    path,
  );
  await once(child.stdout, 'data');
  for (let n = 0; n < 200; n++) {
    await setTimeout(0);
    const clone = vol.clone();
    expect(clone.stat('SEQ').records).toBeGreaterThan(0);
    clone.close();
  }
  child.kill('SIGKILL');
  await ended;
});

test('diff of two volumes on one file stores what each has buffered', () => {
  const path = volumeFile(fixture);
  const [first, second] = [1, 2].map(() => testVolume(undefined, { path, busyTimeout: 50 }));
  second.mvs.mvsopen("//'SEQ'", 'a').write('TWO\n');
  expect(first.diff(second)).toEqual([]);
  expect(textOf(first, 'SEQ')).toBe('ONE\nTWO');
});

test('a member whose close finds the volume busy says that it must be written again', () => {
  const path = volumeFile(fixture);
  const vol = testVolume(undefined, { path, busyTimeout: 0 });
  const member = vol.mvs.mvsopen("//'LIB(M)'", 'w');
  member.write('NEW\n');
  const reader = new Database(path).exec('BEGIN; SELECT * FROM volume');
  expect(failure(() => member.close()).message).toMatch(
    /^LIB\(M\) was not stored, so open it and write it again/,
  );
  reader.close();
  expect(textOf(vol, 'LIB(M)')).toBe('OLD');
});
