import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { gunzipSync } from 'node:zlib';
import { openVolume } from 'recfs';
import { expect, onTestFinished } from 'vitest';
import { tempFolder, tempPath } from '../../support.js';
import { start } from '../crash/support.js';

export const TEXT = { recfm: 'FB', lrecl: 8 };
export const FIXED = { format: 'fixed', recfm: 'FB', lrecl: 80 };
export const NOBODY = 65534;
export const NEEDS_MOUNT = 'needs root, and the right to mount';
export const UPDATE = 'rb+,type=record';

export const fixture = {
  datasets: {
    SEQ: { ...TEXT, records: ['ONE'] },
    LIB: { ...TEXT, members: { M: { records: ['OLD'] } } },
    KS: { org: 'KSDS', lrecl: 8, key: { offset: 0, length: 1 }, shareoptions: [2, 3], records: ['A first'] },
  },
};

export const names = (vol) => vol.list().map(({ name }) => name);
export const textOf = (vol, name) => vol.export(name).toString().trim();

/** Writes a data set that holds its own name. */
export function put(vol, name) {
  const file = vol.mvs.mvsopen(`//'${name}'`, 'w');
  file.write(`${name}\n`);
  file.close();
}

/** More commits than any journal mode treats as few. */
export function keepBusy(vol) {
  for (let i = 0; i < 10; i++) put(vol, `BUSY${i}`);
}

/** What a closed volume file holds, once `check` has passed it. */
export function soundDump(path) {
  const vol = openVolume(path, { readonly: true });
  try {
    expect(vol.check()).toEqual([]);
    return vol.dump();
  } finally {
    vol.close();
  }
}

/** Another process. `ask(code)` evaluates `code` there, and gives its value, or `{ code, message }` if it throws. */
export function anotherProcess({ uid = undefined, prelude = '' } = {}) {
  const { child, ended } = start(`
    import { createInterface } from 'node:readline';
    const { openVolume } = recfs, put = ${put}, keepBusy = ${keepBusy};
    let vol, file;
    ${prelude}
    openVolume().close();
    ${uid === undefined ? '' : `process.setuid(${uid});`}
    for await (const line of createInterface({ input: process.stdin })) {
      let value;
      try { value = eval(JSON.parse(line)); } catch ({ code, message }) { value = { code, message }; }
      console.log(JSON.stringify(value ?? null));
    }`);
  const lines = createInterface({ input: child.stdout });
  return {
    pid: child.pid,
    async ask(code) {
      child.stdin.write(`${JSON.stringify(code)}\n`);
      const [line] = await Promise.race([once(lines, 'line'), ended.then(() => ['"ended"'])]);
      return JSON.parse(line);
    },
    async kill() {
      child.kill('SIGKILL');
      await ended;
    },
  };
}

export const opening = (path, options = {}) =>
  `void (vol = openVolume(${JSON.stringify(path)}, ${JSON.stringify(options)}))`;

/** Kills a process in the middle of an import, once the volume file itself has started to change. */
export async function killDuringImport(path) {
  await start(
    `import { statSync } from 'node:fs';
    const path = process.argv[1], { size } = statSync(path);
    const now = () => (statSync(path).size > size + 4e6 && process.kill(process.pid, 'SIGKILL'), 0);
    recfs.openVolume(path, { now }).import('BIG', Buffer.alloc(80e5, 1), ${JSON.stringify(FIXED)});`,
    path,
  ).ended;
  expect(existsSync(`${path}-journal`)).toBe(true);
}

export const format1 = gunzipSync(readFileSync(new URL('../../package/format-1.db.gz', import.meta.url)));

export function format1File() {
  const path = tempPath();
  writeFileSync(path, format1);
  return path;
}

export function needRoot({ skip }) {
  if (process.getuid?.() !== 0) skip('needs root');
}

function mounted(...args) {
  if (spawnSync('mount', args).status !== 0) return false;
  onTestFinished(() => void spawnSync('umount', ['--lazy', args.at(-1)]));
  return true;
}

/** Puts an empty disk of `size` on `folder` until the test ends. False where that is not allowed. */
export const mountDisk = (folder, size) => mounted('-t', 'tmpfs', '-o', `size=${size}`, 'tmpfs', folder);

/** Mounts something until the test ends, or skips the test where that is not allowed. */
export function mount({ skip }, ...args) {
  if (!mounted(...args)) skip(NEEDS_MOUNT);
}

/** An empty folder on a disk of its own. */
export function smallDisk({ skip }) {
  const folder = tempFolder();
  if (!mountDisk(folder, '3m')) skip(NEEDS_MOUNT);
  return folder;
}

export function fillDisk(filler) {
  expect(() => writeFileSync(filler, Buffer.allocUnsafe(32 << 20))).toThrow(/ENOSPC/);
}

/** Another process that cannot write in `folder`. */
export function readerOf(folder) {
  chmodSync(folder, 0o555);
  onTestFinished(() => chmodSync(folder, 0o700));
  return anotherProcess({ uid: process.getuid() === 0 ? NOBODY : undefined });
}
