import { closeSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onHost } from '../../base/errors.js';
import { nodeCrypto, nodeOs } from '../../base/lazy-node.js';

/** A temporary file that has no name, so nothing is left of it however the process ends. */
export class Spool {
  readonly descriptor: number;

  constructor() {
    const path = join(nodeOs().tmpdir(), `recfs-${nodeCrypto().randomUUID()}`);
    this.descriptor = onHost(nodeOs().tmpdir(), () => openSync(path, 'wx+', 0o600));
    rmSync(path);
  }

  add(bytes: Buffer): void {
    onHost(nodeOs().tmpdir(), () => writeFileSync(this.descriptor, bytes));
  }

  close(): void {
    closeSync(this.descriptor);
  }
}
