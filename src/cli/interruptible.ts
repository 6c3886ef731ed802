import { subscribe } from 'node:diagnostics_channel';
import { rmSync } from 'node:fs';
import { parentPort, Worker } from 'node:worker_threads';
import { attempt } from '../base/errors.js';
import { DRAFTS } from '../store/file/drafts.js';
import { SIDE_FILES } from '../store/file/volume-file.js';
import { reading } from './volumes.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/**
 * Runs a command that writes host files, so that Ctrl-C leaves no part of one behind. Synchronous work
 * hears no signal, so the whole command line runs again in a worker thread, and this thread listens.
 */
export async function interruptible(volume: string, work: () => void): Promise<void> {
  if (parentPort) {
    subscribe(DRAFTS, (draft) => parentPort?.postMessage(draft));
    return work();
  }
  const drafts: string[] = [];
  const worker = new Worker(process.argv[1] as string, { argv: process.argv.slice(2) });
  let received: NodeJS.Signals | undefined;
  const stop = (signal: NodeJS.Signals) => {
    received = signal;
    void worker.terminate();
  };
  for (const signal of SIGNALS) process.on(signal, stop);
  process.exitCode = await new Promise<number>((resolve, reject) => {
    worker.on('message', (draft: string) => drafts.push(draft));
    worker.on('exit', resolve).on('error', reject);
  });
  for (const signal of SIGNALS) process.off(signal, stop);
  if (!received) return;
  for (const draft of drafts)
    for (const suffix of ['', '-locks', ...SIDE_FILES])
      rmSync(draft + suffix, { recursive: true, force: true });
  // Closing the volume clears the worker's files from its lock folder.
  attempt(() => reading(volume, () => {}));
  process.kill(process.pid, received);
}
