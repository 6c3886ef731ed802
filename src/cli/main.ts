#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { runAll } from '../stream/access.js';
import { cat } from './cat.js';
import { idcams } from './idcams.js';
import { ls } from './ls.js';
import { Output, OutputClosed, printable } from './output.js';
import { seed } from './seed.js';

const COMMANDS = [seed, ls, cat, idcams];

function complain(message: string): void {
  process.stderr.write(`recfs: ${printable(message.trim().replace(/\s*\n\s*/g, ' '))}\n`);
}

const manifest = readFileSync(new URL('../../package.json', import.meta.url), 'utf8');
const output = new Output();
const program = new Command('recfs')
  .description('Virtual MVS and OpenVMS volumes in one SQLite file')
  .version((JSON.parse(manifest) as { version: string }).version)
  .exitOverride()
  .configureOutput({
    writeOut: (text) => output.text(text),
    outputError: (message) => complain(message.replace(/^error: /, '')),
  });
for (const define of COMMANDS) define(program, output);

try {
  runAll([() => program.parse(), () => output.flush()]);
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else if (!(error instanceof OutputClosed)) {
    complain(error instanceof Error ? error.message : String(error));
    process.exitCode = 1;
  }
}
