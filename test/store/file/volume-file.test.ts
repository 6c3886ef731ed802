import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import Database from 'better-sqlite3';
import { openVolume } from 'recfs';
import { expect, onTestFinished, test } from 'vitest';
import { failure, nodeArguments, root, testVolume, volumeFile } from '../../support.js';

const fixture = {
  datasets: {
    'T.SEQ': { recfm: 'VB', lrecl: 84, records: ['one'] },
    'T.LIB': { recfm: 'FB', lrecl: 4, members: { A: { records: ['old'] } } },
    'T.KSDS': { org: 'KSDS', lrecl: 8, key: { offset: 0, length: 1 }, records: ['1 first'] },
  },
  files: { 'DKA0:[D]F.TXT': { records: ['hello'] } },
};

const filesBeside = (path) => readdirSync(dirname(path));
const runSql = (path, sql) => new Database(path).exec(sql).close();

test.each([{}, { readonly: true }])('reading with %o leaves one file with the same bytes', (options) => {
  const path = volumeFile(fixture);
  const before = readFileSync(path);
  const vol = openVolume(path, options);
  for (const name of ['T.SEQ', 'T.LIB(A)', 'T.KSDS']) {
    expect([...vol.mvs.mvsopen(`//'${name}'`, 'rb,type=record').records()]).toHaveLength(1);
  }
  expect(vol.vms.vmsopen('DKA0:[D]F.TXT').readLine()).toBe('hello');
  vol.list();
  vol.clone().close();
  vol.close();
  expect(readFileSync(path).equals(before)).toBe(true);
  expect(filesBeside(path)).toEqual(['test.db']);
});

test('a volume is one file once its last user closes, even if that one only read', () => {
  const path = volumeFile(fixture);
  const [writer, reader] = [openVolume(path), openVolume(path, { readonly: true })];
  writer.mvs.mvsopen("//'T.SEQ'", 'a').write('two\n');
  writer.mvs.flush();
  expect(reader.stat('T.SEQ').records).toBe(2);
  writer.close();
  reader.close();
  expect(filesBeside(path)).toEqual(['test.db']);
  // Header bytes 18 and 19 are 1 for a rollback journal, which a read-only folder needs.
  expect([...readFileSync(path).subarray(18, 20)]).toEqual([1, 1]);
});

const foreignDatabase = (journal) => (path) => {
  truncateSync(path);
  runSql(path, `PRAGMA journal_mode = ${journal}; CREATE TABLE notes (text)`);
};

test.each([
  ['a text file', (path) => writeFileSync(path, 'some notes\n'.repeat(50)), /not a recfs volume/],
  ['a file of one byte', (path) => writeFileSync(path, '\n'), /not a recfs volume/],
  ['another database', foreignDatabase('DELETE'), /not a recfs volume/],
  ['another database in WAL mode', foreignDatabase('WAL'), /not a recfs volume/],
  ['a newer format', (path) => runSql(path, 'PRAGMA user_version = 99'), /upgrade recfs/],
  ['a truncated volume', (path) => truncateSync(path, readFileSync(path).length - 100), /truncated/],
])('%s is refused untouched', (_, spoil, message) => {
  const path = volumeFile(fixture);
  spoil(path);
  const before = readFileSync(path);
  expect(failure(() => openVolume(path)).message).toMatch(message);
  expect(readFileSync(path).equals(before)).toBe(true);
  expect(filesBeside(path)).toEqual(['test.db']);
});

test('a killed process keeps what it flushed, and loses its locks and its unfinished member', async () => {
  const path = volumeFile(fixture);
  const program = `
    const { mvsopen } = recfs.openVolume(process.argv[1]).mvs;
    const member = mvsopen("//'T.LIB(A)'", 'w');
    member.write('new\\n');
    member.flush();
    const cluster = mvsopen("//'T.KSDS'", 'rb+,type=record');
    cluster.writeRecord('2 kept');
    cluster.flush();
    cluster.writeRecord('3 lost');
    console.log('ready');
    process.stdin.resume();`;
  const child = spawn(process.execPath, nodeArguments(program, path), { cwd: root });
  onTestFinished(() => child.kill('SIGKILL'));
  await once(child.stdout, 'data');
  const vol = testVolume(undefined, { path });
  const openCluster = () => vol.mvs.mvsopen("//'T.KSDS'", 'rb+,type=record');
  expect(failure(openCluster).code).toBe('EBUSY');

  child.kill('SIGKILL');
  await once(child, 'exit');
  const cluster = openCluster();
  expect([...cluster.records()].map((record) => cluster.decode(record).trimEnd())).toEqual([
    '1 first',
    '2 kept',
  ]);
  expect(vol.mvs.mvsopen("//'T.LIB(A)'").readLine()).toBe('old');
  vol.close();
  expect(filesBeside(path)).toEqual(['test.db']);
  const db = new Database(path, { readonly: true });
  onTestFinished(() => db.close());
  expect(db.prepare('SELECT id FROM contents WHERE loose').all()).toEqual([]);
});
