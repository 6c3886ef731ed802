import { RecfsError, unlessMissing } from '../../base/errors.js';
import { isLibrary } from '../../mvs/catalog/dataset.js';
import { isVmsName } from '../../systems.js';
import type { Volume } from '../../volume.js';
import { command, type Define, JSON_FLAG, type Reporting } from '../command.js';
import { printDatasets, printFiles, printMembers } from '../output/listings.js';
import { reading } from '../volumes.js';

/** A relative generation stands for its absolute name, and a library's exact name for its members. */
function expanded(volume: Volume, pattern: string): string {
  if (isVmsName(pattern) || /[*%]/.test(pattern)) return pattern;
  const found = unlessMissing(() => volume.systems.mvs.require(pattern));
  if (!found || found.member !== undefined) return pattern;
  return found.dataset.name + (isLibrary(found.dataset) ? '(*)' : '');
}

export const ls: Define = (program, output) =>
  command(program, 'ls', 'list data sets, members or VMS files', [
    'bank.db DEMO',
    'bank.db DEMO.PARMLIB',
    "bank.db 'DKA0:[REPORTS]*.TXT'",
  ])
    .argument('[pattern]', 'a data set level, a library, LIBRARY(MEMBERS) or a VMS file spec, with * and %')
    .option(...JSON_FLAG)
    .action((path: string, given: string | undefined, { json }: Reporting) =>
      reading(path, (volume) => {
        const pattern = given && expanded(volume, given);
        const entries = volume.list(pattern);
        if (json) return output.json(entries);
        if (pattern !== undefined && entries.length === 0 && !pattern.endsWith('(*)'))
          throw new RecfsError('ENOENT', `${given}: nothing matches`);
        const datasets = entries.filter((entry) => entry.system === 'MVS');
        const files = entries.filter((entry) => entry.system === 'VMS');
        if (datasets.length > 0) (datasets[0]?.member ? printMembers : printDatasets)(output, datasets);
        if (datasets.length > 0 && files.length > 0) output.line();
        printFiles(output, files);
      }),
    );
