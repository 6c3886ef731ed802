import { command, type Define } from '../command.js';
import { changing } from '../volumes.js';

export const mv: Define = (program) =>
  command(program, 'mv', 'rename a data set, member, VMS file or directory', [
    'bank.db DEMO.TRANS DEMO.TRANS.OLD',
  ])
    .argument('<from>', 'its name')
    .argument('<to>', 'its new name, in the same system')
    .action((path: string, from: string, to: string) => changing(path, (volume) => volume.rename(from, to)));
