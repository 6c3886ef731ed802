// What people do to files: copy, restore, move, link and mount them. "HTC" is SQLite's "How To Corrupt" page.
import {
  chmodSync,
  chownSync,
  copyFileSync,
  cpSync,
  existsSync,
  linkSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { openVolume } from 'recfs';
import { describe, expect, test } from 'vitest';
import { failure, tempFolder, tempPath, testVolume, volumeFile } from '../../support.js';
import { expectOneFile } from '../crash/support.js';
import {
  anotherProcess,
  fixture,
  keepBusy,
  killDuringImport,
  mount,
  NOBODY,
  names,
  needRoot,
  opening,
  put,
  soundDump,
  TEXT,
  textOf,
  UPDATE,
} from './support.js';

const good = { datasets: { GOOD: { ...TEXT, records: ['GOOD'] } } };
const openCluster = `void (file = vol.mvs.mvsopen("//'KS'", '${UPDATE}'))`;

describe('restoring a volume after a kill (HTC 1.4)', () => {
  test('a copy put over a busy volume opens as it was', async () => {
    const [path, copy] = [volumeFile(fixture), volumeFile(good)];
    const writer = anotherProcess();
    await writer.ask(`${opening(path)}; keepBusy(vol)`);
    await writer.kill();
    copyFileSync(copy, path);
    expect(soundDump(path)).toEqual(soundDump(copy));
  });

  test.for(['another volume', 'an older copy', 'a copy one commit ahead'])(
    'a half-made commit is not undone into %s',
    async (kind) => {
      const [path, copy] = [volumeFile(fixture), volumeFile(good)];
      if (kind !== 'another volume') copyFileSync(path, copy);
      testVolume({ datasets: { MORE: TEXT } }, { path: kind === 'an older copy' ? path : copy }).close();
      await killDuringImport(path);
      copyFileSync(copy, path);
      for (const readonly of [true, false])
        expect(failure(() => openVolume(path, { readonly })).message).toMatch(/test\.db-journal.*delete it/);
      expect(readFileSync(path).equals(readFileSync(copy))).toBe(true);
      rmSync(`${path}-journal`);
      expect(soundDump(path)).toEqual(soundDump(copy));
    },
  );

  test('a copy from just before the killed commit opens', async () => {
    const [path, copy] = [volumeFile(fixture), tempPath()];
    copyFileSync(path, copy);
    await killDuringImport(path);
    copyFileSync(copy, path);
    expect(soundDump(path)).toEqual(soundDump(copy));
    expectOneFile(path);
  });

  test('a copy of the whole folder recovers, and one of the file alone is known to be torn', async () => {
    const [path, folder, alone] = [volumeFile(fixture), tempFolder(), tempPath()];
    const before = soundDump(path);
    await killDuringImport(path);
    cpSync(dirname(path), folder, { recursive: true });
    copyFileSync(path, alone);
    expect(soundDump(join(folder, 'test.db'))).toEqual(before);
    expect(failure(() => openVolume(alone)).message).toMatch(/half a commit.*-journal/);
  });

  test('saveAs over a killed import gives a sound file', async () => {
    const [path, vol] = [volumeFile(fixture), testVolume(good)];
    await killDuringImport(path);
    vol.saveAs(path, { overwrite: true });
    expectOneFile(path);
    expect(soundDump(path)).toEqual(vol.dump());
  });
});

describe('replacing a volume that is open (HTC 2.5)', () => {
  test.for(['directly', 'opened by a link', 'named by a link'])(
    'saveAs and export refuse: %s',
    async (how) => {
      const [path, link] = [volumeFile(fixture), tempPath('link.db')];
      symlinkSync(path, link);
      const user = anotherProcess();
      await user.ask(opening(how === 'opened by a link' ? link : path));
      const [vol, target] = [testVolume(good), how === 'named by a link' ? link : path];
      const refusal = { code: 'EBUSY', message: expect.stringContaining(`process ${user.pid}`) };
      expect(failure(() => vol.saveAs(target, { overwrite: true }))).toMatchObject(refusal);
      expect(failure(() => vol.export('GOOD', { to: target, overwrite: true }))).toMatchObject(refusal);
      await user.ask(`put(vol, 'LATER'); vol.close()`);
      expect(soundDump(path).datasets).toHaveProperty('LATER');
    },
  );

  test.for([
    ['moved', (path) => renameSync(path, `${path}.old`)],
    ['deleted', (path) => rmSync(path)],
    ['deleted with its folder', (path) => rmSync(dirname(path), { recursive: true })],
    ['replaced', (path) => renameSync(volumeFile(good), path)],
  ])('a write to a file that was %s says so, and saveAs rescues it', ([, harm]) => {
    const [path, rescued] = [volumeFile(fixture), tempPath()];
    const vol = openVolume(path);
    keepBusy(vol);
    const file = vol.mvs.mvsopen("//'SEQ'", 'a');
    file.write('TWO\n');
    harm(path);
    for (const write of [() => file.flush(), () => put(vol, 'NEW'), () => vol.remove('LIB')])
      expect(failure(write).message).toMatch(/moved, deleted or replaced/);
    vol.saveAs(rescued);
    expect(failure(vol.close).code).toBe('EIO');
    expect(soundDump(rescued).datasets.SEQ.records).toEqual(['ONE', 'TWO']);
  });

  test.for(['its own past', 'a volume with as many commits'])(
    'a file overwritten with %s is left alone',
    (kind) => {
      const [path, copy] = [volumeFile(fixture), volumeFile(fixture)];
      const vol = testVolume(undefined, { path });
      if (kind === 'its own past') {
        copyFileSync(path, copy);
        put(vol, 'GONE');
      }
      vol.list();
      copyFileSync(copy, path);
      expect(failure(() => put(vol, 'NEW')).message).toMatch(/overwritten while open/);
      expect(readFileSync(path).equals(readFileSync(copy))).toBe(true);
    },
  );
});

describe.each([
  ['cpSync', (_, folder) => cpSync(folder, tempFolder(), { recursive: true })],
  ['import', (vol, folder) => vol.import('DKA0:[COPY]', folder, { format: 'binary' })],
])('%s of the folder, by the process that has the volume open (HTC 2.2)', (_, copyFolder) => {
  test('loses nobody a write', async () => {
    const path = volumeFile(fixture);
    const vol = openVolume(path);
    keepBusy(vol);
    copyFolder(vol, dirname(path));
    for (const name of ['FIRST', 'SECOND']) {
      await anotherProcess().ask(`${opening(path)}; put(vol, '${name}'); vol.close()`);
      put(vol, `AFTER.${name}`);
    }
    vol.close();
    expect(Object.keys(soundDump(path).datasets)).toEqual(
      expect.arrayContaining(['BUSY9', 'FIRST', 'SECOND', 'AFTER.FIRST', 'AFTER.SECOND']),
    );
  });

  test.runIf(process.platform === 'linux')('keeps its locks and its unfinished member', async () => {
    const path = volumeFile(fixture);
    const vol = testVolume(undefined, { path });
    vol.mvs.mvsopen("//'KS'", UPDATE);
    const member = vol.mvs.mvsopen("//'LIB(M)'", 'w');
    member.write('NEW\n');
    member.flush();
    copyFolder(vol, dirname(path));
    expect(await anotherProcess().ask(`${opening(path)}; ${openCluster}`)).toMatchObject({ code: 'EBUSY' });
    member.close();
    expect(textOf(vol, 'LIB(M)')).toBe('NEW');
  });
});

test('import passes over the volume itself, and refuses it by name', () => {
  const path = volumeFile(fixture);
  writeFileSync(join(dirname(path), 'notes.txt'), 'hello\n');
  const vol = testVolume(undefined, { path });
  vol.import('DKA0:[COPY]', dirname(path));
  vol.import('COPY', dirname(path));
  expect(vol.list('DKA0:[COPY...]').map(({ name }) => name)).toEqual(['DKA0:[COPY]notes.txt;1']);
  expect(vol.mvs.pds_mem("//'COPY'")).toEqual(['NOTES']);
  expect(failure(() => vol.import('SELF', path, { format: 'binary' })).message).toMatch(/its own file/);
});

test('the locks in a copied folder hold nothing in the copy', () => {
  const [path, folder] = [volumeFile(fixture), tempFolder()];
  testVolume(undefined, { path }).mvs.mvsopen("//'KS'", UPDATE);
  cpSync(dirname(path), folder, { recursive: true });
  expect(testVolume(undefined, { path: join(folder, 'test.db') }).remove('KS')).toBe(true);
});

describe('when its lock folder is deleted, as by git clean', () => {
  /** Has another process run `code` while it cannot see this one. */
  async function unseen(path, code) {
    rmSync(`${path}-locks`, { recursive: true });
    expect(await anotherProcess().ask(`${opening(path)}; ${code}; vol.close()`)).toBe(null);
  }

  test.for(['NEW\n', ''])('an unfinished member of %j fails, and the old one stays', async (text) => {
    const path = volumeFile(fixture);
    const vol = testVolume(undefined, { path });
    const member = vol.mvs.mvsopen("//'LIB(M)'", 'w');
    member.write(text);
    member.flush();
    await unseen(path, '');
    expect(failure(() => member.close()).code).toBe('EBUSY');
    expect([textOf(vol, 'LIB(M)'), vol.check()]).toEqual(['OLD', []]);
  });

  test('a new data set that was taken for a dead job’s fails to be kept', async () => {
    const path = volumeFile(fixture);
    const { mvs } = testVolume(undefined, { path });
    mvs.dynalloc({ ddname: 'OUT', dsname: 'OUT', normdisp: 'CATLG', conddisp: 'DELETE', ...TEXT });
    await unseen(path, '');
    expect(failure(() => mvs.dynfree({ ddname: 'OUT' })).message).toMatch(/OUT: another program/);
  });

  test('overtaken writes fail on their own handle, whoever commits first', async () => {
    const path = volumeFile(fixture);
    const vol = testVolume(undefined, { path });
    const [cluster, sequential] = [vol.mvs.mvsopen("//'KS'", UPDATE), vol.mvs.mvsopen("//'SEQ'", 'a')];
    cluster.writeRecord('B ours');
    sequential.write('TWO\n');
    await unseen(path, `${openCluster}; file.writeRecord('C theirs')`);
    sequential.close();
    expect(failure(() => cluster.close()).message).toMatch(/not stored/);
    expect([textOf(vol, 'SEQ'), textOf(vol, 'KS'), vol.check()]).toEqual([
      'ONE\nTWO',
      'A first\nC theirs',
      [],
    ]);
  });

  test('its locks come back with its next commit', async () => {
    const path = volumeFile(fixture);
    const vol = testVolume(undefined, { path });
    vol.mvs.mvsopen("//'KS'", UPDATE);
    await unseen(path, '');
    put(vol, 'NEW');
    expect(await anotherProcess().ask(`${opening(path)}; ${openCluster}`)).toMatchObject({ code: 'EBUSY' });
  });
});

describe.runIf(process.platform === 'linux').each([
  ['a hard link', (_, path, second) => linkSync(path, second)],
  [
    'a mount of the file alone',
    (context, path, second) => {
      writeFileSync(second, '');
      mount(context, '--bind', path, second);
    },
  ],
])('one file by two names: %s (HTC 2.6)', (_, giveName) => {
  test('the second reads, and writes once the first has closed', async (context) => {
    const [path, second] = [volumeFile(fixture), tempPath()];
    giveName(context, path, second);
    const [vol, other] = [openVolume(path), anotherProcess()];
    keepBusy(vol);
    const member = vol.mvs.mvsopen("//'LIB(M)'", 'w');
    member.write('NEW\n');
    member.flush();
    expect(await other.ask(`${opening(second)}; vol.stat('BUSY9').records`)).toBe(1);
    expect(await other.ask(`put(vol, 'SECOND')`)).toEqual({
      code: 'EBUSY',
      message: expect.stringMatching(/another name.*mount the folder/),
    });
    vol.close();
    expect(await other.ask(`put(vol, 'SECOND'); vol.close()`)).toBe(null);
    const { datasets } = soundDump(path);
    expect([datasets.SECOND.records, datasets.LIB.members.M.records]).toEqual([['SECOND'], ['NEW']]);
  });
});

describe('after root dies', () => {
  async function ownersOf(path) {
    for (const each of [dirname(path), path]) chownSync(each, NOBODY, NOBODY);
    return [anotherProcess({ uid: NOBODY }), anotherProcess({ uid: NOBODY })];
  }

  test("the owner's second writer of a SHAREOPTIONS 2 cluster is refused", async (context) => {
    needRoot(context);
    const path = volumeFile(fixture);
    const [[first, second], root] = [await ownersOf(path), anotherProcess()];
    await root.ask(`process.umask(0o077); ${opening(path)}; ${openCluster}`);
    await root.kill();
    expect(await first.ask(`${opening(path)}; ${openCluster}`)).toBe(null);
    expect(await second.ask(`${opening(path)}; ${openCluster}`)).toMatchObject({ code: 'EBUSY' });
  });

  test('a lock folder that only root may write is named', async (context) => {
    needRoot(context);
    const path = volumeFile(fixture);
    const [owner] = await ownersOf(path);
    mkdirSync(`${path}-locks`, 0o755);
    expect(await owner.ask(`${opening(path)}; ${openCluster}`)).toEqual({
      code: 'EACCES',
      message: expect.stringMatching(/test\.db-locks: .*delete it/),
    });
    expect(await owner.ask(`vol.mvs.mvsopen("//'SEQ'").readLine()`)).toBe('ONE');
  });
});

test.for(['flush', 'sync'])('a copy of an open file holds all that %s has stored', (call) => {
  const [path, copy] = [volumeFile(fixture), tempPath()];
  const vol = testVolume(undefined, { path });
  keepBusy(vol);
  const file = vol.mvs.mvsopen("//'SEQ'", 'a');
  file.write('TWO\n');
  file[call]();
  copyFileSync(path, copy);
  expect(soundDump(copy)).toEqual(vol.dump());
  expect(names(vol)).toHaveLength(13);
  expect([existsSync(`${path}-wal`), readdirSync(dirname(copy))]).toEqual([false, ['test.db']]);
});

test('saveAs rescues the volume that was open, not the file that took its name', () => {
  const path = volumeFile(fixture);
  const [vol] = [testVolume(undefined, { path }), testVolume(undefined, { path })];
  renameSync(volumeFile({ datasets: { OTHER: {} } }), path);
  const rescued = tempPath();
  vol.saveAs(rescued);
  expect(soundDump(rescued)).toEqual(testVolume(fixture).dump());
});

test.for([3, 200])('a copy that has had %i commits of its own is not taken for the open file', (commits) => {
  const [path, fork] = [volumeFile(fixture), tempPath()];
  copyFileSync(path, fork);
  const [vol, other] = [openVolume(path), openVolume(fork, { syncCommits: false })];
  const [ours, theirs] = [vol, other].map(({ mvs }) => mvs.mvsopen("//'KS'", UPDATE));
  ours.writeRecord('B ours');
  ours.flush();
  theirs.writeRecord('C theirs');
  theirs.flush();
  for (let n = 0; n < commits; n++) other.seed({ logicals: { [`L${n}`]: 'X' } });
  other.close();
  ours.writeRecord('D ours');
  copyFileSync(fork, path);
  expect(failure(vol.close).message).toMatch(commits < 100 ? /overwritten while open/ : /not stored/);
  expect(soundDump(path)).toEqual(soundDump(fork));
});

test('saving over a symbolic link replaces the volume behind it, and keeps its mode', () => {
  const [path, link] = [volumeFile({ datasets: { OLD: {} } }), tempPath()];
  chmodSync(path, 0o600);
  symlinkSync(path, link);
  testVolume(fixture).saveAs(link, { overwrite: true });
  expect([lstatSync(link).isSymbolicLink(), statSync(path).mode & 0o777]).toEqual([true, 0o600]);
  expect(soundDump(path)).toEqual(testVolume(fixture).dump());
});

test("a volume is not saved under its own journal's name", () => {
  const path = volumeFile(fixture);
  expect(failure(() => testVolume(undefined, { path }).saveAs(`${path}-journal`)).code).toBe('EBUSY');
});

test("a kill halfway through writing the page with the commit's mark is undone", async () => {
  const path = volumeFile(fixture);
  const before = readFileSync(path);
  await killDuringImport(path);
  // The host writes 4 KiB at a time, and the mark lies at the end of the second page of 16 KiB.
  const torn = readFileSync(path);
  before.copy(torn, 7 * 4096, 7 * 4096, 8 * 4096);
  writeFileSync(path, torn);
  expect(soundDump(path)).toEqual(testVolume(fixture).dump());
});
