import { OpenHandles } from '../stream/open-handles.js';
import type { Catalog, Holder } from './catalog.js';

/** What the jobs of a volume share. */
export interface Installation {
  readonly catalog: Catalog;
  /** The catalog of temporary data sets, which are no part of the volume file. */
  scratch(): Catalog;
  /** A number not given before. */
  serial(): number;
}

export interface JobSettings {
  readonly name: string;
  readonly prefix: string;
  readonly lossy: boolean;
  readonly zeroLengthRecords: boolean;
}

/** The state of one job. */
export class JobContext implements Holder {
  readonly title: string;
  readonly catalog: Catalog;
  readonly handles = new OpenHandles();
  /** What sets this job's memory files apart in the scratch catalog, once it has asked for one. */
  #memoryPrefix: string | undefined;

  constructor(
    private readonly installation: Installation,
    readonly settings: JobSettings,
  ) {
    this.title = `job ${settings.name}`;
    this.catalog = installation.catalog;
  }

  scratch(): Catalog {
    return this.installation.scratch();
  }

  /** The scratch catalog's name for a memory file that exists or is `wanted`. */
  memoryName(name: string, wanted: boolean): string | undefined {
    if (wanted) this.#memoryPrefix ??= `MEMORY${this.installation.serial()}.`;
    if (this.#memoryPrefix === undefined) return undefined;
    const stored = this.#memoryPrefix + name;
    return wanted || this.scratch().find(stored) ? stored : undefined;
  }

  /** The name that the system makes for `&&NAME`. */
  temporaryName(dsname: string): string {
    const serial = String(this.installation.serial()).padStart(7, '0');
    return `SYSTEMP.${this.settings.name}.${dsname.slice(2)}.H${serial}`;
  }
}
