import fc from 'fast-check';
import { KEY_EQ, KEY_EQ_BWD, KEY_FIRST, KEY_GE, KEY_LAST, openVolume } from 'recfs';
import { describe, expect, test } from 'vitest';
import { failure, query, volumeFile } from '../../support.js';
import { expectRecords, filler } from '../support.js';

const NAME = "//'T.KSDS'";
const KEYS = 256;

/** Keys span all byte values, from 0000 to FFFF. */
const keyOf = (number) => Buffer.from([number, number]);

const step = fc.record({
  kind: fc.constantFrom(
    ...['insert', 'insert', 'insert', 'update', 'remove', 'remove'],
    ...['browse', 'browse', 'browse', 'locate', 'flush', 'reopen'],
  ),
  first: fc.nat(KEYS - 1),
  count: fc.oneof(fc.integer({ min: 1, max: 5 }), fc.integer({ min: 1, max: KEYS })),
  stride: fc.constantFrom(1, KEYS - 1, 37),
});

/** A browsing handle, and the key from which it should go on. */
class Browser {
  constructor(model, direction) {
    this.model = model;
    this.direction = direction;
  }

  open(mvs) {
    const forward = this.direction > 0;
    this.mvs = mvs;
    this.file = mvs.mvsopen(NAME, 'rb+,type=record');
    this.from = forward ? 0 : KEYS - 1;
    const found = mvs.vsamlocate(this.file, null, 0, forward ? KEY_FIRST : KEY_LAST);
    expect(found).toBe(this.model.size > 0);
    this.positioned = found;
  }

  ahead() {
    for (let key = this.from; key >= 0 && key < KEYS; key += this.direction) {
      if (this.model.has(key)) return key;
    }
    return undefined;
  }

  locate(key) {
    const forward = this.direction > 0;
    this.from = key;
    this.positioned = this.mvs.vsamlocate(this.file, keyOf(key), 2, forward ? KEY_GE : KEY_EQ_BWD);
    expect(this.positioned).toBe(forward ? this.ahead() !== undefined : this.model.has(key));
  }

  read(count) {
    for (let i = 0; i < count && this.positioned; i++) {
      const key = this.ahead();
      const record = this.file.readRecord();
      expectRecords([record], [this.model.get(key) ?? null]);
      if (!record) return;
      record.fill(0xee);
      this.from = key + this.direction;
    }
  }
}

function run(lengthOf, cacheBytes, steps) {
  const cluster = { org: 'KSDS', lrecl: 32000, key: { offset: 3, length: 2 } };
  const path = volumeFile({ datasets: { 'T.KSDS': cluster } });
  const model = new Map();
  const browsers = [new Browser(model, 1), new Browser(model, -1)];
  let salt = 0;
  let vol = null;
  let file = null;
  const open = () => {
    vol = openVolume(path, { cacheBytes, syncCommits: false });
    file = vol.mvs.mvsopen(NAME, 'rb+,type=record');
    for (const browser of browsers) browser.open(vol.mvs);
  };
  const newRecord = (key) => {
    const record = filler(lengthOf(++salt), salt);
    record.set(keyOf(key), 3);
    return record;
  };
  const fetch = (key) => {
    const found = vol.mvs.vsamlocate(file, keyOf(key), 2, KEY_EQ);
    expectRecords([found ? file.readRecord() : null], [model.get(key) ?? null]);
    return found;
  };
  const eachKey =
    (action) =>
    ({ first, count, stride }) => {
      for (let i = 0; i < count; i++) action((first + i * stride) % KEYS);
    };
  const actions = {
    insert: eachKey((key) => {
      const record = newRecord(key);
      if (model.has(key)) return expect(failure(() => file.writeRecord(record)).code).toBe('EEXIST');
      file.writeRecord(record);
      model.set(key, record);
    }),
    update: eachKey((key) => {
      if (!fetch(key)) return;
      model.set(key, newRecord(key));
      vol.mvs.vsamupdate(file, model.get(key));
    }),
    remove: eachKey((key) => {
      if (!fetch(key)) return;
      vol.mvs.vsamdelrec(file);
      model.delete(key);
    }),
    browse({ count }) {
      for (const browser of browsers) browser.read(count % 30);
    },
    locate({ first }) {
      for (const browser of browsers) browser.locate(first);
    },
    flush: () => file.flush(),
    reopen() {
      vol.close();
      open();
    },
  };
  open();
  try {
    for (const each of steps) {
      actions[each.kind](each);
      for (const browser of browsers) browser.read(1);
    }
    actions.reopen();
    const sorted = [...model].sort(([a], [b]) => a - b).map(([, record]) => record);
    expectRecords([...file.records()], sorted);
    const bytes = sorted.reduce((sum, record) => sum + record.length, 0);
    expect(vol.stat('T.KSDS')).toMatchObject({ records: model.size, bytes });
    const stored = query(vol, "SELECT data FROM records WHERE name = 'T.KSDS' ORDER BY number");
    expectRecords(
      stored.map(({ data }) => data),
      sorted,
    );
  } finally {
    vol.close();
  }
}

describe.each([
  ['no cache', 0],
  ['a cache of a few blocks', 50_000],
  ['the default cache', undefined],
])('a KSDS with %s behaves as a sorted map', (_, cacheBytes) => {
  test.each([
    ['fixed records', () => 700],
    ['variable records', (n) => 5 + ((n * 7919) % 1500)],
    ['records larger than a block', (n) => [5, 32000, 90, 4100, 8000, 300, 9000][n % 7]],
  ])('%s', (name, lengthOf) => {
    const steps = fc.array(step, { minLength: 12, maxLength: 30 });
    fc.assert(
      fc.property(steps, (list) => run(lengthOf, cacheBytes, list)),
      { seed: name.length + (cacheBytes ?? 1), numRuns: 6, endOnFailure: true },
    );
  });
});
