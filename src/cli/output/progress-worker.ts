import { writeSync } from 'node:fs';
import { workerData } from 'node:worker_threads';
import { CLEAR_LINE, DONE, DRAWING, DRAWN, IDLE, type ProgressLine, SIZE, STATE } from './progress-line.js';

const INTERVAL_MS = 500;
const { activity, cells } = workerData as ProgressLine;
const start = Date.now();

function draw(): void {
  const [done, size] = [Atomics.load(cells, DONE), Atomics.load(cells, SIZE)];
  const mebibytes = (kibibytes: number) => (kibibytes / 1024).toFixed(1);
  const amount = done > 0 ? `, ${mebibytes(done)}${size > 0 ? ` of ${mebibytes(size)}` : ''} MiB` : '';
  Atomics.store(cells, DRAWN, 1);
  writeSync(2, `${CLEAR_LINE}${activity}${amount}, ${Math.round((Date.now() - start) / 1000)} s`);
}

for (;;) {
  Atomics.wait(cells, STATE, IDLE, INTERVAL_MS);
  if (Atomics.compareExchange(cells, STATE, IDLE, DRAWING) !== IDLE) break;
  try {
    draw();
  } finally {
    Atomics.store(cells, STATE, IDLE);
    Atomics.notify(cells, STATE);
  }
}
