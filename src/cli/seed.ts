import { command, type Define } from './command.js';
import { creating } from './volumes.js';

export const seed: Define = (program) =>
  command(program, 'seed', 'load a fixture, all or nothing, creating the volume if need be', [
    'bank.db bank.yaml',
  ])
    .argument('<fixture>', 'a JSON or YAML file')
    .action((path: string, fixture: string) => creating(path, (volume) => volume.seed(fixture)));
