import { quote, RecfsError } from './errors.js';
import { MvsSystem } from './mvs/system.js';
import type { Store } from './store/store.js';
import type { RecordSource } from './stream/records.js';
import { VmsSystem } from './vms/system.js';

/** Outside the two systems' own calls, a name's punctuation says which it belongs to. */
export function isVmsName(name: string): boolean {
  if (typeof name !== 'string') throw new RecfsError('EINVAL', `expected a name, not ${quote(name)}`);
  return /[[<:;]/.test(name);
}

/** Both systems of a volume: what fixtures, transfers and the faces work on. */
export class Systems {
  readonly mvs: MvsSystem;
  readonly vms: VmsSystem;

  constructor(
    readonly store: Store,
    readonly prefix: string,
  ) {
    this.mvs = new MvsSystem(store, prefix);
    this.vms = new VmsSystem(store);
  }

  of(name: string): MvsSystem | VmsSystem {
    return isVmsName(name) ? this.vms : this.mvs;
  }

  openSource(name: string): RecordSource {
    return this.of(name).openSource(name);
  }
}
