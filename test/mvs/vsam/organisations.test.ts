import fc from 'fast-check';
import { KEY_EQ, KEY_EQ_BWD, KEY_FIRST, KEY_GE, KEY_LAST, RBA_EQ, RBA_EQ_BWD, SEEK_END } from 'recfs';
import { describe, expect, test } from 'vitest';
import { failure, inAnotherProcess, query, tempPath, testVolume } from '../../support.js';

const UPDATE = 'rb+,type=record';
const READ = 'rb,type=record';
const texts = (file) => [...file.records()].map((record) => file.decode(record));
const next = (file) => file.decode(file.readRecord());

function cluster(entry, options = {}) {
  const vol = testVolume({ datasets: { 'USER.C': entry } }, options);
  return { vol, ...vol.mvs, open: (mode = UPDATE) => vol.mvs.mvsopen('//C', mode) };
}

describe('ESDS', () => {
  const addresses = (file, lengths) =>
    lengths.map((length) => file.writeRecord(Buffer.alloc(length, 0xc1)) && file.rba);

  test('a 4096-byte interval holds 51 records of 80 bytes, so the 52nd is at 4096', () => {
    const { open } = cluster({ org: 'ESDS', lrecl: 80 });
    expect(addresses(open(), Array(53).fill(80)).slice(49)).toEqual([3920, 4000, 4096, 4176]);
  });

  test.each([
    ['lone records take 3 control bytes each', [250, 252], [0, 250]],
    ['and not one byte more', [250, 253], [0, 512]],
    ['a run takes 6, however long', [100, 100, 100, 100, 99, 1], [0, 100, 200, 300, 400, 512]],
    ['a spanned record has intervals of its own', [10, 600, 10], [0, 512, 1536]],
  ])('%s', (_, lengths, expected) => {
    const entry = { org: 'ESDS', lrecl: 600, blksize: 512, spanned: true };
    expect(addresses(cluster(entry).open(), lengths)).toEqual(expected);
    const { open } = cluster(entry);
    const reopening = lengths.flatMap((length) => {
      using file = open('ab,type=record');
      return addresses(file, [length]);
    });
    expect(reopening).toEqual(expected);
  });

  test('records are found by address, in both directions', () => {
    const { open, vsamlocate } = cluster({ org: 'ESDS', lrecl: 9, records: ['one', 'three', 'five'] });
    const file = open(READ);
    expect(vsamlocate(file, 3, 4, RBA_EQ)).toBe(true);
    expect([file.tell(), next(file), file.rba, file.tell()]).toEqual([3, 'three', 3, 8]);
    expect(vsamlocate(file, Buffer.of(0, 0, 0, 3), 4, RBA_EQ_BWD)).toBe(true);
    expect(texts(file)).toEqual(['three', 'one']);
    expect(vsamlocate(file, 4, 4, RBA_EQ)).toBe(false);
    file.seek(-1, SEEK_END);
    expect(texts(file)).toEqual(['five']);
    expect(failure(() => vsamlocate(file, 'one', 3, KEY_EQ)).code).toBe('EINVAL');
  });

  test('an update keeps the length, and nothing is deleted', () => {
    const { vol, open, vsamupdate, vsamdelrec } = cluster({
      org: 'ESDS',
      lrecl: 9,
      records: ['a1', 'b2', 'c3'],
    });
    const file = open();
    expect(file.readRecord() && vsamupdate(file, 'A1')).toBe(2);
    expect(failure(() => file.readRecord() && vsamupdate(file, 'B')).native).toMatchObject({
      rc: 8,
      feedback: 100,
    });
    expect(failure(() => file.readRecord() && vsamdelrec(file)).code).toBe('EINVAL');
    expect(query(vol, "select key, text from records where name = 'USER.C'")).toEqual([
      { key: 0, text: 'A1' },
      { key: 2, text: 'b2' },
      { key: 4, text: 'c3' },
    ]);
  });
});

describe('RRDS', () => {
  const entry = { org: 'RRDS', lrecl: 2, records: ['a1', { slot: 70000, text: 'z' }] };

  test('slots are written, found and freed; reads skip empty ones', () => {
    const { vol, open, vsamlocate, vsamdelrec } = cluster(entry);
    const file = open();
    file.writeRecord('c', { slot: 3 });
    expect(vsamlocate(file, 2, 4, KEY_EQ)).toBe(false);
    expect(vsamlocate(file, 2, 4, KEY_GE)).toBe(true);
    expect([next(file), file.slot]).toEqual(['c\0', 3]);
    expect(vsamlocate(file, 5, 4, RBA_EQ) && next(file)).toBe('c\0');
    vsamdelrec(file);
    expect(file.writeRecord('zz') && file.slot).toBe(70001);
    expect(query(vol, "select key from records where name = 'USER.C'")).toEqual([
      { key: 1 },
      { key: 70000 },
      { key: 70001 },
    ]);
  });

  test.each([
    [1, 'EEXIST', 8],
    [0, 'EINVAL', 192],
    [1.5, 'EINVAL', 192],
  ])('slot %d is refused', (slot, code, feedback) => {
    const file = cluster(entry).open();
    expect(failure(() => file.writeRecord('xx', { slot }))).toMatchObject({ code, native: { feedback } });
  });
});

describe('alternate indexes', () => {
  // A record is a prime key, a department and a badge, a character each.
  const sphere = (records, more = {}, options = {}) =>
    testVolume(
      {
        datasets: {
          'USER.BYDEPT': { org: 'PATH', relate: 'USER.DEPT' },
          'USER.DEPT': { org: 'AIX', relate: 'USER.STAFF', key: { offset: 1, length: 1 }, ...more },
          'USER.BADGE': { org: 'AIX', relate: 'USER.STAFF', key: { offset: 2, length: 1 }, unique: true },
          'USER.STAFF': { org: 'KSDS', lrecl: 9, key: { length: 1 }, shareoptions: [2, 3], records },
        },
      },
      options,
    );

  test('equal keys come in prime-key order after the build, and later ones as they arrived', () => {
    const { mvsopen, vsamlocate, get_dcb } = sphere(['DXa', 'BXb', 'CWc', 'E']).mvs;
    mvsopen('//STAFF', UPDATE).writeRecord('AXd');
    const path = mvsopen('//BYDEPT', READ);
    expect(texts(path)).toEqual(['CWc', 'BXb', 'DXa', 'AXd']);
    vsamlocate(path, 'X', 1, KEY_EQ);
    expect([1, 2, 3].map(() => path.readRecord() && path.feedback)).toEqual([8, 8, 0]);
    expect(vsamlocate(path, 'W', 1, KEY_EQ_BWD) && texts(path)).toEqual(['CWc']);
    expect(get_dcb(path)).toMatchObject({ vsamtype: 'KSDS_PATH', vsamRKP: 1, vsamkeylen: 1 });
    expect(failure(() => path.tell()).native.errno).toBe(12);
  });

  test('a duplicate in a unique index changes nothing', () => {
    const vol = sphere(['AXa', 'BYb']);
    const { mvsopen, vsamupdate, vsamlocate } = vol.mvs;
    const staff = mvsopen('//STAFF', UPDATE);
    expect(failure(() => staff.writeRecord('CZa'))).toMatchObject({
      code: 'EEXIST',
      native: { feedback: 8 },
    });
    vsamlocate(staff, null, 0, KEY_LAST);
    expect(failure(() => staff.readRecord() && vsamupdate(staff, 'BZa')).code).toBe('EEXIST');
    expect(texts(mvsopen('//BYDEPT', READ))).toEqual(['AXa', 'BYb']);
    expect(query(vol, "select hex(key) as key, text from records where name = 'USER.DEPT'")).toEqual([
      { key: 'E7', text: 'A' },
      { key: 'E8', text: 'B' },
    ]);
  });

  test('a path updates and deletes, but keeps its own key and cannot load', () => {
    const { mvsopen, vsamupdate, vsamdelrec } = sphere(['AXa', 'BYb', 'CZc']).mvs;
    const path = mvsopen('//BYDEPT', UPDATE);
    expect(path.readRecord() && vsamupdate(path, 'AXz')).toBe(3);
    expect(failure(() => path.readRecord() && vsamupdate(path, 'BQb')).native.feedback).toBe(96);
    expect(path.readRecord() && vsamdelrec(path)).toBe(true);
    expect(texts(mvsopen('//STAFF', READ))).toEqual(['AXz', 'BYb']);
    expect(failure(() => mvsopen('//BYDEPT', 'wb,type=record')).code).toBe('EINVAL');
  });

  test('an index that is not upgraded goes stale', () => {
    const { mvsopen, vsamdelrec } = sphere(['AXa'], { upgrade: false }).mvs;
    const staff = mvsopen('//STAFF', UPDATE);
    staff.readRecord();
    vsamdelrec(staff);
    expect(failure(() => mvsopen('//BYDEPT', READ).readRecord())).toMatchObject({
      code: 'EIO',
      native: { feedback: 144 },
    });
  });

  test('an ESDS can have one too', () => {
    const vol = testVolume({
      datasets: {
        'USER.LOG': { org: 'ESDS', lrecl: 9, records: ['b1', 'a2'] },
        'USER.AIX': { org: 'AIX', relate: 'USER.LOG', key: { length: 1 } },
        'USER.PATH': { org: 'PATH', relate: 'USER.AIX' },
      },
    });
    const path = vol.mvs.mvsopen('//PATH', UPDATE);
    expect([next(path), path.rba, vol.mvs.get_dcb(path).vsamtype]).toEqual(['a2', 2, 'ESDS_PATH']);
  });

  test('a cluster takes its indexes and paths along, unless one is open', () => {
    const vol = sphere(['AXa']);
    const path = vol.job().mvsopen('//BYDEPT', READ);
    expect(failure(() => vol.mvs.remove('//STAFF')).code).toBe('EBUSY');
    path.close();
    vol.mvs.remove('//STAFF');
    expect(vol.list()).toEqual([]);
    expect(query(vol, 'select count(*) as n from blocks')).toEqual([{ n: 0 }]);
  });

  test('a reader follows a writer in another process', () => {
    const path = tempPath();
    const { mvsopen, vsamlocate } = sphere(['AXa'], {}, { path }).mvs;
    const reader = mvsopen('//BYDEPT', READ);
    expect(texts(reader)).toEqual(['AXa']);
    inAnotherProcess(
      `recfs.openVolume(process.argv[1]).mvs.mvsopen('//STAFF', '${UPDATE}').writeRecord('BWb')`,
      path,
    );
    expect(vsamlocate(reader, null, 0, KEY_FIRST) && texts(reader)).toEqual(['BWb', 'AXa']);
  });

  test('an index agrees with a model through any changes', () => {
    const change = fc.tuple(fc.constantFrom(...'ABCDEF'), fc.constantFrom('', 'X', 'Y', 'Z'));
    const property = fc.property(fc.array(change, { maxLength: 60 }), (changes) => {
      using vol = sphere(['QX']);
      const { mvsopen, vsamlocate, vsamupdate, vsamdelrec } = vol.mvs;
      const staff = mvsopen('//STAFF', UPDATE);
      const arrivals = new Map([['Q', 'X']]);
      for (const [key, department] of changes) {
        const found = vsamlocate(staff, key, 1, KEY_EQ) && staff.readRecord();
        if (department) found ? vsamupdate(staff, key + department) : staff.writeRecord(key + department);
        else if (found) vsamdelrec(staff);
        if (arrivals.get(key) !== department) arrivals.delete(key);
        if (department) arrivals.set(key, department);
      }
      const expected = [...arrivals].sort(([, a], [, b]) => a.localeCompare(b)).map((pair) => pair.join(''));
      expect(texts(mvsopen('//BYDEPT', READ))).toEqual(expected);
    });
    fc.assert(property, { seed: 3, numRuns: 40 });
  });
});

describe('cluster options', () => {
  const ksds = { org: 'KSDS', lrecl: 80, key: { length: 1 }, records: ['A1'] };

  test('w empties a reusable cluster, which is then as if never loaded', () => {
    const { open } = cluster({ ...ksds, reuse: true });
    open('wb,type=record').close();
    expect(failure(() => open(READ)).native).toMatchObject({ errno: 41, feedback: 160 });
    expect(failure(() => cluster(ksds).open('wb,type=record')).native.feedback).toBe(232);
  });

  test.each([
    [1, READ, READ, true],
    [1, READ, UPDATE, false],
    [1, UPDATE, READ, false],
    [2, UPDATE, READ, true],
    [2, READ, UPDATE, true],
    [2, UPDATE, UPDATE, false],
    [3, UPDATE, UPDATE, true],
    [4, UPDATE, UPDATE, true],
  ])('share option %d: %s, then %s in another job', (option, first, second, allowed) => {
    const { vol, open } = cluster({ ...ksds, shareoptions: [option, 3] });
    open(first);
    const other = () => vol.job().mvsopen('//C', second);
    if (allowed) expect(texts(other())).toEqual(['A1']);
    else expect(failure(other)).toMatchObject({ code: 'EBUSY', native: { feedback: 168 } });
  });

  test('an update never overwrites one made since the read', () => {
    const path = tempPath();
    const { open, vsamupdate } = cluster({ ...ksds, shareoptions: [3, 3] }, { path });
    const file = open();
    file.readRecord();
    inAnotherProcess(
      `const { mvs } = recfs.openVolume(process.argv[1]);
       const file = mvs.mvsopen('//C', '${UPDATE}');
       file.readRecord();
       mvs.vsamupdate(file, 'A2');`,
      path,
    );
    expect(failure(() => vsamupdate(file, 'A3'))).toMatchObject({ code: 'EBUSY', native: { feedback: 20 } });
    expect(file.seek(0) && texts(file)).toEqual(['A2']);
  });

  test('one track holds 12 intervals of 51 records', () => {
    const file = cluster({ org: 'ESDS', lrecl: 80, space: { unit: 'TRK', primary: 1 } }).open();
    for (let i = 0; i < 12 * 51; i++) file.writeRecord(Buffer.alloc(80));
    expect(failure(() => file.writeRecord(Buffer.alloc(80)))).toMatchObject({
      code: 'ENOSPC',
      native: { feedback: 28 },
    });
  });
});
