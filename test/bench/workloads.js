// What is measured. `call` is the function that a peer must export to take part.
import { fold, KEY_LENGTH, makeLines, makeRecords, seededRandom } from './data.js';

const SEQUENTIAL = 1_000_000;
const KEYED = 200_000;
/** Calls that take a few milliseconds are repeated, so that a round is long enough to time. */
const REPEATS = 20;

const checksum = (records) => records.reduce(fold, 0);

function writing(count, readBack) {
  return (peer, path) => {
    const input = makeRecords(count, 80);
    return { input, count, fresh: true, expected: checksum(input), outcome: () => peer[readBack](path) };
  };
}

function reading(count, load) {
  return async (peer, path) => {
    const records = makeRecords(count, 80);
    await peer[load](path, records);
    return { count, expected: checksum(records) };
  };
}

async function byRandomKeys(peer, path) {
  const records = makeRecords(KEYED, 80);
  await peer.loadKeyed(path, records);
  const random = seededRandom(2);
  const wanted = Array.from({ length: KEYED }, () => records[random(KEYED)]);
  const input = wanted.map((record) => Buffer.from(record.subarray(0, KEY_LENGTH)));
  return { input, count: KEYED, expected: checksum(wanted) };
}

export const WORKLOADS = {
  'sequential-read': {
    title: 'Read 1,000,000 FB 80 records',
    call: 'readSequential',
    targets: { 'sqlite-rows': 10, gnucobol: 8, 'node-fs': 1 / 1.5 },
    prepare: reading(SEQUENTIAL, 'writeSequential'),
  },
  'sequential-write': {
    title: 'Write 1,000,000 FB 80 records',
    call: 'writeSequential',
    targets: { 'sqlite-rows': 4, gnucobol: 3 },
    prepare: writing(SEQUENTIAL, 'readSequential'),
  },
  'text-lines': {
    title: 'Read 1,000,000 lines of 80 characters: EBCDIC in recfs, ASCII through node:readline',
    call: 'readLines',
    targets: { 'node-fs': 1 / 2 },
    prepare(peer, path) {
      peer.writeLines(path, makeLines(SEQUENTIAL, 80));
      return { expected: SEQUENTIAL * 80 };
    },
  },
  'keyed-read': {
    title: '200,000 random reads in a KSDS of 200,000 records of 80 bytes',
    call: 'readKeyed',
    targets: { 'sqlite-rows': 4, gnucobol: 1, lmdb: 1 },
    prepare: byRandomKeys,
  },
  'keyed-load': {
    title: 'Load that KSDS in key order',
    call: 'loadKeyed',
    targets: { gnucobol: 1 },
    prepare: writing(KEYED, 'browseKeyed'),
  },
  'keyed-browse': {
    title: 'Read all of it in key order',
    call: 'browseKeyed',
    targets: { gnucobol: 1 },
    prepare: reading(KEYED, 'loadKeyed'),
  },
  'keyed-update': {
    title: '200,000 random reads in it, each followed by an update',
    call: 'updateKeyed',
    targets: { gnucobol: 1 },
    prepare: byRandomKeys,
  },
  clone: {
    title: `Clone a 5 MB volume and read a record, ${REPEATS} times`,
    call: 'cloneAndRead',
    targets: { 'sqlite-rows': 1 / 2 },
    prepare(peer, path) {
      const records = makeRecords(62_500, 80);
      peer.writeSequential(path, records);
      return { input: REPEATS, expected: checksum(Array(REPEATS).fill(records[0])) };
    },
  },
  start: {
    title: 'Start Node, import recfs and open a volume, 5 times; beside importing better-sqlite3 and zod',
    call: 'start',
    targets: { 'sqlite-rows': 1 / 1.25 },
    prepare(peer, path) {
      peer.writeSequential(path, makeRecords(100, 80));
      return { input: 5, expected: undefined };
    },
  },
};
