import type { Command } from 'commander';
import { RecfsError } from '../../base/errors.js';
import { stated } from '../../base/options.js';
import type { CopybookOptions } from '../../codec/copybook/copybook.js';
import type { CopybookSource } from '../../transfer/copybook/option.js';

type Settings = Omit<CopybookOptions, 'codepage'>;

export interface CopybookFlags extends Settings {
  readonly copybook?: string;
}

/** Adds `--copybook` and a flag for each option of `copybook()`. */
export function withCopybookFlags(command: Command, purpose: string): Command {
  return command
    .optionsGroup('Copybook:')
    .option('--copybook <path>', `the COBOL layout of the records, ${purpose}`)
    .option('--record <name>', 'the 01 level to use')
    .option('--little-endian <which>', 'true: COMP-5 and floats have their low byte first; all: COMP too')
    .option('--floats <kind>', 'ibm or ieee')
    .option('--signs <kind>', 'zoned signs outside EBCDIC: overpunch or ascii')
    .option('--one-byte-binary', 'binary fields of one or two digits take one byte');
}

/** `flags`, with those of the copybook gathered into the library's one option. */
export function gatherCopybook<Flags extends CopybookFlags>(flags: Flags) {
  const { copybook: path, record, littleEndian, floats, signs, oneByteBinary, ...rest } = flags;
  const settings = stated({ record, littleEndian, floats, signs, oneByteBinary });
  if (path === undefined && Object.keys(settings).length > 0)
    throw new RecfsError('EINVAL', 'the flags that describe a copybook need --copybook');
  const copybook: CopybookSource | undefined = path === undefined ? undefined : { path, ...settings };
  return { ...rest, copybook };
}
