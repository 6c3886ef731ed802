import type { Store } from '../store/store.js';
import { OpenHandles } from '../stream/open-handles.js';
import { Lookup } from './directory/lookup.js';
import { Logicals, type Table } from './names/logicals.js';
import { DEFAULT_DEVICE, Naming } from './names/resolve.js';
import type { FilenameMode } from './names/unix-spec.js';
import { checkMode, type Identity, protectionOfMode } from './protection.js';

export interface ProcessSettings extends Identity {
  readonly mode: FilenameMode;
  readonly unlinkAllVersions: boolean;
}

/** The state of one VMS process. */
export class ProcessContext {
  readonly handles: OpenHandles;
  readonly logicals: Logicals;
  readonly naming: Naming;
  readonly lookup: Lookup;
  /** Undefined until `umask` is called. */
  umask: number | undefined;

  constructor(
    store: Store,
    readonly settings: ProcessSettings,
    shared: { job: Table; group: Table; system: Table },
  ) {
    this.handles = new OpenHandles(store.faults);
    this.logicals = new Logicals({ process: new Map(), ...shared }, settings);
    this.naming = new Naming(this.logicals, settings.mode);
    this.lookup = new Lookup(store, this.naming, settings);
    this.naming.setDefault({ device: DEFAULT_DEVICE, path: [] });
  }

  setDefault(spec: string): void {
    this.naming.setDefault(this.lookup.requireDirectories(spec)[0]);
  }

  /** The protection of a new file with this Unix mode; undefined where RMS's defaults apply. */
  protectionFor(mode: number | undefined): number | undefined {
    if (mode !== undefined) checkMode(mode);
    if (mode === 0 || (this.umask === undefined && (mode === undefined || mode === 0o777))) return undefined;
    return protectionOfMode((mode ?? 0o666) & ~(this.umask ?? 0));
  }
}
