import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hasProgram, recfs, root, tempPath, testVolume } from '../support.js';
import { hostFile, printed, volumeFile } from './support.js';

const program = `'${process.execPath}' '${join(root, 'dist/cli/main.js')}'`;
const lines = (...records) => ({ datasets: { 'A.B': { recfm: 'VB', lrecl: 84, records } } });

test('every byte goes in and out through pipes', () => {
  const [path, bytes] = [tempPath(), Buffer.from(Array.from({ length: 256 }, (_, byte) => byte))];
  const flags = ['--format', 'fixed', '--lrecl', '64', '--org', 'KSDS', '--key', '0:2', '--space', 'TRK,1,1'];
  expect(printed(['import', path, 'A.B', '-', ...flags], { input: bytes })).toMatch(
    /^A\.B: KSDS .*64, 4 records\n$/,
  );
  expect(printed(['export', path, 'A.B', '--format', 'fixed'], { encoding: 'buffer' })).toEqual(bytes);
});

test('export overwrites a host file only when asked', () => {
  const [path, target] = [volumeFile(lines('new')), hostFile('out.txt', 'old')];
  expect(recfs(['export', path, 'A.B', target]).stderr).toMatch(/^recfs: .*overwrite.*\n$/);
  printed(['export', path, 'A.B', target, '--force']);
  expect(readFileSync(target, 'utf8')).toBe('new\n');
});

test.each([
  [['import', 'A.B', '-', '--lrecl', '2'], 1],
  [['rm', 'A.B', '--force'], 1],
  [['idcams', '-'], 12],
])('%j fails and creates no volume', ([command, ...rest], status) => {
  const path = tempPath();
  expect(recfs([command, path, ...rest], { input: 'too long\n' }).status).toBe(status);
  expect(existsSync(path)).toBe(false);
});

test('cp, mv, purge and rm', () => {
  const path = volumeFile({ ...lines('x'), files: { 'DKA0:[D]F.TXT;1': {}, 'DKA0:[D]G.TXT;1': {} } });
  printed(['cp', path, 'A.B', 'DKA0:[D]F.TXT', '--rfm', 'stmlf']);
  printed(['mv', path, 'A.B', 'A.C']);
  expect(printed(['purge', path, 'DKA0:[D]'])).toBe('1 file deleted\n');
  expect(recfs(['rm', path, 'A.C', 'A.NONE']).status).toBe(1);
  printed(['rm', path, 'DKA0:[D]G*.*;*']);
  const names = testVolume(undefined, { path })
    .list()
    .map(({ name }) => name);
  expect(names).toEqual(['A.C', 'DKA0:[000000]000000.DIR;1', 'DKA0:[000000]D.DIR;1', 'DKA0:[D]F.TXT;2']);
});

test.skipIf(!hasProgram('head'))('a reader that leaves early is no error', () => {
  const path = volumeFile(lines(...Array(20_000).fill('x'.repeat(80))));
  const result = spawnSync('sh', ['-c', `${program} export '${path}' A.B | head -c 3`], { encoding: 'utf8' });
  expect(result).toMatchObject({ stdout: 'xxx', stderr: '' });
});

test.skipIf(process.platform !== 'linux' || !hasProgram('script'))('a terminal gets no raw bytes', () => {
  const run = `${program} export '${volumeFile(lines('\x1b[2J'))}' A.B`;
  const { stdout } = spawnSync('script', ['-qc', `${run}; ${run} --format rdw`, '/dev/null'], {
    encoding: 'utf8',
  });
  expect(stdout).toMatch(/^\.\[2J\r\nrecfs: .*not for a terminal/);
});
