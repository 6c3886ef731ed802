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

export function allocationFailure({ message, native }: RecfsError): ZosmfError {
  return new ZosmfError(500, 'Dynamic allocation Error', {
    category: 8,
    rc: native.errcode ?? 900,
    reason: 7,
    details: [message],
  });
}

/** What was being done, where z/OSMF's words for a failure depend on it. */
export type Activity = 'content' | 'catalog' | 'rename' | 'copy';

/** Clients match on z/OSMF's phrases. recfs's own message goes in `details`. */
function phraseFor(
  { code, native }: RecfsError,
  activity: Activity,
): [status: number, phrase: string, category: number, rc: number] {
  if (native.abend === '013' && code === 'ENOENT') return [404, 'Member not found', 6, 8];
  if (code === 'ENOENT')
    return activity === 'content'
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

export function asZosmfError(error: unknown, activity: Activity): ZosmfError {
  if (error instanceof ZosmfError) return error;
  if (!(error instanceof RecfsError))
    return new ZosmfError(500, 'Internal error', { category: 16, rc: 16, details: [String(error)] });
  const [status, phrase, category, rc] = phraseFor(error, activity);
  return new ZosmfError(status, phrase, {
    category,
    rc,
    reason: error.native.errno ?? 0,
    details: [error.message],
  });
}
