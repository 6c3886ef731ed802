// A cluster of 20,000,000 records beside the row table. Each run is a process of its own, and makes its input as it goes.
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { fold, KEY_LENGTH, seededRandom } from './data.js';

const RECORDS = 20_000_000;
const READS = 2_000_000;
const TARGET = { ratio: 1.5, megabytes: 400 };

function numbered(number, record) {
  for (let at = KEY_LENGTH - 1, rest = number; at >= 0; at--, rest = Math.floor(rest / 10))
    record[at] = 0x30 + (rest % 10);
  record[79] = number;
  return record;
}

/** Every number below RECORDS once, in an order with no pattern. Each step maps 25 bits one to one. */
function* shuffled() {
  const [mask, record] = [2 ** 25 - 1, Buffer.alloc(80, 0x40)];
  for (let index = 0; index <= mask; index++) {
    let number = index;
    for (const odd of [0x2c1b3c6d, 0x297a2d39]) {
      number = Math.imul(number, odd) & mask;
      number ^= number >> 12;
    }
    if (number < RECORDS) yield numbered(number, record);
  }
}

const RUNS = {
  'random load': (peer, path) => peer.loadKeyed(path, shuffled()),
  '2,000,000 random reads'(peer, path) {
    const [random, record] = [seededRandom(4), Buffer.alloc(80)];
    const key = record.subarray(0, KEY_LENGTH);
    let expected = 0;
    function* keys() {
      for (let n = 0; n < READS; n++) {
        expected = fold(expected, numbered(random(RECORDS), record));
        yield key;
      }
    }
    if (peer.readKeyed(path, keys()) !== expected) throw new Error('the wrong records were read');
  },
};

export function runHuge(folder) {
  console.log('\nhuge: a KSDS of 20,000,000 records of 80 bytes');
  const [ours, theirs] = ['recfs', 'sqlite-rows'].map((peer) => {
    const path = join(folder, peer);
    const run = (title) =>
      execFileSync(process.execPath, [fileURLToPath(import.meta.url), peer, title, path]);
    const results = Object.keys(RUNS).map((title) => JSON.parse(run(title)));
    rmSync(path);
    return results;
  });
  for (const [index, title] of Object.keys(RUNS).entries()) {
    const [{ seconds, megabytes }, peer] = [ours[index], theirs[index].seconds];
    const met = seconds / peer <= TARGET.ratio && megabytes < TARGET.megabytes;
    if (!met) process.exitCode = 1;
    const figures = `${seconds.toFixed(1)} s, ${megabytes.toFixed(0)} MB; row table ${peer.toFixed(1)} s`;
    console.log(
      `  ${title}: ${figures}; recfs takes ${(seconds / peer).toFixed(2)} of that; targets ${met ? 'met' : 'MISSED'}`,
    );
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [name, title, path] = process.argv.slice(2);
  const peer = await import(`./peers/${name}.js`);
  const start = performance.now();
  RUNS[title](peer, path);
  const seconds = (performance.now() - start) / 1000;
  console.log(JSON.stringify({ seconds, megabytes: (process.resourceUsage().maxRSS * 1024) / 1e6 }));
}
