import { command, type Define } from './command.js';
import { reading } from './volumes.js';

export const ls: Define = (program, output) =>
  command(program, 'ls', 'list data sets, members or VMS files', ['bank.db', "bank.db 'DEMO.PARMLIB(*)'"])
    .argument('[pattern]', 'a data set level, LIBRARY(MEMBERS) or a VMS file spec, with * and %')
    .action((path: string, pattern: string | undefined) =>
      reading(path, (volume) =>
        output.table([
          ['Name', 'Org', 'Recfm', 'Lrecl', 'Records', 'Bytes'],
          ...volume
            .list(pattern)
            .map(({ name, org, recfm, lrecl, records, bytes }) => [name, org, recfm, lrecl, records, bytes]),
        ]),
      ),
    );
