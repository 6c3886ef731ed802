import fc from 'fast-check';
import { RecfsError } from 'recfs';
import { expect, test } from 'vitest';
import { testVolume } from '../support.js';

/** Whatever the input, an action may only give a result or a RecfsError, and must leave the volume sound. */
function fuzz(inputs, actions) {
  const vol = testVolume({
    files: { '[A]B.C': {} },
    logicals: { L: ['DKA0:[A.]', 'L:'] },
    datasets: { 'A.B': {} },
  });
  const property = fc.property(inputs, (input) => {
    for (const action of actions) {
      try {
        action(vol, input);
      } catch (error) {
        if (!(error instanceof RecfsError)) throw error;
      }
    }
  });
  fc.assert(property, { seed: 5, numRuns: 400 });
  expect(vol.check()).toEqual([]);
}

const joined = (pieces, glue = '') =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 14 }).map((parts) => parts.join(glue));

test('record headers', () => {
  const bytes = fc
    .array(fc.constantFrom(0, 0, 0, 1, 2, 3, 4, 5, 8, 9, 0x80, 0xc1, 0xff), { maxLength: 24 })
    .map(Buffer.from);
  const formats = [
    {},
    { format: 'rdw' },
    { format: 'bdw' },
    { format: 'rms' },
    { format: 'text' },
    { dialect: 'le32' },
  ];
  fuzz(
    bytes,
    formats.map((options) => (vol, input) => vol.remove(vol.import('A.F', input, options).name)),
  );
});

test('file specs', () => {
  const specs = joined([
    ...'[]<>:;.-^*%?/"_ A1é',
    '...',
    '..',
    '::',
    '000000',
    'L',
    'DKA0:',
    '^U00',
    '.DIR',
    '\0',
  ]);
  const calls = [
    'stat',
    'glob',
    'readdir',
    'mkdir',
    'rmsexpand',
    'vmsify',
    'unixify',
    'pathify',
    'fileify',
    'vmsrealpath',
    'unlink',
  ];
  const others = [
    (vol, spec) => vol.vms.vmsopen(`>${spec}`).close(),
    (vol, spec) => vol.vms.rename('[A]B.C', spec),
    (vol, spec) => vol.list(spec),
  ];
  fuzz(specs, [...calls.map((call) => (vol, spec) => vol.vms[call](spec)), ...others]);
});

test('data set names and modes', () => {
  const names = joined([..."//'().&A1+-*%$ ", 'dd:', 'A.B', '//']);
  const modes = joined([...'rwab+,=() 1', 'recfm=', 'VBS', 'lrecl=', 'space=', 'TRK', 'type=record']);
  fuzz(fc.tuple(names, modes), [
    (vol, [name]) => vol.mvs.mvsopen(name, 'w').close(),
    (vol, [, mode]) => vol.mvs.mvsopen('//F', mode).close(),
    (vol, [name]) => vol.stat(name),
  ]);
});

test('IDCAMS decks', () => {
  const words = [
    'DEFINE',
    'CLUSTER',
    'AIX',
    'GDG',
    '(',
    ')',
    'NAME(A.K)',
    'KEYS(1 0)',
    'LIMIT(',
    '-\n',
    '+\n',
    '\n',
    '/*',
    '*/',
    "'",
    'IF MAXCC',
    '=',
    '0',
    'THEN',
    'ELSE',
    'DO',
    'END',
    'SET',
    'DELETE',
    'A.*',
    'PRINT IDS(A.B)',
    'LISTCAT',
    'REPRO',
    'ODS(A.K)',
  ];
  fuzz(joined(words, ' '), [(vol, deck) => vol.mvs.idcams(deck)]);
});
