import { purge as purgeVersions } from '../../vms/directory/deletion.js';
import { command, type Define, JSON_FLAG, type Reporting, wholeNumber } from '../command.js';
import { counted } from '../output/output.js';
import { changing } from '../volumes.js';

export const purge: Define = (program, output) =>
  command(program, 'purge', 'delete the older versions of VMS files', [
    "bank.db 'DKA0:[REPORTS...]*.TXT' --keep 2",
  ])
    .argument('<pattern>', 'a VMS file spec without a version')
    .option('--keep <versions>', 'how many versions of each file stay', wholeNumber, 1)
    .option(...JSON_FLAG)
    .action((path: string, pattern: string, { keep, json }: Reporting & { keep: number }) =>
      changing(path, ({ systems: { vms } }) => {
        const deleted = vms.lookup.change(pattern, () => purgeVersions(vms.lookup, pattern, keep));
        if (json) output.json({ deleted });
        else output.line(`${counted(deleted, 'file')} deleted`);
      }),
    );
