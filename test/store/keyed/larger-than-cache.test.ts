// Files of many blocks and caches of few, so that changes wait in the log and reads take single segments.
import { readFileSync, writeFileSync } from 'node:fs';
import Database from 'better-sqlite3';
import { KEY_EQ, KEY_EQ_BWD, KEY_GE, openVolume } from 'recfs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { seededRandom } from '../../bench/data.js';
import { failure, tempPath, testVolume, volumeFile } from '../../support.js';
import { anotherProcess, opening, UPDATE } from '../file/support.js';

const KEYS = 6000;
const GROUPS = 500;
const digits = (number, length) => `${number}`.padStart(length, '0');
/** Keys differ at both ends and agree in between, which is the worst case for hints. */
const keyOf = (number) => `${digits(Math.floor(number / 100), 2)}------${digits(number % 100, 2)}`;
const groupOf = (record) => record.slice(12, 15);
const LENGTHS = {
  fixed: () => 100,
  variable: (random) => (random(50) ? 20 + random(200) : 20 + random(6000)),
};

/** A sorted map from key numbers to records, which also knows the order in which each joined its group. */
class Model {
  records = [];
  arrivals = [];
  #clock = 0;

  constructor(seed, lengthOf) {
    this.random = seededRandom(seed);
    this.lengthOf = lengthOf;
  }

  /** A new record for the key, which takes the place of any other. */
  make(key) {
    const { random } = this;
    const record = `> ${keyOf(key)}${digits(random(GROUPS), 3)}${++this.#clock}`;
    const whole = record.padEnd(this.lengthOf(random), '.');
    if (!this.records[key] || groupOf(this.records[key]) !== groupOf(whole)) this.arrivals[key] = this.#clock;
    this.records[key] = whole;
    return whole;
  }

  nearest(key, direction) {
    for (let at = key; at >= 0 && at < KEYS; at += direction) if (this.records[at]) return at;
    return undefined;
  }

  inKeyOrder = () => this.records.filter(Boolean);

  inGroupOrder() {
    const keys = [...this.records.keys()].filter((key) => this.records[key]);
    const rank = (key) => Number(groupOf(this.records[key])) * 1e9 + this.arrivals[key];
    return keys.sort((a, b) => rank(a) - rank(b)).map((key) => this.records[key]);
  }
}

const next = (file) => {
  const record = file.readRecord();
  return record ? file.decode(record) : undefined;
};
const rest = (file) => [...file.records()].map((record) => file.decode(record));

function same(actual, expected, what) {
  if (actual !== expected)
    throw new Error(`${what}: ${actual?.slice?.(0, 30)}, not ${expected?.slice?.(0, 30)}`);
}

const cluster = (shareoptions) => ({
  datasets: {
    KS: { org: 'KSDS', lrecl: 7000, codepage: 'UTF-8', key: { offset: 2, length: 10 }, shareoptions },
    AX: { org: 'AIX', relate: 'KS', key: { offset: 12, length: 3 } },
    BY: { org: 'PATH', relate: 'AX' },
  },
});

/** The same calls on a KSDS with an alternate index, and on an RMS indexed file with an alternate key. */
const SYSTEMS = {
  VSAM(vol) {
    const { mvsopen, vsamlocate, vsamupdate, vsamdelrec } = vol.mvs;
    if (vol.list().length === 0) vol.seed(cluster([2, 3]));
    return {
      open: () => mvsopen("//'KS'", UPDATE),
      find: (file, key) => vsamlocate(file, keyOf(key), 10, KEY_EQ),
      from: (file, key, way) => vsamlocate(file, keyOf(key), 10, way > 0 ? KEY_GE : KEY_EQ_BWD),
      ways: [1, -1],
      update: vsamupdate,
      remove: vsamdelrec,
      byGroup: () => rest(mvsopen("//'BY'", 'rb,type=record')),
    };
  },
  RMS(vol) {
    const file = vol.vms.vmsopen('+>F.IDX', 'rfm=var', 'key=2:10', 'key=12:3:dup:chg');
    return {
      open: () => file,
      find: (_, key) => file.find(keyOf(key)),
      ways: [],
      update: (_, record) => file.update(record),
      remove: () => file.delete(),
      byGroup: () => (file.find('0', { index: 1, match: 'ge' }) ? rest(file) : []),
    };
  },
};

/** Inserts, updates or deletes the record with this key. */
function change(system, file, model, key, deleting = model.random(3) === 0) {
  const old = model.records[key];
  if (old && model.random(20) === 0) expect(failure(() => file.writeRecord(old)).code).toBe('EEXIST');
  same(system.find(file, key) ? next(file) : undefined, old, `key ${key}`);
  if (!old) return deleting || file.writeRecord(model.make(key));
  if (!deleting) return system.update(file, model.make(key));
  system.remove(file);
  model.records[key] = undefined;
}

/** A handle that reads on in one direction, through whatever the others change. */
function browser(system, model, way) {
  const file = system.open();
  let from = null;
  return () => {
    if (from === null || model.random(30) === 0) {
      const key = model.random(KEYS);
      const found = system.from(file, key, way);
      same(
        found,
        way > 0 ? model.nearest(key, 1) !== undefined : Boolean(model.records[key]),
        `locate ${key}`,
      );
      from = found ? key : null;
    }
    if (from === null) return;
    const key = model.nearest(from, way);
    same(next(file), model.records[key], `from ${from}`);
    from = key === undefined ? null : key + way;
  };
}

describe.each(Object.keys(SYSTEMS))('%s', (name) => {
  test.each([
    ['fixed', 'a file', 70_000],
    ['fixed', 'memory', 200_000],
    ['variable', 'a file', 300_000],
    ['variable', 'memory', 100_000],
  ])('%s records in %s, with a cache of %i bytes, behave as a sorted map', (lengths, place, cacheBytes) => {
    const path = place === 'memory' ? undefined : tempPath();
    const vol = testVolume(undefined, { path, cacheBytes, syncCommits: false });
    const model = new Model(cacheBytes + name.length, LENGTHS[lengths]);
    const { random } = model;
    const system = SYSTEMS[name](vol);
    const file = system.open();
    const browsers = system.ways.map((way) => browser(system, model, way));
    for (let step = 0; step < 12_000; step++) {
      change(system, file, model, random(KEYS));
      for (const read of browsers) read();
      if (random(1500) === 0) file.flush();
      if (random(600) > 0) continue;
      // A run of neighbours, in order or scattered, fills or empties whole blocks.
      const [first, stride, deleting] = [random(2) * random(KEYS), random(2) ? 1 : 173, random(2) === 0];
      for (let n = 0; n < 500; n++)
        change(system, file, model, (first + ((n * stride) % 500)) % KEYS, deleting);
    }
    expect(system.byGroup().join() === model.inGroupOrder().join()).toBe(true);
    const stored = vol.export(vol.list(name === 'RMS' ? 'DKA0:[000000]F.IDX' : 'KS')[0].name).toString();
    expect(stored === `${model.inKeyOrder().join('\n')}\n`).toBe(true);
    expect(vol.check()).toEqual([]);
  });
});

/** A closed volume with every other key, and its model. */
function halfFull(shareoptions = [2, 3]) {
  const model = new Model(1, LENGTHS.fixed);
  const fixture = cluster(shareoptions);
  fixture.datasets.KS.records = Array.from({ length: KEYS / 2 }, (_, n) => model.make(n * 2));
  return { model, path: volumeFile(fixture) };
}

const SMALL = { cacheBytes: 100_000, syncCommits: false };

test('a reader in another process sees each flush, and none of what still waits', async () => {
  const { model, path } = halfFull();
  const other = anotherProcess({ prelude: `const digits = ${digits}, keyOf = ${keyOf};` });
  await other.ask(`${opening(path, SMALL)}; void (file = vol.mvs.mvsopen("//'KS'", 'rb,type=record'))`);
  const readThere = (keys) =>
    other.ask(`${JSON.stringify(keys)}.map((key) =>
      vol.mvs.vsamlocate(file, keyOf(key), 10, recfs.KEY_EQ) ? file.readRecord().toString() : null)`);
  const system = SYSTEMS.VSAM(testVolume(undefined, { ...SMALL, path, busyTimeout: 0 }));
  const file = system.open();
  for (let round = 0; round < 10; round++) {
    const keys = Array.from({ length: 300 }, () => model.random(KEYS));
    const expected = () => keys.map((key) => model.records[key] ?? null);
    const before = expected();
    for (const key of keys.slice(0, 100)) change(system, file, model, key);
    expect(await readThere(keys)).toEqual(before);
    file.flush();
    expect(await readThere(keys)).toEqual(expected());
  }
});

test('a commit that fails halfway through a merge can be made again', () => {
  const { model, path } = halfFull();
  const db = new Database(path);
  onTestFinished(() => void db.close());
  db.exec(`CREATE TRIGGER jam BEFORE UPDATE ON blocks WHEN new.id % 10 = 9 AND (SELECT jammed FROM state)
    BEGIN SELECT raise(ABORT, 'jammed'); END; CREATE TABLE state AS SELECT 1 AS jammed`);
  const vol = testVolume(undefined, { ...SMALL, path });
  const system = SYSTEMS.VSAM(vol);
  const file = system.open();
  for (let n = 0; n < 100; n++) change(system, file, model, model.random(KEYS));
  expect(failure(() => file.flush()).message).toMatch(/jammed/);
  for (let n = 0; n < 50; n++) change(system, file, model, model.random(KEYS));
  db.exec('UPDATE state SET jammed = 0');
  const stuck = testVolume(undefined, { path, readonly: true }).export('KS').toString();
  expect(stuck === `${halfFull().model.inKeyOrder().join('\n')}\n`).toBe(true);
  file.flush();
  expect(vol.export('KS').toString() === `${model.inKeyOrder().join('\n')}\n`).toBe(true);
  expect(vol.check()).toEqual([]);
});

test('a clone has the changes that still wait because no commit can be made', () => {
  const { model, path } = halfFull();
  const vol = testVolume(undefined, { ...SMALL, path, busyTimeout: 0 });
  const system = SYSTEMS.VSAM(vol);
  const file = system.open();
  for (let n = 0; n < 100; n++) change(system, file, model, model.random(KEYS));
  const reader = new Database(path).exec('BEGIN; SELECT * FROM volume');
  const clone = vol.clone();
  reader.close();
  for (const each of [clone, vol]) {
    expect(each.export('KS').toString() === `${model.inKeyOrder().join('\n')}\n`).toBe(true);
    expect(each.check()).toEqual([]);
  }
});

test('a record that is damaged after its block was first read is an error, never a wrong answer', () => {
  const { model, path } = halfFull([1, 3]);
  const vol = openVolume(path, { ...SMALL, readonly: true });
  onTestFinished(() => vol.close());
  const file = vol.mvs.mvsopen("//'KS'", 'rb,type=record');
  const read = (key) => vol.mvs.vsamlocate(file, keyOf(key), 10, KEY_EQ) && next(file);
  const readAround = () => {
    for (let n = 0; n < 500; n++) read(model.random(KEYS / 4) * 2);
  };
  readAround();
  expect(read(5000)).toBe(model.records[5000]);
  readAround();
  const bytes = readFileSync(path);
  bytes[bytes.indexOf(model.records[5000]) + 50] ^= 1;
  writeFileSync(path, bytes);
  let outcome = '';
  try {
    outcome = read(5000);
  } catch (error) {
    outcome = error.code;
  }
  // SQLite's own cache may still have the sound page.
  expect(['EIO', model.records[5000]]).toContain(outcome);
});
