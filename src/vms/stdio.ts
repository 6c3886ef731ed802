import { quote } from '../errors.js';
import type { Handle } from '../stream/handle.js';
import { vmsError } from './conditions.js';
import type { ProcessContext } from './context.js';
import { openFile, VmsHandle } from './open.js';

function checked(handle: Handle): VmsHandle {
  if (!(handle instanceof VmsHandle)) throw vmsError('RMS$_IFI', quote(handle), 'not a handle from vmsopen');
  if (handle.closed) throw vmsError('RMS$_IFI', handle.name, 'the handle is closed');
  return handle;
}

/** The functions of Perl's VMS::Stdio that open files and work on handles. */
export class VmsStdio {
  /** @internal */
  readonly context: ProcessContext;

  /** @internal */
  constructor(context: ProcessContext) {
    this.context = context;
  }

  /**
   * Opens a file. `spec` may start with `<` (read, the default), `>` (write a new version) or `>>` (append),
   * and those with `+` (both read and write). Options such as `rfm=var` describe a file that is created.
   */
  readonly vmsopen = (spec: string, ...options: string[]): Handle => openFile(this.context, spec, options);

  /** The full file spec of an open file, with its version. */
  readonly getname = (handle: Handle): string => checked(handle).spec;

  /** Flushes one handle, or all that this process has open. */
  readonly flush = (handle?: Handle | null): true => {
    if (handle === undefined || handle === null) this.context.handles.flushAll();
    else checked(handle).flush();
    return true;
  };

  readonly rewind = (handle: Handle): true => checked(handle).seek(0);
}
