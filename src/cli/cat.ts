import { drain, recordToLine } from '../stream/records.js';
import { command, type Define } from './command.js';
import { reading } from './volumes.js';

export const cat: Define = (program, output) =>
  command(program, 'cat', 'print records as text', ["bank.db 'DEMO.PARMLIB(START)'"])
    .argument('<name>', 'a data set, member or VMS file')
    .action((path: string, name: string) =>
      reading(path, (volume) => {
        const source = volume.systems.openSource(name);
        for (const record of drain(source)) output.line(recordToLine(record, source.shape, true));
      }),
    );
