import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import Database from 'better-sqlite3';
import fc from 'fast-check';
import { openVolume } from 'recfs';
import { expect, test } from 'vitest';
import { volumeFile } from '../../support.js';
import { expectOneFile, linesOf, scale, start, timeout } from './support.js';

const KILLS = 40 * scale;
const stamp = (round) => String(round).padStart(8, '0');
const text = { recfm: 'FB', lrecl: 8 };
const whole = (lines, count, flushed) => {
  expect(lines).toHaveLength(count);
  expect([[stamp(flushed)], [stamp(flushed + 1)]]).toContainEqual([...new Set(lines)]);
};

/** Each has what to start from, the child's `round(n)`, and what must hold once round `n` was reported. */
const workloads = {
  writes: {
    datasets: { SEQ: { ...text, records: [] } },
    program: `const file = mvsopen("//'SEQ'", 'ab,type=record');
      const round = (n) => { for (let i = 0; i < 50; i++) file.writeRecord(stamp(n)); file.flush(); };`,
    verify(vol, n) {
      const lines = linesOf(vol, 'SEQ');
      expect([n * 50, n * 50 + 50]).toContain(lines.length);
      expect(lines.every((line, i) => line === stamp(Math.floor(i / 50) + 1))).toBe(true);
    },
  },
  'member replacement': {
    datasets: { LIB: { ...text, members: { M: { records: Array(500).fill(stamp(0)) } } } },
    program: `const round = (n) => {
      const file = mvsopen("//'LIB(M)'", 'wb,type=record');
      for (let i = 0; i < 500; i++) { file.writeRecord(stamp(n)); if (i === 250) file.flush(); }
      file.close();
    };`,
    verify: (vol, n) => whole(linesOf(vol, 'LIB(M)'), 500, n),
  },
  'keyed updates with an alternate index': {
    datasets: {
      KS: {
        org: 'KSDS',
        lrecl: 16,
        key: { offset: 0, length: 8 },
        records: Array.from({ length: 100 }, (_, i) => stamp(i) + stamp(0)),
      },
    },
    deck: [
      ' DEFINE AIX(NAME(AX) RELATE(KS) KEYS(8 8) NONUNIQUEKEY UPGRADE -',
      '   RECORDSIZE(2000 2000) TRACKS(9 9))',
      ' BLDINDEX INDATASET(KS) OUTDATASET(AX)',
      ' DEFINE PATH(NAME(BYROUND) PATHENTRY(AX))',
    ].join('\n'),
    program: `const file = mvsopen("//'KS'", 'rb+,type=record');
      const round = (n) => {
        for (let i = 0; i < 100; i++) {
          vol.mvs.vsamlocate(file, stamp(i), 8, recfs.KEY_EQ);
          file.readRecord();
          vol.mvs.vsamupdate(file, stamp(i) + stamp(n));
        }
        file.flush();
      };`,
    verify(vol, n) {
      for (const name of ['KS', 'BYROUND'])
        whole(
          linesOf(vol, name).map((line) => line.slice(8)),
          100,
          n,
        );
    },
  },
  imports: {
    datasets: {},
    program: `const round = (n) => vol.import('I' + n, Buffer.alloc(n % 2 ? 8000 : 1600000, n), { format: 'fixed', recfm: 'FB', lrecl: 80 });`,
    verify(vol, n) {
      const { length } = vol.list();
      expect([n, n + 1]).toContain(length);
      for (let i = 1; i <= length; i++) expect(vol.stat(`I${i}`).records).toBe(i % 2 ? 100 : 20_000);
    },
  },
  seeding: {
    datasets: {},
    program: `const round = (n) => {
      const dataset = { recfm: 'FB', lrecl: 8, records: Array(200).fill(stamp(n)) };
      vol.seed({ datasets: { ['A' + n]: dataset, ['B' + n]: dataset } });
    };`,
    verify(vol, n) {
      expect([2 * n, 2 * n + 2]).toContain(vol.list().length);
      if (n > 0) whole(linesOf(vol, `B${n}`), 200, n);
    },
  },
};

test.for(Object.keys(workloads))(
  'kills during %s lose nothing that was flushed',
  { timeout },
  async (name) => {
    const { datasets, deck, program, verify } = workloads[name];
    const moments = fc.sample(fc.tuple(fc.nat(12), fc.nat(8)), { seed: 1, numRuns: KILLS, unbiased: true });
    const kill = async ([rounds, delay], turn) => {
      const path = volumeFile({ datasets });
      if (deck) {
        const vol = openVolume(path);
        vol.mvs.idcams(deck);
        vol.close();
      }
      const { child, ended } = start(
        `import { writeSync } from 'node:fs';
      const vol = recfs.openVolume(process.argv[1]), { mvsopen } = vol.mvs, stamp = ${stamp};
      vol.mvs.dynalloc({ ddname: 'WORK', dsname: 'WORK', normdisp: 'CATLG', conddisp: 'DELETE', recfm: 'FB', lrecl: 8 });
      ${program}
      for (let n = 0; n < 5000; round(++n)) if (n >= ${rounds}) writeSync(1, n + '\\n');`,
        path,
      );
      await Promise.race([once(child.stdout, 'data'), ended]);
      await setTimeout(delay);
      child.kill('SIGKILL');
      const flushed = Number((await ended).split('\n').at(-1));
      for (const readonly of turn % 2 ? [true, false] : [false]) {
        const vol = openVolume(path, { readonly });
        expect(vol.check()).toEqual([]);
        if (!readonly) verify(vol, flushed);
        if (!readonly) expect(vol.list('WORK')).toEqual([]);
        vol.close();
      }
      expectOneFile(path);
      const db = new Database(path);
      expect(db.prepare('SELECT id FROM contents WHERE loose').all()).toEqual([]);
      db.close();
    };
    for (const [turn, moment] of moments.entries()) await kill(moment, turn);
  },
);
