// Times one workload and prints each peer's milliseconds as JSON. See docs/performance.md.
import { equal } from 'node:assert/strict';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const ROUNDS = 5;

const workload = await import(`./workloads/${process.argv[2]}.js`);
const folder = mkdtempSync(join(tmpdir(), 'recfs-bench-'));

async function findPeers() {
  const peers = [];
  for (const file of readdirSync(new URL('peers', import.meta.url))) {
    const peer = await import(`./peers/${file}`);
    const name = file.replace(/\.js$/, '');
    if (workload.needs.every((call) => call in peer)) peers.push({ name, peer, path: join(folder, name) });
  }
  return peers;
}

/** Leaves `load`, and the records it holds, for the collector: they would slow every timed collection. */
function prepare(peers) {
  const { load, ...trial } = workload.prepare();
  for (const { peer, path } of peers) load?.(peer, path);
  return { ...trial, fresh: !load };
}

try {
  const peers = await findPeers();
  const { run, outcome, expected, fresh } = prepare(peers);
  const times = Object.fromEntries(peers.map(({ name }) => [name, []]));
  for (let round = 0; round < ROUNDS; round++) {
    for (const { name, peer, path } of round % 2 ? peers.toReversed() : peers) {
      if (fresh) rmSync(path, { force: true });
      globalThis.gc();
      const start = performance.now();
      const result = run(peer, path);
      times[name].push(performance.now() - start);
      equal(outcome ? outcome(peer, path) : result, expected, `${name} gave the wrong records`);
    }
  }
  console.log(JSON.stringify(times));
} finally {
  rmSync(folder, { recursive: true, force: true });
}
