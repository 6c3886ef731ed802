import { fold, KEY_LENGTH, makeRecords, seededRandom } from '../data.js';

export const title = '200,000 random keyed reads among 200,000 records of 80 bytes';
export const targets = { 'sqlite-rows': 3 };
export const needs = ['loadKeyed', 'readKeyed'];

export function prepare() {
  const records = makeRecords(200_000, 80);
  const random = seededRandom(2);
  const wanted = Array.from({ length: 200_000 }, () => records[random(records.length)]);
  const keys = wanted.map((record) => Buffer.from(record.subarray(0, KEY_LENGTH)));
  return {
    load: (peer, path) => peer.loadKeyed(path, records),
    run: (peer, path) => peer.readKeyed(path, keys),
    expected: wanted.reduce(fold, 0),
  };
}
