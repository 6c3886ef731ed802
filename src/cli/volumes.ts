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

/** Runs a command that may create the volume. If it fails, it leaves no empty volume behind. */
export function creating(path: string, use: (volume: Volume) => void): void {
  let unused = !existsSync(path);
  try {
    using(openVolume(path), (volume) => {
      try {
        use(volume);
      } catch (error) {
        unused &&= volume.list().length === 0;
        throw error;
      }
    });
  } catch (error) {
    // Another process that has it open would have left a log or a lock.
    if (unused && existsSync(path) && !existsSync(`${path}-wal`) && !existsSync(`${path}-locks`))
      rmSync(path);
    throw error;
  }
}
