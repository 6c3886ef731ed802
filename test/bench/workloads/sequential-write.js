import { fold, makeRecords } from '../data.js';

export const title = 'Write 1,000,000 FB 80 records';
export const targets = { 'sqlite-rows': 3 };
export const needs = ['writeSequential', 'readSequential'];

export function prepare() {
  const records = makeRecords(1_000_000, 80);
  return {
    run: (peer, path) => peer.writeSequential(path, records),
    outcome: (peer, path) => peer.readSequential(path),
    expected: records.reduce(fold, 0),
  };
}
