import type { Faults } from '../store/staged-faults.js';
import { runAll } from './access/access.js';
import type { Handle } from './handle.js';

/** The handles that one MVS job or VMS process has open. */
export class OpenHandles extends Set<Handle> {
  constructor(readonly faults: Faults) {
    super();
  }

  flushAll(): void {
    runAll([...this].filter(({ channel }) => channel.writable).map((handle) => () => handle.flush()));
  }

  closeAll(abend = false): void {
    runAll([...this].map((handle) => () => (abend ? handle.abort() : handle.close())));
  }
}
