import { codepageOf } from '../codec/codepage.js';
import { Handle } from '../stream/handle.js';
import type { OpenHandles } from '../stream/open-handles.js';
import { parseOptions } from './attributes.js';
import { HANDLE_CONDITIONS } from './conditions.js';
import { checkSpecText } from './file-spec.js';
import { type Files, notFound } from './files.js';
import { accessFor } from './formats.js';
import { formatTarget, type Place, resolveFile } from './resolve.js';

/** An open VMS file. */
export class VmsHandle extends Handle {}

/** Opens `text`, a file spec after an optional mode, in the default directory `base`. */
export function openFile(
  files: Files,
  owner: OpenHandles,
  base: Place,
  text: string,
  options: readonly string[],
): VmsHandle {
  checkSpecText(text);
  const [prefix = '', plus, mode = '<'] = /^ *(\+)?(>>|>|<)?/.exec(text) ?? [];
  const target = resolveFile(text.slice(prefix.length), base);
  const given = parseOptions(formatTarget(target), options);
  const append = mode === '>>';
  const opened =
    mode === '<' ? files.open(target, plus ? 'write' : 'read') : files.create(target, given, append);
  if (!opened) throw notFound(target);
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
  return new VmsHandle(channel, accessFor(channel, opened), owner);
}
