// memfs has no members, data sets or versions, so each is a file of its own.
import { Volume } from 'memfs';
import { LINE } from '../data.js';

export function writeMembers(_path, count) {
  const fs = new Volume();
  fs.mkdirSync('/lib');
  let written = 0;
  for (; written < count; written++) fs.writeFileSync(`/lib/M${written}`, LINE);
  return fs.readFileSync(`/lib/M${count - 1}`, 'utf8') === LINE && written;
}

export const writeDatasets = writeMembers;
export const writeVersions = writeMembers;
