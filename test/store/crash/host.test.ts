import { spawnSync } from 'node:child_process';
import { appendFileSync, chmodSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { KEY_EQ, openVolume } from 'recfs';
import { expect, test } from 'vitest';
import { hasProgram, inAnotherProcess, nodeArguments, root, testVolume, volumeFile } from '../../support.js';
import { expectOneFile, linesOf, start } from './support.js';

const fixture = { datasets: { LIB: { recfm: 'FB', lrecl: 4, members: { M: { records: ['KEPT'] } } } } };
const CODE = `const code = (action) => { try { action(); return 'ok'; } catch (error) { return error.code; } };`;

test.skipIf(!hasProgram('bash'))('past a file size limit, every attempt to store fails', () => {
  const path = volumeFile(fixture);
  const program = `${CODE}
    const vol = recfs.openVolume(process.argv[1]), file = vol.mvs.mvsopen("//'LIB(M)'", 'wb');
    file.write(Buffer.alloc(600_000));
    const load = () => vol.import('BIG', Buffer.alloc(4 << 20), { format: 'fixed', recfm: 'FB', lrecl: 4 });
    console.log([() => file.flush(), () => file.flush(), () => file.close(), load].map(code).join());`;
  const command = ['-c', 'ulimit -f 512; exec "$@"', '-', process.execPath, ...nodeArguments(program, path)];
  const { stdout, stderr } = spawnSync('bash', command, { cwd: root, encoding: 'utf8' });
  expect([stdout.trim(), stderr.slice(-1500)]).toEqual(['EIO,EIO,EIO,EIO', '']);
  expectOneFile(path);
  const vol = testVolume(undefined, { path });
  expect([vol.check(), vol.list('BIG'), linesOf(vol, 'LIB(M)')]).toEqual([[], [], ['KEPT']]);
});

test.skipIf(!hasProgram('prlimit'))('a member that missed a write is not stowed once there is room', () => {
  const path = volumeFile(fixture);
  const printed = inAnotherProcess(
    `${CODE}
    import { execFileSync } from 'node:child_process';
    const limit = (bytes) => execFileSync('prlimit', ['--pid=' + process.pid, '--fsize=' + bytes + ':']);
    const file = recfs.openVolume(process.argv[1]).mvs.mvsopen("//'LIB(M)'", 'wb');
    limit(1 << 19);
    console.log(code(() => file.write(Buffer.alloc(20 << 20))));
    limit('unlimited');
    file.close();`,
    path,
  );
  expect([printed, linesOf(testVolume(undefined, { path }), 'LIB(M)')]).toEqual(['EIO', ['KEPT']]);
});

test.skipIf(!process.getuid)('a volume in a read-only folder can be read but not changed', () => {
  const path = volumeFile(fixture);
  const before = readFileSync(path);
  chmodSync(dirname(path), 0o555);
  const printed = inAnotherProcess(
    `${CODE}
    recfs.openVolume().close();
    if (process.getuid() === 0) process.setuid(65534);
    const vol = recfs.openVolume(process.argv[1]);
    const file = vol.mvs.mvsopen("//'LIB(M)'", 'r'), line = file.readLine();
    file.close();
    console.log(line, code(() => vol.remove('LIB')));`,
    path,
  );
  chmodSync(dirname(path), 0o700);
  expect(printed).toBe('KEPT EROFS');
  expect(readFileSync(path).equals(before)).toBe(true);
});

test('a page half copied from the log is not taken for truncation', async () => {
  const path = volumeFile(fixture);
  await start(
    `const vol = recfs.openVolume(process.argv[1]);
    for (let i = 0; i < 20; i++) vol.import('D' + i, Buffer.alloc(40000), { format: 'fixed', recfm: 'FB', lrecl: 4 });
    process.kill(process.pid, 'SIGKILL');`,
    path,
  ).ended;
  appendFileSync(path, Buffer.alloc(4096));
  const vol = testVolume(undefined, { path });
  expect([vol.check(), vol.stat('D19').records]).toEqual([[], 10_000]);
});

test('a journal that was never filled is removed', () => {
  const path = volumeFile(fixture);
  writeFileSync(`${path}-journal`, Buffer.alloc(512));
  openVolume(path).close();
  expectOneFile(path);
});

const key = (n) => String(n).padStart(200, '0').slice(-200);
const churns = {
  'replaced members': (vol) => {
    const file = vol.mvs.mvsopen("//'LIB(M)'", 'wb');
    file.write(Buffer.alloc(200_000));
    file.close();
  },
  'deleted data sets': (vol) => {
    vol.import('D', Buffer.alloc(200_000), { format: 'fixed', recfm: 'FB', lrecl: 80 });
    vol.remove('D');
  },
  'a KSDS used as a queue': (vol, round) => churnKeys(vol, round, () => true),
  'a KSDS that keeps one key in fifty': (vol, round) => churnKeys(vol, round, (n) => n % 50 > 0),
};

function churnKeys(vol, round, deleted) {
  const file = vol.mvs.mvsopen("//'KS'", 'rb+,type=record');
  const numbers = Array.from({ length: 1000 }, (_, i) => round * 1000 + i);
  for (const n of numbers) file.writeRecord(key(n));
  file.flush();
  for (const n of numbers.filter(deleted)) {
    vol.mvs.vsamlocate(file, key(n), 200, KEY_EQ);
    file.readRecord();
    vol.mvs.vsamdelrec(file);
  }
  file.close();
}

test.for(Object.keys(churns))('space is reused after %s', (name) => {
  const cluster = { org: 'KSDS', lrecl: 200, key: { offset: 0, length: 200 }, records: [key(0)] };
  const path = volumeFile({ datasets: { ...fixture.datasets, KS: cluster } });
  const vol = openVolume(path);
  for (let round = 1; round <= 40; round++) churns[name](vol, round);
  vol.close();
  // 8 MB have passed through.
  expect(statSync(path).size).toBeLessThan(2 << 20);
});
