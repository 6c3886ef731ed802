import { readdirSync, readlinkSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { onHost, RecfsError } from '../../base/errors.js';
import type { Store } from '../../store/store.js';

export interface HostEntry {
  readonly name: string;
  readonly path: string;
  readonly isFolder: boolean;
  /** Where it leads, if it is a symbolic link. Links are never followed. */
  readonly link?: string;
}

export function isHostFolder(source: unknown): source is string {
  return typeof source === 'string' && onHost(source, () => statSync(source)).isDirectory();
}

/** What a folder holds, in order of name, but for the files of the volume that is importing it. */
export function hostEntries(folder: string, { connection }: Store): HostEntry[] {
  const entries = onHost(folder, () => readdirSync(folder, { withFileTypes: true }));
  return entries
    .filter((entry) => entry.isSymbolicLink() || !connection.file?.owns(join(folder, entry.name)))
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .map((entry) => {
      const path = join(folder, entry.name);
      if (entry.isSymbolicLink())
        return { name: entry.name, path, isFolder: false, link: onHost(path, () => readlinkSync(path)) };
      if (!entry.isFile() && !entry.isDirectory())
        throw new RecfsError('EINVAL', `${path}: not a regular file`);
      return { name: entry.name, path, isFolder: entry.isDirectory() };
    });
}
