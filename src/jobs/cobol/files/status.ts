// IBM's file statuses, and which of them stands for a failure of the system.

import { RecfsError } from '../../../base/errors.js';
import { ERRNO, FEEDBACK } from '../../../mvs/errors.js';
import { Abend } from '../../abend.js';
import type { Reply } from '../declaration.js';

const reply = (status: string): Reply => ({ status });

export const OK = reply('00');
export const DUPLICATE_ALTERNATE = reply('02');
export const OTHER_LENGTH = reply('04');
export const OPTIONAL_ABSENT = reply('05');
export const NO_REELS = reply('07');
export const AT_END = reply('10');
export const SLOT_TOO_LARGE = reply('14');
export const OUT_OF_SEQUENCE = reply('21');
export const DUPLICATE_KEY = reply('22');
export const NOT_FOUND = reply('23');
export const KEYED_BOUNDARY = reply('24');
export const PERMANENT_ERROR = reply('30');
export const SEQUENTIAL_BOUNDARY = reply('34');
export const ABSENT = reply('35');
export const MODE_UNSUPPORTED = reply('37');
export const LOCKED = reply('38');
export const ATTRIBUTE_CONFLICT = reply('39');
export const ALREADY_OPEN = reply('41');
export const NOT_OPEN = reply('42');
export const NO_PRIOR_READ = reply('43');
export const BAD_LENGTH = reply('44');
export const NO_NEXT_RECORD = reply('46');
export const NOT_READABLE = reply('47');
export const NOT_WRITABLE = reply('48');
export const NOT_UPDATABLE = reply('49');
export const OTHER_FAILURE = reply('90');
export const NOT_AUTHORISED = reply('91');
export const LOGIC_ERROR = reply('92');
export const UNAVAILABLE = reply('93');
export const NO_DD = reply('96');

export function succeeded({ status }: Reply): boolean {
  return status < AT_END.status;
}

export function unsupported(what: string): never {
  throw new Abend('U4038', `${what} is not supported`);
}

/** Why an OPEN fails. The cause goes to the job's log. */
export class Refusal extends Error {
  constructor(
    readonly reply: Reply,
    cause: string,
  ) {
    super(cause);
  }
}

export interface Circumstances {
  readonly vsam: boolean;
  readonly keyed: boolean;
  /** A fault is staged for this kind of call on this file. */
  readonly staged: boolean;
}

const BY_FEEDBACK: Readonly<Record<number, Reply>> = {
  [FEEDBACK.duplicate]: DUPLICATE_KEY,
  [FEEDBACK.keyChanged]: OUT_OF_SEQUENCE,
  [FEEDBACK.lengthChanged]: BAD_LENGTH,
  [FEEDBACK.badLength]: BAD_LENGTH,
  [FEEDBACK.badSlot]: KEYED_BOUNDARY,
  [FEEDBACK.empty]: ABSENT,
  [FEEDBACK.notReusable]: MODE_UNSUPPORTED,
};

/** Undefined for a failure that abends the step. */
export function replyTo(error: unknown, { vsam, keyed, staged }: Circumstances): Reply | undefined {
  if (error instanceof Refusal) return error.reply;
  if (!(error instanceof RecfsError)) return undefined;
  const { feedback = 0, abend, errno } = error.native ?? {};
  const known = BY_FEEDBACK[feedback];
  if (known) return known;
  switch (error.code) {
    case 'ENOSPC':
      if (!feedback && !staged) return undefined;
      return keyed ? KEYED_BOUNDARY : SEQUENTIAL_BOUNDARY;
    case 'EIO':
      return feedback || staged ? PERMANENT_ERROR : undefined;
    case 'EBUSY':
      return UNAVAILABLE;
    case 'EACCES':
      if (!abend) return MODE_UNSUPPORTED;
      return vsam ? NOT_AUTHORISED : OTHER_FAILURE;
    case 'ENOENT':
      return abend ? undefined : ABSENT;
    case 'EISDIR':
      return MODE_UNSUPPORTED;
    case 'EINVAL':
      if (abend === '013') return ATTRIBUTE_CONFLICT;
      return errno === ERRNO.badMode ? MODE_UNSUPPORTED : undefined;
    default:
      return undefined;
  }
}
