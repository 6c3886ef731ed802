// npm run bench [-- WORKLOAD...]. Each workload runs in a process of its own.
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';

const known = readdirSync(new URL('workloads', import.meta.url)).map((file) => file.replace(/\.js$/, ''));
const chosen = process.argv.length > 2 ? process.argv.slice(2) : known;
const unknown = chosen.find((name) => !known.includes(name));
if (unknown) {
  console.error(`no workload ${unknown}; choose from ${known.join(', ')}`);
  process.exit(2);
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

function measure(workload) {
  const args = ['--expose-gc', fileURLToPath(new URL('measure.js', import.meta.url)), workload];
  return JSON.parse(execFileSync(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] }));
}

function comparison(ratios, target) {
  const ratio = median(ratios);
  const range = `${Math.min(...ratios).toFixed(1)} to ${Math.max(...ratios).toFixed(1)}`;
  const verdict = target ? `; target ${target} ${ratio >= target ? 'met' : 'MISSED'}` : '';
  if (ratio < target) process.exitCode = 1;
  return `recfs is ${ratio.toFixed(1)} times as fast (${range})${verdict}`;
}

console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}`);
for (const name of chosen) {
  const { title, targets } = await import(`./workloads/${name}.js`);
  console.log(`\n${name}: ${title}`);
  const times = measure(name);
  for (const [peer, own] of Object.entries(times)) {
    const ratios = own.map((time, round) => time / times.recfs[round]);
    const remark = peer === 'recfs' ? '' : `  ${comparison(ratios, targets[peer])}`;
    console.log(`  ${peer.padEnd(14)}${median(own).toFixed(0).padStart(6)} ms${remark}`);
  }
}
