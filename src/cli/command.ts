import { type Command, InvalidArgumentError } from 'commander';
import type { Output } from './output/output.js';

/** What each command's file exports: a function that adds the command to the program. */
export type Define = (program: Command, output: Output) => void;

/** How this run opens its volumes. */
export const volumeOptions: { busyTimeout?: number } = {};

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

/** The flag of a command that reports. */
export const JSON_FLAG = ['--json', 'print JSON'] as const;

export interface Reporting {
  readonly json?: boolean;
}

/** Parses the value of a flag that counts. */
export function wholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError('Write a whole number.');
  return Number(text);
}

/** Parses a flag that may be repeated. */
export function repeated(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}
