import { RecfsError } from '../../base/errors.js';

interface Details {
  readonly category?: number;
  readonly rc?: number;
  readonly reason?: number;
  readonly details?: readonly string[];
}

/** A failure as z/OSMF reports it: a status and a JSON body. */
export class ZosmfError extends Error {
  readonly body: object;

  constructor(
    readonly status: number,
    message: string,
    more: Details | { readonly errorID: string; readonly errorMsg: string } = {},
    readonly headers: Readonly<Record<string, string>> = {},
  ) {
    super(message);
    this.body = 'errorID' in more ? more : { category: 1, rc: 4, reason: 1, message, ...more };
  }
}

export function badRequest(message: string): ZosmfError {
  return new ZosmfError(400, message);
}

export function unsupported(what: string, cause: string): ZosmfError {
  return new ZosmfError(501, `${what} is not supported: ${cause}`);
}

export function allocationFailure({ message, native }: RecfsError): ZosmfError {
  return new ZosmfError(500, 'Dynamic allocation Error', {
    category: 8,
    rc: native.errcode ?? 900,
    reason: 7,
    details: [message],
  });
}

/** What was being done, where z/OSMF's words for a failure depend on it. */
export type Activity = 'read' | 'write' | 'catalog' | 'rename' | 'copy';

/** Clients match on z/OSMF's phrases. recfs's own message goes in `details`. */
function phraseFor(
  { code, native }: RecfsError,
  activity: Activity,
): [status: number, phrase: string, category: number, rc: number] {
  if (native.abend === '013' && code === 'ENOENT') return [404, 'Member not found', 6, 8];
  if (code === 'ENOENT')
    return activity === 'read' || activity === 'write'
      ? [404, 'Data set not found.', 6, 8]
      : [404, 'Data set not cataloged', 4, 8];
  if (code === 'EEXIST' && native.errcode === undefined) {
    return [500, activity === 'copy' ? 'Like-named member already exists' : 'Member already exists', 4, 4];
  }
  if (code === 'EEXIST') return [500, 'Data set already exists', 4, 8];
  if (code === 'EMSGSIZE')
    return [500, 'EDC5003I Truncation of a record occurred during an I/O operation.', 6, 8];
  if (code === 'EACCES') return [500, 'LMOPEN error: not authorized', 4, 8];
  if (code === 'EROFS') return [403, 'The volume is served read-only', 4, 8];
  if (code === 'EBUSY') return [500, 'Data set in use', 4, 8];
  if (code === 'ENOSPC') return [500, `Out of space${native.abend ? `: abend ${native.abend}` : ''}`, 6, 8];
  return code === 'EIO' ? [500, 'I/O error', 6, 8] : [400, 'The request is not valid', 1, 4];
}

/** The line that z/OSMF gives about a missing name. Zowe shows it just above the phrase. */
function missingLine({ code, native, message }: RecfsError, activity: Activity): string[] {
  if (code !== 'ENOENT') return [];
  // The catalog's messages start with the name.
  const [name = ''] = message.split(/[: ]/);
  if (native.abend === '013') return [name];
  if (activity === 'read') return [];
  return activity === 'write'
    ? [`IKJ56228I DATA SET ${name} NOT IN CATALOG OR CATALOG CAN NOT BE ACCESSED`]
    : [`ISRZ002 Data set not cataloged - '${name}' was not found in catalog.`];
}

export function asZosmfError(error: unknown, activity: Activity): ZosmfError {
  if (error instanceof ZosmfError) return error;
  if (!(error instanceof RecfsError))
    return new ZosmfError(500, 'Internal error', { category: 16, rc: 16, details: [String(error)] });
  const [status, phrase, category, rc] = phraseFor(error, activity);
  return new ZosmfError(status, phrase, {
    category,
    rc,
    reason: error.native.errno ?? 0,
    details: [error.message, ...missingLine(error, activity)],
  });
}
