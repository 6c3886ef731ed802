import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { nodeArguments, root, tempPath, testVolume } from '../support.js';

const FIXED = { format: 'fixed', recfm: 'FB', lrecl: 80 };

/** What `program` prints, as a number. It can call `gc`. */
function measured(program, ...args) {
  const flags = ['--expose-gc', ...nodeArguments(program, ...args)];
  const { stdout, stderr } = spawnSync(process.execPath, flags, { cwd: root, encoding: 'utf8' });
  expect(stderr).toBe('');
  return Number(stdout);
}

function fileOf(bytes) {
  const [path, vol] = [tempPath(), testVolume()];
  vol.import('BIG', Buffer.alloc(bytes, 0xc1), FIXED);
  vol.saveAs(path);
  return path;
}

test.for([
  ['one source', 2000, 'source.clone().close()'],
  ['a source that keeps changing', 70, `source.seed({ datasets: { ['D' + i]: {} } }).clone().close()`],
  ['a file opened each time', 70, 'const vol = recfs.openVolume(path); vol.clone().close(); vol.close()'],
])('clones of %s stay under 250 MB, though the event loop never turns', ([, count, step]) => {
  const program = `const path = process.argv[1], source = recfs.openVolume(path).clone();
    for (let i = 0; i < ${count}; i++) { ${step} }
    console.log(process.resourceUsage().maxRSS / 1024);`;
  expect(measured(program, fileOf(5e6))).toBeLessThan(250);
});

test('a clone has every change to its source, made here or elsewhere', () => {
  const path = fileOf(80);
  const [vol, other] = [testVolume(undefined, { path }), testVolume(undefined, { path })];
  const sizes = () =>
    vol
      .clone()
      .list()
      .map(({ records }) => records);
  expect(sizes()).toEqual([1]);
  vol.mvs.mvsopen("//'BIG'", 'ab,type=record').writeRecord(Buffer.alloc(80));
  expect(sizes()).toEqual([2]);
  other.import('NEW', Buffer.alloc(240), FIXED);
  expect(sizes()).toEqual([2, 3]);
  vol.clone().remove('NEW');
  expect(sizes()).toEqual([2, 3]);
});

test('a record kept with Buffer.from keeps no block alive', () => {
  const program = `const vol = recfs.openVolume(process.argv[1]), kept = [];
    let number = 0;
    for (const record of vol.mvs.mvsopen("//'BIG'", 'rb,type=record').records())
      if (number++ % 1000 === 0) kept.push(Buffer.from(record));
    console.log([...new Set(kept.map(({ buffer }) => buffer))].reduce((sum, { byteLength }) => sum + byteLength, 0));`;
  expect(measured(program, fileOf(16e6))).toBeLessThan(100_000);
});
