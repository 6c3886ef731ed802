import type { CatalogRow } from '../store/entries.js';
import type { Store } from '../store/store.js';
import { runAll } from '../stream/access.js';
import type { RecordSink, RecordSource } from '../stream/records.js';
import { StoredFile } from '../stream/stored-file.js';
import {
  type CarriageControl,
  checkAttributes,
  DEFAULT_CODEPAGE,
  type FileAttributes,
  type RecordFormat,
  type VmsEntry,
} from './attributes.js';
import { TOP_FILE } from './directories.js';
import { ELLIPSIS } from './file-spec.js';
import { Files, notFound } from './files.js';
import { sinkFor, sourceFor } from './formats.js';
import { foldCase } from './names.js';
import { type ProcessOptions, VmsProcess } from './process.js';
import {
  formatTarget,
  namesNoFile,
  resolveDirectory,
  resolveFile,
  resolvePattern,
  type Target,
} from './resolve.js';

export { type FileAttributes, fileAttributesShape } from './attributes.js';

/** A file version or a directory. A directory's `rfm`, `rat` and `mrs` are null. */
export interface VmsListing extends CatalogRow {
  readonly system: 'VMS';
  readonly version: number;
  /** The same as `recfm`. */
  readonly rfm: RecordFormat | null;
  readonly rat: CarriageControl | null;
  /** The same as `lrecl`. */
  readonly mrs: number | null;
}

/** The VMS side of a volume. Names are relative to the default process's directory. */
export class VmsSystem {
  readonly defaultProcess: VmsProcess;
  readonly #files: Files;
  readonly #processes: VmsProcess[] = [];

  constructor(private readonly store: Store) {
    this.#files = new Files(store);
    this.defaultProcess = this.process();
  }

  process(options?: ProcessOptions): VmsProcess {
    const process = new VmsProcess(this.#files, options);
    this.#processes.push(process);
    return process;
  }

  #listing(entry: VmsEntry): VmsListing {
    const { version, recfm, lrecl, attributes } = entry;
    const row = this.#files.entries.catalogRow(entry);
    return {
      ...row,
      system: 'VMS',
      version: version ?? 1,
      rfm: recfm,
      rat: attributes.rat ?? null,
      mrs: lrecl,
    };
  }

  /** What `pattern` matches, with `*.*;*` for the parts it leaves out; with no pattern, everything. */
  list(pattern?: string): VmsListing[] {
    const files = this.#files;
    return this.store.snapshot(() => {
      const patterns =
        pattern === undefined
          ? files.directories.devices().map((device) => ({ device, path: [ELLIPSIS] }))
          : [resolvePattern(pattern, this.defaultProcess.place)];
      return patterns.flatMap((each) => files.search(each)).map((entry) => this.#listing(entry));
    });
  }

  stat(name: string): VmsListing {
    const target = resolveFile(name, this.defaultProcess.place);
    return this.store.snapshot(() => this.#listing(this.#files.find(target) ?? this.#unstoredTop(target)));
  }

  /** The default device's top directory exists before any row does. Any other miss is an error. */
  #unstoredTop(target: Target): VmsEntry {
    const { device, path, name, type, version } = target;
    const isTop = path.length === 0 && foldCase(`${name}.${type}`) === TOP_FILE && Number(version || 1) === 1;
    if (!isTop && !namesNoFile(target)) throw notFound(target);
    const time = this.store.now().toISOString();
    return {
      ...{ id: 0, name: `${formatTarget({ device, path })}${TOP_FILE};1`, system: 'VMS', org: 'DIR' },
      ...{ recfm: null, lrecl: null, blksize: null, codepage: DEFAULT_CODEPAGE, volser: device },
      ...{ content: null, parent: null, stem: TOP_FILE, version: 1 },
      ...{ created: time, modified: time, attributes: {} },
    };
  }

  /** Creates a version from what `fill` puts, with any missing device and directories. Returns its spec. */
  load(name: string, attributes: FileAttributes, fill: (sink: RecordSink) => void): string {
    const target = resolveFile(name, this.defaultProcess.place);
    const given = checkAttributes(name, attributes);
    return this.#files.change(name, () => {
      const entry = this.#files.add(target, given);
      const file = new StoredFile(this.store, entry.content as number);
      runAll([() => fill(sinkFor({ entry, file })), () => file.close(false)]);
      return entry.name;
    });
  }

  /** As `mkdir`, but the directory may exist. */
  makeDirectory(name: string): void {
    const place = resolveDirectory(name, this.defaultProcess.place);
    this.#files.change(name, () => this.#files.directories.make(place));
  }

  openSource(name: string): RecordSource {
    const target = resolveFile(name, this.defaultProcess.place);
    const opened = this.#files.open(target, 'read');
    if (!opened) throw notFound(target);
    return sourceFor(opened);
  }

  flush(): void {
    runAll(this.#processes.map((process) => () => process.handles.flushAll()));
  }

  close(): void {
    runAll(this.#processes.map((process) => () => process.handles.closeAll()));
  }
}
