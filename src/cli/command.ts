import type { Command } from 'commander';
import type { Output } from './output.js';

/** What each command's file exports: a function that adds the command to the program. */
export type Define = (program: Command, output: Output) => void;

/** Adds a command whose first argument is the volume, with examples at the end of its help. */
export function command(
  program: Command,
  name: string,
  description: string,
  examples: readonly string[],
): Command {
  return program
    .command(name)
    .description(description)
    .argument('<volume>', 'the volume file')
    .addHelpText(
      'after',
      `\nExample:\n${examples.map((example) => `  recfs ${name} ${example}`).join('\n')}`,
    );
}
