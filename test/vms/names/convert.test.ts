import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileSpec } from 'recfs';
import { expect, test } from 'vitest';
import { referenceData, testVolume } from '../../support.js';

const CONVERSIONS = ['vmsify', 'unixify', 'pathify', 'fileify', 'vmspath', 'unixpath'];

test.skipIf(!referenceData).each(['traditional', 'extended'])(
  "Perl's VMS::Filespec table holds: %s",
  (mode) => {
    const { cases } = JSON.parse(readFileSync(join(referenceData, 'vectors/filespec.json'), 'utf8'));
    const vms = testVolume().process({ mode });
    vms.define('SYS$SCRATCH', 'DKA0:[TMP]');
    expect(cases.length).toBeGreaterThan(60);
    for (const row of cases) {
      const result = (vms[row.fn] ?? fileSpec.vms[row.fn])(row.arg);
      expect.soft(result?.toLowerCase(), `${row.fn}(${row.arg})`).toBe(row[mode]?.toLowerCase());
    }
  },
);

test.each([
  ['vmsify', 'my notes.v2.txt', 'my^_notes^.v2.txt'],
  ['vmsify', 'a/b?*', '[.a]b?*'],
  ['vmsify', '/data/f.txt', 'data:f.txt'],
  ['vmsify', '/data/old/f.txt', 'DKA0:[APP.DATA.old]f.txt'],
  ['vmsify', '/top/old/f.txt', 'top:[old]f.txt'],
  ['vmsify', '/loop/f.txt', 'loop:[000000]f.txt'],
  ['unixify', '$(DISK):[a.$(SUB)]f', '/$(DISK)/a/$(SUB)/f'],
  ['unixify', 'd:[a.000000]f', '/d/a/000000/f'],
  ['unixify', 'far"me secret"::d:[a]f', '/far//d/a/f'],
  ['pathify', 'data', 'DKA0:[APP.DATA]'],
  ['fileify', 'data:', 'DKA0:[APP]DATA.dir;1'],
  ['fileify', 'd:[a]', 'd:[000000]a.dir;1'],
  ['fileify', 'd:[a.b.-]', 'd:[000000]a.dir;1'],
  ['fileify', 'a/b.dir;2', undefined],
  ['unixify', '[a', undefined],
])('%s(%s) is %s', (conversion, spec, expected) => {
  const vms = testVolume().process();
  vms.define('DATA', 'DKA0:[APP.DATA]');
  vms.define('TOP', 'DKA0:[APP.]');
  vms.define('LOOP', 'LOOP:');
  expect(vms[conversion](spec)).toBe(expected);
});

test.each(CONVERSIONS)('%s gives undefined for what is no spec', (conversion) => {
  const convert = testVolume().process()[conversion];
  for (const spec of ['a/'.repeat(50_000), '['.repeat(100_000), null, 7])
    expect(convert(spec)).toBeUndefined();
});
