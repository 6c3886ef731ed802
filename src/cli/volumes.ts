import { existsSync, rmSync } from 'node:fs';
import { runAll } from '../stream/access.js';
import { openVolume, type Volume } from '../volume.js';

function using(volume: Volume, use: (volume: Volume) => void): void {
  runAll([() => use(volume), () => volume.close()]);
}

/** Runs a command that only reads. It never creates or changes the volume. */
export function reading(path: string, use: (volume: Volume) => void): void {
  using(openVolume(path, { readonly: true }), use);
}

export function openExisting(path: string, readonly: boolean): Volume {
  // Opening it to read refuses what opening it to write would turn into a volume.
  if (!readonly) openVolume(path, { readonly: true }).close();
  return openVolume(path, { readonly });
}

/** Runs a command that changes a volume, which must exist. */
export function changing(path: string, use: (volume: Volume) => void): void {
  using(openExisting(path, false), use);
}

/** Runs a command that may create the volume. If it throws or returns false, it leaves no empty volume behind. */
export function creating(path: string, use: (volume: Volume) => unknown): void {
  let unused = !existsSync(path);
  try {
    using(openVolume(path), (volume) => {
      let failed = true;
      try {
        failed = use(volume) === false;
      } finally {
        unused &&= failed && volume.list().length === 0;
      }
    });
  } finally {
    // Another process that has it open would have left a log or a lock.
    if (unused && existsSync(path) && !existsSync(`${path}-wal`) && !existsSync(`${path}-locks`))
      rmSync(path);
  }
}
