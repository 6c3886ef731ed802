import { command, type Define } from '../command.js';
import { interruptible } from '../interruptible.js';
import { withProgress } from '../output/progress.js';
import { reading } from '../volumes.js';

interface Flags {
  readonly overwrite?: boolean;
  readonly force?: boolean;
}

export const backup: Define = (program) =>
  command(program, 'backup', 'write a whole, compact copy, even while others use the volume', [
    'bank.db bank-monday.db',
  ])
    .argument('<target>', 'the volume file to write')
    .option('--overwrite', 'replace the target if it exists')
    .option('--force', 'the same as --overwrite')
    .action((path: string, target: string, { force, overwrite = force }: Flags) =>
      interruptible(path, () =>
        reading(path, (volume) => withProgress('copying', () => volume.saveAs(target, { overwrite }))),
      ),
    );
