import { randomUUID } from 'node:crypto';
import { closeSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onHost } from '../../base/errors.js';

/** A temporary file that has no name, so nothing is left of it however the process ends. */
export class Spool {
  readonly descriptor: number;

  constructor() {
    const path = join(tmpdir(), `recfs-${randomUUID()}`);
    this.descriptor = onHost(tmpdir(), () => openSync(path, 'wx+', 0o600));
    rmSync(path);
  }

  add(bytes: Buffer): void {
    onHost(tmpdir(), () => writeFileSync(this.descriptor, bytes));
  }

  close(): void {
    closeSync(this.descriptor);
  }
}
