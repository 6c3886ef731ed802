import { copyFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { openVolume } from 'recfs';
import { expect, test } from 'vitest';
import { failure, recfs, tempPath, testVolume, volumeFile } from '../../support.js';
import { linesOf } from '../crash/support.js';
import {
  anotherProcess,
  fillDisk,
  fixture,
  format1File,
  names,
  opening,
  smallDisk,
  soundDump,
  textOf,
  UPDATE,
} from './support.js';

function onSmallDisk(context, source = volumeFile(fixture)) {
  const folder = smallDisk(context);
  const [path, filler] = [join(folder, 'test.db'), join(folder, 'filler')];
  copyFileSync(source, path);
  return { path, fill: () => fillDisk(filler), free: () => rmSync(filler) };
}

test.for([true, false])('reading needs no space, with readonly %s', (readonly, context) => {
  const { path, fill } = onSmallDisk(context);
  const expected = soundDump(path);
  fill();
  const vol = testVolume(undefined, { path, readonly });
  for (const name of ['SEQ', 'LIB(M)', 'KS'])
    expect([...vol.mvs.mvsopen(`//'${name}'`, 'rb,type=record').records()]).toHaveLength(1);
  expect([vol.dump(), vol.check(), vol.clone().dump()]).toEqual([expected, [], expected]);
  expect(recfs(['cat', path, 'LIB(M)']).stdout).toBe('OLD\n');
});

test('what a dead process left stops no reading on a full disk', async (context) => {
  const { path, fill } = onSmallDisk(context);
  const doomed = anotherProcess();
  await doomed.ask(`${opening(path)}; vol.mvs.dynalloc({ ddname: 'W', dsname: 'WORK', conddisp: 'DELETE' });
    vol.vms.vmsopen('>KEPT.TXT').close(); vol.vms.vmsopen('>GONE.TXT', 'fop=dlt'); void vol.mvs.mvsopen("//'LIB(M)'", 'w')`);
  await doomed.kill();
  rmSync(`${path}-locks`, { recursive: true });
  fill();
  const vol = testVolume(undefined, { path });
  expect([textOf(vol, 'LIB(M)'), vol.vms.vmsopen('KEPT.TXT').readLine()]).toEqual(['OLD', null]);
});

test.for([
  ['format 2', () => volumeFile(fixture), 'SEQ', 'KS'],
  ['format 1', format1File, 'K.FB', 'K.KSDS'],
])(
  'after a failed flush, a volume of %s can be listed and rescued',
  ([, source, sequential, keyed], context) => {
    const { path, fill } = onSmallDisk(context, source());
    const vol = openVolume(path);
    const before = names(vol);
    const [file, cluster] = [
      vol.mvs.mvsopen(`//'${sequential}'`, 'a'),
      vol.mvs.mvsopen(`//'${keyed}'`, UPDATE),
    ];
    file.write('LAST\n');
    cluster.writeRecord('ZQ');
    fill();
    expect(failure(() => file.flush()).code).toBe('ENOSPC');
    expect([names(vol), vol.check()]).toEqual([before, []]);
    const rescued = tempPath();
    vol.saveAs(rescued);
    for (const copy of [testVolume(undefined, { path: rescued }), vol.clone()]) {
      const last = (name) => linesOf(copy, name).at(-1).trim();
      expect([last(sequential), last(keyed), copy.check()]).toEqual(['LAST', 'ZQ', []]);
    }
    expect(failure(() => vol.saveAs(`${path}.copy`))).toMatchObject({ code: 'ENOSPC' });
    expect(failure(vol.close).code).toBe('ENOSPC');
    expect(soundDump(path)).toEqual(soundDump(source()));
  },
);

test('locks are released on a full disk', async (context) => {
  const { path, fill, free } = onSmallDisk(context);
  const vol = testVolume(undefined, { path });
  // Enough to fill the last page of any list of locks.
  const files = Array.from({ length: 400 }, () => vol.mvs.mvsopen("//'SEQ'"));
  fill();
  for (const file of files) file.close();
  free();
  expect(await anotherProcess().ask(`${opening(path)}; vol.remove('SEQ')`)).toBe(true);
});

test("a cluster's discarded changes take its index's along, though a reader has it open", (context) => {
  const index = { org: 'AIX', relate: 'KS', key: { offset: 2, length: 1 } };
  const { path, fill, free } = onSmallDisk(
    context,
    volumeFile({ datasets: { ...fixture.datasets, AX: index } }),
  );
  const vol = testVolume(undefined, { path });
  vol.mvs.mvsopen("//'KS'", 'rb,type=record');
  const writer = vol.mvs.mvsopen("//'KS'", UPDATE);
  writer.writeRecord('B second');
  fill();
  expect(failure(() => writer.close()).code).toBe('ENOSPC');
  free();
  expect([vol.check(), textOf(vol, 'KS')]).toEqual([[], 'A first']);
});
