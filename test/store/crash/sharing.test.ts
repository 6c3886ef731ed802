import { once } from 'node:events';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { openVolume } from 'recfs';
import { expect, test } from 'vitest';
import { failure, root, tempPath, testVolume, volumeFile } from '../../support.js';
import { expectOneFile, linesOf, scale, start, timeout } from './support.js';

const ROUNDS = 30 * scale;
const text = { recfm: 'FB', lrecl: 8 };

/** Four processes, let go together once all have loaded. */
async function four(path, program) {
  const all = [0, 1, 2, 3].map((me) =>
    start(
      `import { once } from 'node:events';
      console.log();
      await once(process.stdin.resume(), 'end');
      const me = ${me}, vol = recfs.openVolume(process.argv[1]), { mvsopen } = vol.mvs;
      const retry = (action) => {
        for (;;) try { return action(); } catch (error) { if (error.code !== 'EBUSY') throw error; }
      };
      ${program}`,
      path,
    ),
  );
  await Promise.all(all.map(({ child }) => once(child.stdout, 'data')));
  for (const { child } of all) child.stdin.end();
  await Promise.all(all.map(({ ended }) => ended));
  const vol = openVolume(path);
  expect(vol.check()).toEqual([]);
  vol.close();
  expectOneFile(path);
  return testVolume(undefined, { path });
}

test('four processes create one volume, and no version number twice', { timeout }, async () => {
  const vol = await four(
    tempPath(),
    `for (let i = 0; i < ${ROUNDS}; i++) vol.vms.vmsopen('>F.TXT').close();`,
  );
  expect(vol.list().filter(({ name }) => name.includes('F.TXT;'))).toHaveLength(4 * ROUNDS);
});

test('four processes make no generation number twice', { timeout }, async () => {
  const vol = await four(
    volumeFile({ datasets: { 'A.GDG': { org: 'GDG', limit: 999 } } }),
    `for (let i = 0; i < 30; i++) {
      retry(() => {
        const job = vol.job();
        try {
          job.mvsopen("//'A.GDG(+1)'", 'w').write(me + '.' + i + '\\n');
        } finally {
          job.end();
        }
      });
    }`,
  );
  expect(vol.list().filter(({ name }) => /^A\.GDG\.G\d{4}V00$/.test(name))).toHaveLength(120);
  expect(new Set(vol.mvs.mvsopen("//'A.GDG'").lines()).size).toBe(120);
});

test('four processes lose no update, record or member', { timeout }, async () => {
  const path = volumeFile({
    datasets: {
      COUNT: { org: 'KSDS', lrecl: 8, key: { offset: 0, length: 1 }, shareoptions: [3, 3], records: ['K0'] },
      LOG: { ...text, records: [] },
      LIB: { ...text, org: 'PDSE', members: {} },
    },
  });
  const vol = await four(
    path,
    `for (const name of ['COUNT', 'LOG', 'LIB']) vol.mvs.dynalloc({ ddname: name, dsname: name, status: 'SHR' });
    const count = mvsopen('DD:COUNT', 'rb+,type=record'), log = mvsopen('DD:LOG', 'ab,type=record');
    for (let i = 0; i < ${ROUNDS}; i++) {
      retry(() => {
        vol.mvs.vsamlocate(count, 'K', 1, recfs.KEY_EQ);
        vol.mvs.vsamupdate(count, 'K' + (Number(count.decode(count.readRecord()).slice(1)) + 1));
      });
      log.writeRecord(String(me * 1e6 + i).padStart(8));
      mvsopen('DD:LIB(M' + me + i + ')', 'w').close();
    }`,
  );
  expect(linesOf(vol, 'COUNT')).toEqual([`K${4 * ROUNDS}`]);
  expect(new Set(linesOf(vol, 'LOG')).size).toBe(4 * ROUNDS);
  expect(vol.mvs.pds_mem("//'LIB'")).toHaveLength(4 * ROUNDS);
});

test('readers see a member whole while another process keeps replacing it', { timeout }, async () => {
  const members = { M: { records: Array(100).fill('original') } };
  const vol = await four(
    volumeFile({ datasets: { LIB: { ...text, org: 'PDSE', members } } }),
    `vol.mvs.dynalloc({ ddname: 'LIB', dsname: 'LIB', status: 'SHR' });
    for (let i = 0; i < ${ROUNDS} * (me ? 40 : 10); i++) {
      const file = mvsopen('DD:LIB(M)', me ? 'r' : 'w');
      if (!me) file.write((i + '\\n').repeat(100));
      else {
        const lines = [...file.lines()];
        if (lines.length !== 100 || new Set(lines).size !== 1) throw new Error('torn: ' + lines);
      }
      file.close();
    }`,
  );
  expect(linesOf(vol, 'LIB(M)')[99].trim()).toBe(String(ROUNDS * 10 - 1));
});

test('a terminated worker keeps what it flushed and frees its locks', async () => {
  const path = volumeFile({ datasets: { SEQ: { ...text, records: [] } } });
  const worker = new Worker(
    `const { workerData: [library, path], parentPort } = require('node:worker_threads');
    const file = require(library).openVolume(path).mvs.mvsopen("//'SEQ'", 'a');
    file.write('12345678\\n');
    file.flush();
    parentPort.on('message', () => file.close()).postMessage('flushed');`,
    { eval: true, workerData: [join(root, 'dist/index.cjs'), path] },
  );
  await once(worker, 'message');
  const vol = testVolume(undefined, { path });
  expect(failure(() => vol.remove('SEQ')).code).toBe('EBUSY');
  await worker.terminate();
  expect(linesOf(vol, 'SEQ')).toEqual(['12345678']);
  expect(vol.remove('SEQ')).toBe(true);
  vol.close();
  expectOneFile(path);
});
