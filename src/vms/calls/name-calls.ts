import { z } from 'zod';
import { unlessMissing } from '../../base/errors.js';
import { once } from '../../base/once.js';
import { word } from '../../base/options.js';
import { validate } from '../../base/validate.js';
import { targetOf } from '../directory/lookup.js';
import { Converter, surroundingsOf } from '../names/convert.js';
import { logicalName, TABLE_NAMES, type TableName } from '../names/logicals.js';
import { environmentOf } from './env.js';
import { VmsFileCalls } from './file-calls.js';
import { rmsexpand } from './rmsexpand.js';

export interface DefineOptions {
  /** `process` when left out. The `system` table is stored in the volume. */
  readonly table?: TableName;
  /** Results show the logical name, not its value. */
  readonly concealed?: boolean;
  /** The value is not translated again. */
  readonly terminal?: boolean;
}

const tableOption = once(() => z.strictObject({ table: word(TABLE_NAMES).default('process') }));
const defineOptions = once(() =>
  tableOption().extend({
    concealed: z.boolean().optional(),
    terminal: z.boolean().optional(),
  }),
);

/** Logical names, and the functions of VMS::Filespec that consult them or the volume. */
export class VmsNameCalls extends VmsFileCalls {
  /** The logical names, under the rules of Perl's `%ENV`. */
  readonly env = environmentOf(this.context);

  /** Defines a logical name. Several values make a search list, and one that ends in `.]` a root. */
  readonly define = (name: string, value: string | readonly string[], options: DefineOptions = {}): true => {
    const { table, ...attributes } = validate(defineOptions(), options, 'define options');
    this.context.logicals.define(name, { values: [value].flat(), ...attributes }, table);
    return true;
  };

  /** Removes a name from one table, `process` unless another is given. False if it is not there. */
  readonly deassign = (name: string, options: Pick<DefineOptions, 'table'> = {}): boolean =>
    this.context.logicals.deassign(name, validate(tableOption(), options, 'deassign options').table);

  /** One value of a name, counting from 0, from the first table that has it. It is not translated further. */
  readonly translate = (name: string, index = 0): string | undefined =>
    this.context.logicals.find(logicalName(name))?.values[index];

  readonly #converter = new Converter(surroundingsOf(this.context));

  /** The spec in VMS syntax. Like the five conversions below, it gives undefined for a spec it cannot convert. */
  readonly vmsify = (spec: string): string | undefined => unlessMissing(() => this.#converter.vmsify(spec));

  /** The spec in Unix syntax. */
  readonly unixify = (spec: string): string | undefined => unlessMissing(() => this.#converter.unixify(spec));

  /** A directory as a prefix for file names, `[a.b]` or `a/b/`, in the syntax it came in. */
  readonly pathify = (spec: string): string | undefined => unlessMissing(() => this.#converter.pathify(spec));

  /** A directory as a file, `[a]b.dir;1` or `a/b.dir;1`, in the syntax it came in. */
  readonly fileify = (spec: string): string | undefined => unlessMissing(() => this.#converter.fileify(spec));

  /** `pathify`, into VMS syntax. */
  readonly vmspath = (spec: string): string | undefined => unlessMissing(() => this.#converter.vmspath(spec));

  /** `pathify`, into Unix syntax. */
  readonly unixpath = (spec: string): string | undefined =>
    unlessMissing(() => this.#converter.unixpath(spec));

  /** The full spec of the first file that matches, with gaps filled from `defaults` and then the process. None need exist. */
  readonly rmsexpand = (spec: string, defaults?: string): string | undefined =>
    unlessMissing(() => rmsexpand(this.context.lookup, spec === '' ? '[]' : spec, defaults));

  #realpath(spec: string, unix: boolean): string | undefined {
    const { lookup, naming } = this.context;
    const found = unlessMissing(() => lookup.find(spec));
    if (!found) return undefined;
    const isDirectory = found.entry.org === 'DIR';
    const target = isDirectory
      ? lookup.directories.enter(found.directory, found.entry)
      : { ...targetOf(found), version: undefined };
    const text = naming.show({ ...target, concealed: undefined }, unix);
    return unix && isDirectory ? text.slice(0, -1) : text;
  }

  /** The physical name of a file or directory, past logical names and links; undefined if there is none. */
  readonly vmsrealpath = (spec: string): string | undefined => this.#realpath(spec, false);

  readonly unixrealpath = (spec: string): string | undefined => this.#realpath(spec, true);

  /** Always true: look-ups ignore case. */
  readonly case_tolerant_process = (): boolean => true;
}
