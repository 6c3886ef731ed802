import * as vsam from 'recfs/vsam';
import { describe, expect, onTestFinished, test } from 'vitest';
import { query, testVolume } from '../../support.js';

const NAME = 'SHOP.PARTS';
const READ_ONLY = 'rb,type=record';
const SCHEMA = {
  key: { type: 'hexadecimal', maxLength: 4 },
  label: { type: 'string', maxLength: 6, minLength: 1 },
  price: { type: 'hexadecimal', maxLength: 3 },
};
const part = (key, label = 'bolt', price = '00') => ({ key, label, price });

function use(fixture = undefined) {
  const vol = testVolume(fixture);
  vsam.useVolume(vol);
  onTestFinished(() => vsam.useVolume());
  return vol;
}

function parts(...keys) {
  const vol = use();
  const file = vsam.allocSync(NAME, SCHEMA);
  for (const key of keys) file.writeSync(part(key));
  return { vol, file };
}

/** What the callback gets. */
const call = (file, method, ...args) => new Promise((done) => file[method](...args, (...got) => done(got)));

function contents() {
  const file = vsam.openSync(NAME, SCHEMA, READ_ONLY);
  const records = [];
  for (let record = file.readSync(); record; record = file.readSync()) records.push(record);
  file.close();
  return records;
}

describe('clusters', () => {
  test('are allocated, found in any letter case, and removed once closed', async () => {
    const { vol, file } = parts();
    expect([vsam.exist('shop.parts'), vsam.exist('SHOP'), vsam.exist('A..B')]).toEqual([true, false, false]);
    expect(vol.stat(NAME)).toMatchObject({ org: 'KSDS', lrecl: 13 });
    expect(() => vsam.allocSync(NAME, SCHEMA)).toThrow('already exists');
    expect(await call(file, 'dealloc')).toEqual([expect.stringMatching(/^dalloc error: /)]);
    file.close();
    expect(() => file.close()).toThrow('close error: VSAM dataset is not open.');
    expect(() => file.readSync()).toThrow(new Error('readSync error: VSAM dataset is not open.'));
    expect(await call(file, 'read')).toEqual([null, 'read error: VSAM dataset is not open.']);
    expect(await call(file, 'dealloc')).toEqual([null]);
    expect(vsam.exist(NAME)).toBe(false);
  });

  test.each([
    [NAME, /^open error: .*EDC5041I .*\(R15=8, errno2=0xc00a0022\)\.$/],
    ['SHOP.NONE', /^open error: .*EDC5049I .*\(R15=2, errno2=0xc00b0641\)\.$/],
    ['SHOP.P%', /^open error: .*EDC5047I .*\(R15=0, errno2=0xc00b0287\)\.$/],
    ['SHOP..X', /^open error: .*EDC5047I .*\(R15=0, errno2=0xc00b0286\)\.$/],
    ['SHOP.NINECHARS', /^open error: .*EDC5047I .*\(R15=0, errno2=0xc00b0286\)\.$/],
  ])('a failed open of %s gives the system codes', (name, message) => {
    parts().file.close();
    expect(() => vsam.openSync(name, SCHEMA, READ_ONLY)).toThrow(message);
  });

  test('open compares the key length', () => {
    parts('01');
    expect(() => vsam.openSync(NAME, { key: { type: 'string', maxLength: 5 } })).toThrow(
      "open error: key length 4 doesn't match length 5 in schema.",
    );
  });

  test('a refused open or allocation neither empties nor creates a data set', () => {
    const vol = use({ datasets: { 'SHOP.NOTES': { records: ['keep'] } } });
    expect(() => vsam.openSync('SHOP.NOTES', SCHEMA, 'wb,type=record')).toThrow('open error');
    expect(() => vsam.openSync('SHOP.NONE', SCHEMA, 'ab,type=record')).toThrow('EDC5049I');
    expect(() => vsam.allocSync('SHOP.LIB(MEM)', SCHEMA)).toThrow('alloc error');
    expect(vol.list()).toMatchObject([{ name: 'SHOP.NOTES', records: 1 }]);
  });

  test.each([
    [{ type: 'number', maxLength: 1 }, '"type" must be either'],
    [{ type: 'string' }, 'maxLength must be specified'],
    [{ type: 'string', maxLength: 0 }, 'maxLength value must be greater than 0'],
    [{ type: 'string', maxLength: 1, minLength: 2 }, 'minLength cannot be greater'],
    [{ type: 'string', maxLength: 1, minLength: 0 }, "minLength of key 'key' must be greater than 0"],
  ])('the field %j is refused by its position', (key, reason) => {
    use();
    expect(() => vsam.allocSync(NAME, { label: SCHEMA.label, key })).toThrow(
      `allocSync error in JSON (item 2): ${reason}`,
    );
  });

  test('the key is the field of that name, or else the first', () => {
    const vol = use();
    const text = { type: 'string', maxLength: 1 };
    vsam.allocSync('A.NAMED', { a: text, key: text }).writeSync({ a: 'A', key: 'B' });
    vsam.allocSync('A.FIRST', { a: text, b: text }).writeSync({ a: 'A', b: 'B' });
    expect(query(vol, 'SELECT name, hex(key) AS key FROM records ORDER BY name')).toEqual([
      { name: 'A.FIRST', key: '41' },
      { name: 'A.NAMED', key: '42' },
    ]);
  });

  test('a fixture seeds one', () => {
    const key = { offset: 0, length: 2 };
    use({
      datasets: { [NAME]: { org: 'KSDS', lrecl: 8, key, codepage: 'UTF-8', records: ['02nut', '01é'] } },
    });
    const file = vsam.openSync(NAME, {
      id: { type: 'string', maxLength: 2 },
      label: { type: 'string', maxLength: 6 },
    });
    expect(file.readSync()).toEqual({ id: '01', label: 'é' });
    expect(file.updateSync('02', { label: 'washer' })).toBe(1);
    expect(file.findSync('02')).toEqual({ id: '02', label: 'washer' });
  });
});

describe('values', () => {
  test('are stored as UTF-8 and bytes, padded with zeros, where SQL can read them', () => {
    const { vol, file } = parts();
    file.writeSync({ key: '0xAB', label: 'é ', price: 999, other: 'ignored' });
    expect(query(vol, 'SELECT hex(data) AS data FROM records')).toEqual([
      { data: 'AB000000C3A920000000999000' },
    ]);
    expect(contents()).toEqual([part('ab', 'é ', '9990')]);
  });

  test.each([
    [part('01', ''), "length of 'label' must be 1 or more"],
    [part('01', 'éééé'), "length 8 of 'label' exceeds schema's length 6"],
    [part('0g'), "hex string for 'key' must contain only hex digits"],
    [part('0102030405'), "number of hex digits 5 for 'key' exceed schema's length 4, found <0102030405>"],
  ])('%j is refused before the call returns', (record, reason) => {
    const { file } = parts();
    const errors = [];
    file.write(record, (error) => errors.push(error));
    expect(errors).toEqual([expect.stringContaining(`write error: ${reason}`)]);
    expect(() => file.writeSync(record)).toThrow(TypeError);
    expect(() => file.writeSync(record)).toThrow(`writeSync error: ${reason}`);
  });

  test('an undefined field is empty in a write, refused in an update, and kept in a keyed update', () => {
    const { file } = parts();
    file.writeSync({ key: '01', label: 'nut' });
    expect(file.findSync('01')).toEqual(part('01', 'nut', '00'));
    expect(() => file.updateSync({ key: '01', label: 'pin' })).toThrow('price has not been set');
    file.updateSync('01', { price: '25' });
    expect(contents()).toEqual([part('01', 'nut', '25')]);
  });
});

describe('the cursor', () => {
  test('finds by prefix, buffer and position, and reads on from there', async () => {
    const { file } = parts('ff', '1002', '1001', '30');
    expect(await call(file, 'find', '10')).toEqual([part('1001'), null]);
    expect(await call(file, 'read')).toEqual([part('1002'), null]);
    expect(await call(file, 'findeq', Buffer.from([0x30, 0x99]), 1)).toEqual([part('30'), null]);
    expect(await call(file, 'findfirst')).toEqual([part('1001'), null]);
    expect(await call(file, 'findlast')).toEqual([part('ff'), null]);
    expect(await call(file, 'findge', '31')).toEqual([part('ff'), null]);
    expect(await call(file, 'read')).toEqual([null, null]);
  });

  test('a miss is a string for callbacks and an empty result for the twins', async () => {
    const { file } = parts('01');
    expect(await call(file, 'find', '02')).toEqual([null, 'no record found']);
    expect(await call(file, 'update', '02', {})).toEqual([0, 'no record found with the key for update']);
    expect(await call(file, 'delete', '02')).toEqual([0, 'no record found with the key for delete']);
    expect([file.findSync('02'), file.updateSync('02', {}), file.deleteSync('02')]).toEqual([null, 0, 0]);
  });

  test('update and delete act on the last record found, or on every match of a key', async () => {
    const { file } = parts('1001', '1002', '2001', '2002', '30', '40');
    expect(await call(file, 'update', '10', { label: 'nut' })).toEqual([2, null]);
    expect(await call(file, 'delete', '20')).toEqual([2, null]);
    file.findSync('30');
    expect(await call(file, 'update', part('30', 'pin'))).toEqual([null]);
    file.readSync();
    expect(await call(file, 'delete')).toEqual([null]);
    expect(contents()).toEqual([part('1001', 'nut'), part('1002', 'nut'), part('30', 'pin')]);
  });

  test('a write never replaces, and an update never changes the key', async () => {
    const { file } = parts('01', '02');
    const [error] = await call(file, 'write', part('01', 'nut'));
    expect(error).toMatch(/^write error: .*duplicate key: EDC5065I .*\(R15=8, errno2=0xc0500091\)\.$/);
    file.findSync('01');
    expect(() => file.updateSync(part('02', 'nut'))).toThrow(/^update error: .*errno2=0xc0500090\)\.$/);
    expect(contents()).toEqual([part('01'), part('02')]);
  });

  test('calls issued without waiting complete later, in order', async () => {
    const { file } = parts();
    const log = [];
    file.write(part('01'), (error) => log.push(error));
    file.update('01', { label: 'nut' }, (count) => log.push(count));
    file.find('01', (record) => log.push(record.label));
    file.delete((error) => log.push(error));
    file.find('01', (_, error) => log.push(error));
    expect(log).toEqual([]);
    await call(file, 'findfirst');
    expect(log).toEqual([null, 1, 'nut', null, 'no record found']);
  });

  test("a read-only handle sees another's writes at once, and cannot write", () => {
    const { file } = parts('01');
    const reader = vsam.openSync(NAME, SCHEMA, READ_ONLY);
    expect(reader.readSync()).toEqual(part('01'));
    file.writeSync(part('02'));
    expect(reader.readSync()).toEqual(part('02'));
    expect(() => reader.writeSync(part('03'))).toThrow(/^write error: /);
  });
});
