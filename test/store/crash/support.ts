import { spawn } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { nodeArguments, root } from '../../support.js';

/** RECFS_STRESS=10 does ten times the work. */
export const scale = Number(process.env.RECFS_STRESS ?? 1);
export const timeout = 120_000 * scale;

/** Starts `program`. `ended` resolves to what it printed, and rejects if it failed by itself. */
export function start(program, ...args) {
  const child = spawn(process.execPath, nodeArguments(program, ...args.map(String)), { cwd: root });
  onTestFinished(() => void child.kill('SIGKILL'));
  let [output, errors] = ['', ''];
  child.stdout.on('data', (data) => {
    output += data;
  });
  child.stderr.on('data', (data) => {
    errors += data;
  });
  const ended = new Promise((resolve, reject) =>
    child.on('close', (code) => (code ? reject(new Error(errors)) : resolve(output.trim()))),
  );
  return { child, ended };
}

export function linesOf(vol, name) {
  const file = vol.mvs.mvsopen(`//'${name}'`, 'rb,type=record');
  const lines = [...file.records()].map((record) => file.decode(record));
  file.close();
  return lines;
}

export const expectOneFile = (path) => expect(readdirSync(dirname(path))).toEqual(['test.db']);
