// One peer's side of one workload. It prepares, warms up, and then times a round whenever it is asked.
import { equal } from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { WORKLOADS } from './workloads.js';

const [workload, name, path] = process.argv.slice(2);
const peer = await import(`./peers/${name}.js`);
const { call, prepare, slow } = WORKLOADS[workload];
const { input, expected, count, fresh, outcome } = await prepare(peer, path);

async function round() {
  if (fresh) rmSync(path, { force: true });
  globalThis.gc();
  const start = performance.now();
  const result = await peer[call](path, input);
  const ms = performance.now() - start;
  // A peer that is a program of its own times itself, and gives a count where the others give a checksum.
  if (typeof result === 'object') equal(result.count, count, `${name} missed records`);
  else equal(outcome ? await outcome() : result, expected, `${name} gave the wrong records`);
  return { ms: result?.ms ?? ms };
}

process.send(slow ? {} : await round());
process.on('message', async () => process.send(await round()));
