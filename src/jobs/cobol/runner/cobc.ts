// Running GnuCOBOL's compiler.

import { execFile } from 'node:child_process';
import { RecfsError } from '../../../base/errors.js';

const MAX_OUTPUT = 2 ** 28;
const MAX_MESSAGES = 20;
/** Warnings, and the source lines that GnuCOBOL 3.2 shows around each message. They would crowd out the errors. */
const ASIDE = /: (warning|note): |: in (section|paragraph) |^ *\d* [|>]( |$)/;

/** Gives what cobc prints. A failure is thrown with cobc's messages, which name the file and line. */
export function cobc(args: readonly string[], cwd?: string): Promise<Buffer> {
  const options = {
    cwd,
    encoding: 'buffer',
    maxBuffer: MAX_OUTPUT,
    env: { ...process.env, LC_ALL: 'C' },
  } as const;
  return new Promise((resolve, reject) => {
    execFile('cobc', args, options, (error, output, messages) => {
      if (!error) return resolve(output);
      if (error.code === 'ENOENT')
        return reject(
          new RecfsError(
            'ENOENT',
            "COBOL programs need GnuCOBOL, and its cobc is not on the PATH; on Debian or Ubuntu, run 'apt install gnucobol'",
          ),
        );
      const lines = (messages.toString().trim() || error.message).split('\n');
      const errors = lines.filter((line) => !ASIDE.test(line));
      const shown = (errors.length > 0 ? errors : lines).slice(0, MAX_MESSAGES);
      reject(new RecfsError('EINVAL', `the COBOL does not compile:\n${shown.join('\n')}`));
    });
  });
}
