// Time for each item and peak memory, at one size and at ten times that. Each run is a process of its own.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { KEY_EQ, openVolume } from 'recfs';
import { KEY_LENGTH, seededRandom } from './data.js';

const NAME = "//'BENCH.DATA'";
const CLUSTER = { datasets: { 'BENCH.DATA': { org: 'KSDS', lrecl: 80, key: { length: KEY_LENGTH } } } };
/** Shares no factor with the sizes, so multiplying by it visits every key once, out of order. */
const STRIDE = 1_234_567;

const record = Buffer.alloc(80, 0x40);

function numbered(number) {
  for (let at = KEY_LENGTH - 1, rest = number; at >= 0; at--, rest = Math.floor(rest / 10))
    record[at] = 0xf0 + (rest % 10);
  return record;
}

function write(file, count, numberOf = (i) => i) {
  for (let i = 0; i < count; i++) file.writeRecord(numbered(numberOf(i)));
  file.close();
}

function readAll({ mvs }, count) {
  let seen = 0;
  for (const _ of mvs.mvsopen(NAME, 'rb,type=record').records()) seen++;
  if (seen !== count) throw new Error(`read ${seen} of ${count}`);
}

const each = (open) => (vol, count) => {
  for (let i = 0; i < count; i++) write(open(vol, i), 1);
};

/** Cases with the same `file` work on one volume, in this order. */
const CASES = [
  {
    title: 'sequential write',
    size: 1e6,
    file: 'flat',
    run: ({ mvs }, count) => write(mvs.mvsopen(NAME, 'wb,type=record,recfm=FB,lrecl=80'), count),
  },
  { title: 'sequential read', size: 1e6, file: 'flat', run: readAll },
  {
    title: 'KSDS ordered load',
    size: 2e5,
    file: 'keyed',
    run: (vol, count) => write(vol.seed(CLUSTER).mvs.mvsopen(NAME, 'wb,type=record'), count),
  },
  { title: 'KSDS browse', size: 2e5, file: 'keyed', run: readAll },
  {
    title: 'KSDS random read',
    size: 2e5,
    file: 'keyed',
    run({ mvs }, count) {
      const [file, random] = [mvs.mvsopen(NAME, 'rb,type=record'), seededRandom(3)];
      for (let i = 0; i < count; i++) {
        if (!mvs.vsamlocate(file, numbered(random(count)), KEY_LENGTH, KEY_EQ) || !file.readRecord())
          throw new Error('a key is missing');
      }
    },
  },
  {
    title: 'KSDS random load',
    size: 2e5,
    file: 'random',
    run: (vol, count) =>
      write(vol.seed(CLUSTER).mvs.mvsopen(NAME, 'wb,type=record'), count, (i) => (i * STRIDE) % count),
  },
  {
    title: 'members',
    size: 1e4,
    file: 'members',
    run: each(({ mvs }, i) => mvs.mvsopen(`//LIB(M${i})`, 'wb')),
  },
  {
    title: 'data sets',
    size: 1e4,
    file: 'datasets',
    run: each(({ mvs }, i) => mvs.mvsopen(`//D${i}`, 'wb')),
  },
  // One name has at most 32,767 versions.
  {
    title: 'versions',
    size: 1e4,
    file: 'versions',
    run: each(({ vms }, i) => vms.vmsopen(`>F${i % 4}.DAT`, 'rfm=var')),
  },
];

export function runScale(folder) {
  console.log('\nscale: microseconds for each item, and peak memory');
  for (const [index, { title, size, file }] of CASES.entries()) {
    const [small, large] = [size, size * 10].map((count) => {
      const args = [fileURLToPath(import.meta.url), index, count, join(folder, `${file}${count}`)];
      return JSON.parse(execFileSync(process.execPath, args.map(String)));
    });
    const shown = ({ count, each, megabytes }) =>
      `${String(count).padStart(9)}: ${each.toFixed(2).padStart(7)} us ${megabytes.toFixed(0).padStart(4)} MB`;
    console.log(
      `  ${title.padEnd(18)}${shown(small)} ${shown(large)}  x ${(large.each / small.each).toFixed(2)}`,
    );
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [index, count] = process.argv.slice(2, 4).map(Number);
  const start = performance.now();
  const vol = openVolume(process.argv[4]);
  CASES[index].run(vol, count);
  vol.close();
  const each = ((performance.now() - start) * 1000) / count;
  console.log(JSON.stringify({ count, each, megabytes: process.resourceUsage().maxRSS / 1024 }));
}
