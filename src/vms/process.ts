import { z } from 'zod';
import { quote } from '../errors.js';
import type { Handle } from '../stream/handle.js';
import { OpenHandles } from '../stream/open-handles.js';
import { validate } from '../validate.js';
import { vmsError } from './conditions.js';
import { spellingOf, TOP_FILE } from './directories.js';
import type { Files } from './files.js';
import { openFile, VmsHandle } from './open.js';
import { DEFAULT_PLACE, formatTarget, type Place, resolveDirectory, resolveFile } from './resolve.js';

export interface ProcessOptions {
  /** The default directory, which must exist. `DKA0:[000000]` when left out. */
  readonly directory?: string;
}

const processOptions = z.strictObject({ directory: z.string().optional() });

function checked(handle: Handle): Handle {
  if (!(handle instanceof VmsHandle)) throw vmsError('RMS$_IFI', quote(handle), 'not a handle from vmsopen');
  if (handle.closed) throw vmsError('RMS$_IFI', handle.name, 'the handle is closed');
  return handle;
}

/** A VMS process: a default directory and open files. Its functions can be destructured. */
export class VmsProcess {
  /** @internal */
  readonly handles = new OpenHandles();
  /** @internal */
  place: Place = DEFAULT_PLACE;
  readonly #files: Files;

  /** @internal */
  constructor(files: Files, options: ProcessOptions = {}) {
    this.#files = files;
    const { directory } = validate(processOptions, options, 'process options');
    if (directory !== undefined) this.chdir(directory);
  }

  /**
   * Opens a file. `spec` may start with `<` (read, the default), `>` (write a new version) or `>>` (append),
   * and those with `+` (both read and write). Options such as `rfm=var` describe a file that is created.
   */
  readonly vmsopen = (spec: string, ...options: string[]): Handle =>
    openFile(this.#files, this.handles, this.place, spec, options);

  /** The full file spec of an open file, with its version. */
  readonly getname = (handle: Handle): string => checked(handle).name;

  /** Flushes one handle, or all that this process has open. */
  readonly flush = (handle?: Handle | null): true => {
    if (handle === undefined || handle === null) this.handles.flushAll();
    else checked(handle).flush();
    return true;
  };

  readonly rewind = (handle: Handle): true => checked(handle).seek(0);

  /** Deletes one version for each spec, the highest unless it names another. Returns how many existed. */
  readonly unlink = (...specs: string[]): number =>
    this.#files.remove(specs.map((spec) => resolveFile(spec, this.place)));

  /** Creates a directory, and any missing parents and device. */
  readonly mkdir = (spec: string): true => {
    const { directories } = this.#files;
    const place = resolveDirectory(spec, this.place);
    const name = formatTarget(place);
    this.#files.change(name, () => {
      if (directories.find(place)) throw vmsError('RMS$_FEX', name, 'the directory already exists');
      directories.make(place);
    });
    return true;
  };

  /** Deletes an empty directory. */
  readonly rmdir = (spec: string): true => {
    const place = resolveDirectory(spec, this.place);
    this.#files.change(formatTarget(place), () => this.#files.directories.remove(place));
    return true;
  };

  /** Sets the default device and directory. */
  readonly chdir = (spec: string): true => {
    const { device, path } = this.#files.directories.get(resolveDirectory(spec, this.place));
    this.place = { device, path };
    return true;
  };

  /** The default device and directory. */
  readonly getcwd = (): string => formatTarget(this.place);

  /** Each name in a directory once, without a version. A subdirectory is `NAME.DIR`. */
  readonly readdir = (spec = '[]'): string[] => {
    const { directories } = this.#files;
    const directory = directories.get(resolveDirectory(spec, this.place));
    if (!directory.entry) return [TOP_FILE];
    return [...new Set(directories.contents(directory).map((entry) => spellingOf(entry, directory)))];
  };
}
