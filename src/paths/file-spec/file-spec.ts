import { unlessMissing } from '../../base/errors.js';
import { surroundingsOf } from '../../vms/names/convert.js';
import { formatFileSpec } from '../../vms/names/file-spec.js';
import { parseUnixSpec } from '../../vms/names/unix-spec.js';
import type { ProcessContext } from '../../vms/process-context.js';
import { allows, WRITE } from '../../vms/protection.js';
import { mac } from './mac.js';
import type { FileSpecMethods } from './methods.js';
import { hostDirectories, isWritableOnHost, methodsOf } from './syntax.js';
import { unix } from './unix.js';
import { type VmsSurroundings, vms } from './vms.js';

export type { FileSpecMethods };

const variable = (name: string) => (Object.hasOwn(process.env, name) ? process.env[name] : undefined);

/** With no volume, environment variables stand for logical names, and `NAME;0`, `NAME;1`... for a search list. */
const host: VmsSurroundings = {
  mode: 'extended',
  values(name) {
    const values: string[] = [];
    for (
      let value = variable(`${name};0`) ?? variable(name);
      value;
      value = variable(`${name};${values.length}`)
    )
      values.push(value);
    return values;
  },
  cwd: () => formatFileSpec(parseUnixSpec(['/SYS$DISK', ...hostDirectories(), ''].join('/'), 'extended')),
  isWritable: (directory) => directory === 'sys$scratch:' || isWritableOnHost(directory),
};

/** Perl's File::Spec for Unix, VMS and classic Mac OS. It needs no volume. */
export const fileSpec: Readonly<Record<'unix' | 'vms' | 'mac', FileSpecMethods>> = Object.freeze({
  unix: methodsOf(unix),
  vms: methodsOf(vms(host)),
  mac: methodsOf(mac),
});

/** `fileSpec.vms` with a process's logical names, default directory and mode. */
export function vmsFileSpec(context: ProcessContext): FileSpecMethods {
  const isWritable = (directory: string) =>
    unlessMissing(() =>
      allows(context.settings, context.lookup.requireDirectories(directory)[0].entry, WRITE),
    ) ?? false;
  return methodsOf(vms({ ...surroundingsOf(context), isWritable }));
}
