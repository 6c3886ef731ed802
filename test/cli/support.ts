import { writeFileSync } from 'node:fs';
import { expect } from 'vitest';
import { volumeFile as anyVolumeFile, recfs, tempPath } from '../support.js';

/** A volume whose dates are known. */
export const volumeFile = (fixture) => anyVolumeFile(fixture, { now: () => Date.UTC(2024, 0, 5, 9, 30) });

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
