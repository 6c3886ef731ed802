import { writeFileSync } from 'node:fs';
import { expect } from 'vitest';
import { recfs, tempPath, testVolume } from '../support.js';

export function volumeFile(fixture) {
  const path = tempPath();
  testVolume(fixture, { path, now: () => Date.UTC(2024, 0, 5, 9, 30) }).close();
  return path;
}

export function hostFile(name, content) {
  const path = tempPath(name);
  writeFileSync(path, content);
  return path;
}

/** What a command that must succeed prints. */
export function printed(args, options = {}) {
  const { status, stdout, stderr } = recfs(args, options);
  expect({ status, stderr: String(stderr) }).toEqual({ status: 0, stderr: '' });
  return stdout;
}
