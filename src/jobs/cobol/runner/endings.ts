// The abend for each way in which a program's process can end too soon.

import { Abend } from '../../abend.js';
import type { Executable } from './compile.js';
import { MAX_AREA, type Note } from './protocol.js';

/** A user abend code has 12 bits. */
const USER_CODE = 0xfff;

const decimalDivide = () => new Abend('S0CB', 'the program divided by zero');

/** The abend of a process whose last note said why it ends. */
export function abendOf({ subject, words: [code, ...words] }: Note): Abend {
  const detail = words.join(' ');
  switch (subject) {
    case 'abend':
      return new Abend(`U${Number(code) & USER_CODE}`, 'the program called CEE3ABD');
    case 'number':
      return new Abend('S0C7', `${detail} does not hold a number`);
    case 'zero':
      return decimalDivide();
    case 'long':
      return new Abend('U4038', `a record of more than ${MAX_AREA} bytes is not supported`);
    default:
      return new Abend('U4038', detail);
  }
}

/** The abend of a process that ended without saying how. */
export function crash(
  { failures, advice }: Executable,
  code: number | null,
  signal: string | null,
  messages: string,
): Abend {
  const [, error] = /^libcob: (.*error: .*)/m.exec(messages) ?? [];
  if (signal === 'SIGSEGV' || signal === 'SIGBUS' || /\(signal SIG(SEGV|BUS)\)/.test(messages))
    return new Abend('S0C4', 'the program used storage that is not its own');
  if (signal === 'SIGFPE' || messages.includes('(signal SIGFPE)'))
    return new Abend('S0C9', 'the program divided by zero');
  // GnuCOBOL 4 stops at the division itself.
  if (error?.endsWith('divide by ZERO')) return decimalDivide();
  const [, missing] = /module '(.*)' not found/.exec(error ?? '') ?? [];
  if (missing !== undefined) {
    const cause = failures.get(missing.toUpperCase())?.message ?? advice;
    return new Abend('S806', `there is no subprogram ${missing}; ${cause}`);
  }
  return new Abend('U4038', error ?? `the program's process ended with ${signal ?? `status ${code}`}`);
}
