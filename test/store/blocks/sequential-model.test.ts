import fc from 'fast-check';
import { openVolume } from 'recfs';
import { expect, test } from 'vitest';
import { query, testVolume, volumeFile } from '../../support.js';
import { expectRecords, filler } from '../support.js';

const NAME = "//'T.SEQ'";

const step = fc.record({
  kind: fc.constantFrom(
    'append',
    'append',
    'update',
    'update',
    'read',
    'seek',
    'scribble',
    'flush',
    'reopen',
  ),
  place: fc.nat(1_000_000),
  count: fc.oneof(fc.integer({ min: 1, max: 20 }), fc.integer({ min: 1, max: 900 })),
});

/** A writer changes the data set while a second handle, which stays open, reads it. */
function run(dataset, lengthOf, steps) {
  const path = volumeFile({ datasets: { 'T.SEQ': dataset } });
  const model = [];
  let salt = 0;
  let next = 0;
  let vol = null;
  let writer = null;
  let reader = null;
  const open = () => {
    vol = openVolume(path);
    writer = vol.mvs.mvsopen(NAME, 'rb+,type=record');
    reader = vol.mvs.mvsopen(NAME, 'rb,type=record');
    reader.seek(next);
  };
  const read = (count) => {
    const records = Array.from({ length: Math.min(count, model.length - next) }, () => reader.readRecord());
    expectRecords(records, model.slice(next, next + count));
    next += records.length;
    expect([reader.tell(), reader.eof()]).toEqual([next, next === model.length]);
    return records;
  };
  const actions = {
    append({ count }) {
      writer.seek(model.length);
      for (let i = 0; i < count; i++) {
        model.push(filler(lengthOf(++salt), salt));
        writer.writeRecord(model.at(-1));
      }
    },
    update({ place, count }) {
      // Half of the updates land just ahead of the reader, in the block it holds.
      const first = place % 2 ? next : place % (model.length + 1);
      writer.seek(first);
      for (let i = first; i < Math.min(first + count, model.length); i++) {
        model[i] = filler(model[i].length, ++salt);
        writer.writeRecord(model[i]);
      }
    },
    read: ({ count }) => read(count),
    scribble({ count }) {
      for (const record of read(count)) record.fill(0xee);
    },
    seek({ place }) {
      next = place % (model.length + 1);
      reader.seek(next);
    },
    flush() {
      writer.flush();
      expect(vol.stat('T.SEQ').records).toBe(model.length);
    },
    reopen() {
      vol.close();
      open();
    },
  };
  open();
  try {
    for (const each of steps) actions[each.kind](each);
    actions.reopen();
    expectRecords([...writer.records()], model);
    const bytes = model.reduce((sum, record) => sum + record.length, 0);
    expect(vol.stat('T.SEQ')).toMatchObject({ records: model.length, bytes });
  } finally {
    vol.close();
  }
}

test.each([
  ['FB 3', { recfm: 'FB', lrecl: 3 }, () => 3],
  ['FB 300', { recfm: 'FB', lrecl: 300 }, () => 300],
  ['VB of mixed lengths', { recfm: 'VB', lrecl: 504 }, (n) => 1 + ((n * 7919) % 500)],
  ['VB with rare huge records', { recfm: 'VB', lrecl: 32756, blksize: 32760 }, (n) => (n % 97 ? 40 : 32752)],
])('%s behaves as a list', (_, dataset, lengthOf) => {
  const steps = fc.array(step, { minLength: 10, maxLength: 40 });
  fc.assert(
    fc.property(steps, (list) => run(dataset, lengthOf, list)),
    { seed: 1, numRuns: 12 },
  );
});

test('a write larger than the buffer commits as it goes and loses nothing', () => {
  const vol = testVolume();
  const model = Array.from({ length: 3000 }, (_, i) => filler(4000, i));
  const file = vol.mvs.mvsopen(NAME, 'wb,type=record,recfm=FB,lrecl=4000');
  for (const record of model) file.writeRecord(record);
  file.close();
  expectRecords([...vol.mvs.mvsopen(NAME, 'rb,type=record').records()], model);
  expect(query(vol, 'SELECT sum(count) AS records FROM blocks')).toEqual([{ records: 3000 }]);
});
