// A source's name means what it meant before the call began, whatever the copy does to the catalog.
import { expect, test } from 'vitest';
import { testVolume } from '../support.js';

const textOf = (vol, name) => vol.export(name).toString();
const generation = (text) => ({ recfm: 'FB', lrecl: 8, records: [text] });

test.each([
  [3, 'G(0)', ['two', 'two', 'one']],
  [3, 'G(-1)', ['one', 'two', 'one']],
  [2, 'G(-1)', ['one', 'two']],
  [1, 'G(0)', ['two']],
  [1, 'G.G0002V00', ['two']],
])('with LIMIT %i and SCRATCH, %s is copied to a new generation', (limit, from, expected) => {
  const datasets = {
    G: { org: 'GDG', limit, scratch: true },
    ...(limit > 1 && { 'G.G0001V00': generation('one') }),
    'G.G0002V00': generation('two'),
  };
  const vol = testVolume({ datasets });
  expect(vol.copy(from, 'G(+1)').name).toBe('G.G0003V00');
  expect(vol.stat('G').generations.map((name) => textOf(vol, name).trim())).toEqual(expected);
  expect([vol.list().length, vol.check()]).toEqual([expected.length + 1, []]);
});

test.each([
  [0, { rfm: 'var' }],
  [1, { rfm: 'var' }],
  [1, { rfm: 'udf' }],
  [1, {}],
])('with a version limit of %i, a VMS file is copied over itself with %j', (versionLimit, options) => {
  const name = 'DKA0:[D]F.TXT';
  const vol = testVolume({
    files: { [name]: { records: ['one', 'two'], ...(versionLimit && { versionLimit }) } },
  });
  expect(vol.copy(name, name, options).name).toBe(`${name};2`);
  expect([vol.vms.vmsopen(name).readText(), vol.check()]).toEqual(['one\ntwo\n', []]);
});
