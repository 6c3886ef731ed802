import { runAll } from './stream/access.js';

// The one thing that volumes share: a single exit listener, however many are open.
const closers = new Set<() => void>();

function closeAll(): void {
  runAll([...closers]);
}

/** Runs `close` when the process or worker exits. Returns a function that cancels it. */
export function atExit(close: () => void): () => void {
  if (closers.size === 0) process.on('exit', closeAll);
  closers.add(close);
  return () => {
    if (closers.delete(close) && closers.size === 0) process.off('exit', closeAll);
  };
}
