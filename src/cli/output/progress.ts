import { isatty } from 'node:tty';
import { Worker } from 'node:worker_threads';
import { type Progress, progress } from '../../transfer/host/input.js';
import { writeAll } from './output.js';
import {
  CELLS,
  CLEAR_LINE,
  DONE,
  DRAWING,
  DRAWN,
  IDLE,
  type ProgressLine,
  SIZE,
  STATE,
  STOPPED,
} from './progress-line.js';

/**
 * Runs `work`, which prints nothing. If it takes long and standard error is a terminal, a line there says
 * how far it is. The work is synchronous, so another thread draws the line.
 */
export function withProgress<T>(activity: string, work: () => T): T {
  if (!isatty(2) || process.env.TERM === 'dumb') return work();
  const cells = new Int32Array(new SharedArrayBuffer(CELLS * Int32Array.BYTES_PER_ELEMENT));
  const workerData: ProgressLine = { activity, cells };
  // Work must not fail for want of its progress line.
  new Worker(new URL('./progress-worker.js', import.meta.url), { workerData }).on('error', () => {}).unref();
  const note = (message: unknown) => {
    const { done, size = 0 } = message as Progress;
    Atomics.store(cells, DONE, done / 1024);
    Atomics.store(cells, SIZE, size / 1024);
  };
  progress.subscribe(note);
  try {
    return work();
  } finally {
    progress.unsubscribe(note);
    while (Atomics.compareExchange(cells, STATE, IDLE, STOPPED) !== IDLE) Atomics.wait(cells, STATE, DRAWING);
    Atomics.notify(cells, STATE);
    if (Atomics.load(cells, DRAWN)) writeAll(2, Buffer.from(CLEAR_LINE));
  }
}
