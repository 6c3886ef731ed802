import { codepageOf } from '../codec/codepage.js';
import { Handle } from '../stream/handle.js';
import { parseOptions } from './attributes.js';
import { HANDLE_CONDITIONS } from './conditions.js';
import type { ProcessContext } from './context.js';
import { checkSpecText } from './file-spec.js';
import { accessFor } from './formats.js';
import { targetOf } from './lookup.js';
import { createFile, openExisting } from './open-file.js';

/** An open VMS file. */
export class VmsHandle extends Handle {
  /** @internal What `getname` gives. */
  spec = '';
}

/** Opens `text`, a file spec after an optional mode. */
export function openFile(process: ProcessContext, text: string, options: readonly string[]): VmsHandle {
  checkSpecText(text);
  const [prefix = '', plus, mode = '<'] = /^ *(\+)?(>>|>|<)? */.exec(text) ?? [];
  const spec = text.slice(prefix.length);
  const given = parseOptions(spec, options);
  const append = mode === '>>';
  const { lookup } = process;
  const opened =
    mode === '<'
      ? openExisting(lookup, spec, plus ? 'write' : 'read')
      : createFile(lookup, spec, given, append, { protection: process.protectionFor(undefined) });
  const channel = {
    name: opened.entry.name,
    codepage: codepageOf(opened.entry.codepage),
    lossy: false,
    readable: mode === '<' || plus !== undefined,
    writable: mode !== '<' || plus !== undefined,
    append,
    takesTurns: false,
    natives: HANDLE_CONDITIONS,
  };
  const handle = new VmsHandle(channel, accessFor(channel, opened), process.handles);
  handle.spec = process.naming.show(targetOf(opened));
  return handle;
}
