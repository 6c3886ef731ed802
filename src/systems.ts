import { quote, RecfsError, unlessMissing } from './base/errors.js';
import { checkDatasets } from './mvs/catalog/check.js';
import { qualifiedName } from './mvs/names/names.js';
import { inUsLetters } from './mvs/names/national.js';
import { removeDataset, renameDataset } from './mvs/stdio/remove-rename.js';
import { MvsSystem } from './mvs/system.js';
import { checkStore, problemsOf } from './store/check.js';
import type { Store } from './store/store.js';
import type { RecordSource } from './stream/whole-file.js';
import { deleteDirectory, deleteFile } from './vms/directory/deletion.js';
import { rename } from './vms/directory/rename.js';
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

  /** Deletes a data set, a member, one version of a VMS file or an empty directory. False if there is none. */
  remove(name: string): boolean {
    if (!isVmsName(name)) {
      const target = unlessMissing(() => this.mvs.resolve(name), ['ENOENT']);
      return target !== undefined && removeDataset(this.mvs.utility, target);
    }
    const { lookup } = this.vms;
    return lookup.change(name, () => {
      if (lookup.find(name, { keepLink: true })?.entry.org !== 'DIR')
        return deleteFile(lookup, name, { override: true, all: false });
      deleteDirectory(lookup, name);
      return true;
    });
  }

  rename(from: string, to: string): void {
    const { mvs, vms } = this;
    if (isVmsName(from) !== isVmsName(to))
      throw new RecfsError('EINVAL', `${from}: a rename stays within MVS or VMS; copy it, then remove it`);
    if (isVmsName(from)) vms.lookup.change(from, () => rename(vms.lookup, from, to, false));
    else renameDataset(mvs.utility, mvs.resolve(from), qualifiedName(inUsLetters(to, this.store)));
  }

  /** Every inconsistency in the volume; none if it is sound. */
  check(): string[] {
    const { store } = this;
    const look = () => {
      const stored = problemsOf('the volume file', () => checkStore(store));
      return stored.length > 0 ? stored : problemsOf('the catalog', () => checkDatasets(this.mvs.catalog));
    };
    return store.snapshot(() => {
      const problems = look();
      // A checksum tells only that a row has changed. A second look may tell how.
      return problems.length === 0 ? [] : [...new Set([...problems, ...store.leniently(look)])];
    });
  }

  openSource(name: string): RecordSource {
    return this.of(name).openSource(name);
  }
}
