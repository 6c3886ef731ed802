import { command, type Define, JSON_FLAG, type Reporting } from '../command.js';
import { reading } from '../volumes.js';

function shown(value: unknown): string {
  if (Array.isArray(value)) return value.map(shown).join(', ');
  if (typeof value !== 'object' || value === null) return String(value);
  return Object.entries(value)
    .map(([key, part]) => `${key}=${shown(part)}`)
    .join(' ');
}

export const stat: Define = (program, output) =>
  command(program, 'stat', 'show every attribute of a data set, member or VMS file', [
    'bank.db DEMO.ACCOUNTS',
  ])
    .argument('<name>', 'a data set, member or VMS file')
    .option(...JSON_FLAG)
    .action((path: string, name: string, { json }: Reporting) =>
      reading(path, (volume) => {
        const listing = volume.stat(name);
        if (json) return output.json(listing);
        const known = Object.entries(listing).filter(([, value]) => value !== null && value !== undefined);
        output.table(known.map(([key, value]) => [key, shown(value)]));
      }),
    );
