import { spawnSync } from 'node:child_process';
import { exist, useVolume } from 'recfs/vsam';
import { expect, onTestFinished, test, vi } from 'vitest';
import { failure, root, tempPath, testVolume } from '../../support.js';

const ALLOCATE = "vsam.allocSync('A.B', { key: { type: 'string', maxLength: 2 } }).writeSync({ key: 'hi' });";

function node(options, program, path = '') {
  const env = { ...process.env, RECFS_VOLUME: path };
  const result = spawnSync(process.execPath, [...options, '-e', program], {
    cwd: root,
    env,
    encoding: 'utf8',
  });
  expect(result.stderr).toBe('');
  return result.stdout.trim();
}

function nameVolume(path) {
  vi.stubEnv('RECFS_VOLUME', path);
  onTestFinished(() => {
    vi.unstubAllEnvs();
    useVolume();
  });
}

test.each([
  ['require', [], "const vsam = require('recfs/vsam');"],
  ['require, as CommonJS', ['--no-experimental-require-module'], "const vsam = require('recfs/vsam');"],
  ['a default import', ['--input-type=module'], "import vsam from 'recfs/vsam';"],
  ['a namespace import', ['--input-type=module'], "import * as vsam from 'recfs/vsam';"],
])('%s writes to RECFS_VOLUME, even if the program never closes its handle', (_, options, load) => {
  const path = tempPath();
  node(options, load + ALLOCATE, path);
  expect(testVolume(undefined, { path }).stat('A.B')).toMatchObject({ org: 'KSDS', records: 1 });
});

test.each([
  ['recfs', 'RecfsError'],
  ['recfs/vsam', 'openSync'],
])("Node's require and import share one instance of %s", (name, member) => {
  const same = `typeof m.${member} === 'function' && m.${member} === require('${name}').${member}`;
  expect(node([], `import('${name}').then((m) => console.log(${same}))`)).toBe('true');
});

test('the CommonJS build uses a volume from the ES build, and words its failures alike', () => {
  const program = `const vsam = require('./dist/vsam.cjs');
    vsam.useVolume(require('recfs').openVolume());
    try { vsam.openSync('A.B', { key: { type: 'string', maxLength: 2 } }); } catch (e) { console.log(e.message); }`;
  expect(node([], program)).toMatch(/^open error: .*EDC5049I/);
});

test('useVolume takes the place of RECFS_VOLUME until it is undone', () => {
  const path = tempPath();
  testVolume({ datasets: { 'IN.FILE': {} } }, { path }).close();
  nameVolume(path);
  useVolume(testVolume({ datasets: { 'IN.MEMORY': {} } }));
  expect([exist('IN.FILE'), exist('IN.MEMORY')]).toEqual([false, true]);
  useVolume();
  expect([exist('IN.FILE'), exist('IN.MEMORY')]).toEqual([true, false]);
});

test('a missing or wrong volume is explained', () => {
  nameVolume('');
  expect(failure(() => exist('A.B')).message).toContain('set RECFS_VOLUME');
  expect(failure(() => useVolume('test.db')).message).toContain('openVolume()');
});
