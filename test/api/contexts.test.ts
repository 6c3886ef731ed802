// What test runners do to a library: fake its clocks, and hand it values from another context.
import { writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { runInNewContext } from 'node:vm';
import { copybook, KEY_EQ } from 'recfs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { failure, tempPath, testVolume } from '../support.js';

const foreignBytes = (...bytes) => runInNewContext(`new Uint8Array([${bytes}])`);
const pause = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

function fakeTimers(now = undefined) {
  vi.useFakeTimers({ now });
  onTestFinished(() => void vi.useRealTimers());
}

test("under fake timers, a KSDS reader sees another volume's new key", () => {
  fakeTimers();
  const cluster = { org: 'KSDS', lrecl: 1, key: { length: 1 }, shareoptions: [2, 3], records: ['A'] };
  const path = tempPath();
  const [{ mvs }, other] = [
    testVolume({ datasets: { KS: cluster } }, { path }),
    testVolume(undefined, { path }),
  ];
  const reader = mvs.mvsopen("//'KS'", 'rb,type=record');
  expect(mvs.vsamlocate(reader, 'A', 1, KEY_EQ)).toBe(true);
  const writer = other.mvs.mvsopen("//'KS'", 'rb+,type=record');
  writer.writeRecord('B');
  writer.close();
  pause(1);
  expect(mvs.vsamlocate(reader, 'B', 1, KEY_EQ)).toBe(true);
});

test('a date that is faked after openVolume is the one stamped', () => {
  const vol = testVolume();
  fakeTimers(new Date('1999-12-31T23:59:00Z'));
  expect(vol.seed({ datasets: { A: {} } }).stat('A').created).toBe('1999-12-31T23:59:00.000Z');
});

test('bytes from another context are taken wherever bytes are', () => {
  const vol = testVolume({ datasets: { A: { recfm: 'FB', lrecl: 1, records: [foreignBytes(0xc1)] } } });
  vol.import('B', foreignBytes(0xc2), { format: 'fixed', lrecl: 1 });
  expect([vol.export('A').toString(), vol.export('B').toString()]).toEqual(['A\n', 'B\n']);
  expect(copybook('       01 R. 05 F PIC X.').decode(foreignBytes(0xc3))).toEqual({ F: 'C' });
  // DALDDNAM as raw bytes, and DALDSNAM with its value as bytes.
  const units = [
    foreignBytes(0, 1, 0, 1, 0, 1, 0xc4),
    { key: 2, values: [foreignBytes(0xc1)] },
    { key: 4, values: [8] },
  ];
  vol.mvs.svc99({ S99VERB: 1, S99TXTPP: units });
  expect(vol.mvs.mvsopen('DD:D').readLine()).toBe('A');
});

test('a Date, a function and a URL from another context are taken', () => {
  const [date, path] = [runInNewContext('new Date(86400000)'), tempPath('f.yaml')];
  const vol = testVolume({ files: { 'DKA0:[D]F.TXT': {} } }, { now: runInNewContext('() => new Date(0)') });
  expect(vol.vms.utime(date, date, 'DKA0:[D]F.TXT')).toBe(1);
  expect(vol.stat('DKA0:[D]F.TXT').modified).toBe('1970-01-02T00:00:00.000Z');
  writeFileSync(path, 'datasets: { A: }');
  const { href, protocol } = pathToFileURL(path);
  expect(vol.seed({ __proto__: { href, protocol } }).list('A')).toHaveLength(1);
});

function yamlFile(text) {
  const path = tempPath('f.yaml');
  writeFileSync(path, text);
  return path;
}

test('a fixture may have more aliases than quadratic time would allow', () => {
  const path = yamlFile(`datasets:\n  A:\n    records:\n      - &r same\n${'      - *r\n'.repeat(120_000)}`);
  expect(testVolume(path).stat('A').records).toBe(120_001);
});

test('an alias merges below the keys that are given, and the latest anchor counts', () => {
  const vol = testVolume(
    yamlFile(`datasets:
      A: &base { recfm: FB, lrecl: 4, records: [&r a] }
      B: { lrecl: 5, <<: *base }
      C: { <<: [{ lrecl: 6 }, *base], records: [&r c, *r] }`),
  );
  expect(vol.list().map(({ lrecl }) => lrecl)).toEqual([4, 5, 6]);
  expect(vol.export('C').toString()).toBe('c\nc\n');
});

test.for([
  [
    Array.from({ length: 30 }, (_, n) => `k${n + 1}: &a${n + 1} [*a${n}, *a${n}]`).join('\n'),
    /5,000,000 values/,
  ],
  ['k1: &loop [*loop]', /line 2: .*&loop/],
])('aliases without end are refused', ([text, message]) => {
  expect(failure(() => testVolume(yamlFile(`k0: &a0 x\n${text}`))).message).toMatch(message);
});
