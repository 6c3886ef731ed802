import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onHost, RecfsError } from '../errors.js';
import { readDocument } from '../fixture/document.js';
import type { Fixture } from '../fixture/schema.js';
import { chunksOf, StandardInput, withHostInput } from '../transfer/host-input.js';
import { writeHostFile } from '../transfer/host-output.js';
import { command, type Define } from './command.js';
import { withProgress } from './progress.js';
import { creating } from './volumes.js';

/** The fixture on standard input. The reader takes a file, and knows JSON by its name. */
function pipedFixture(): Fixture {
  const folder = onHost(tmpdir(), () => mkdtempSync(join(tmpdir(), 'recfs-')));
  let path = join(folder, 'fixture');
  try {
    withHostInput(new StandardInput(), (input) => {
      if (/^\s*\{\s*"/.test(input.read(0, 256).toString())) path += '.json';
      writeHostFile(path, chunksOf(input), false);
    });
    const document = readDocument(path);
    // `seed` would take a string for a path.
    if (typeof document === 'string')
      throw new RecfsError('EINVAL', 'standard input: expected a fixture, with datasets or files');
    return document as Fixture;
  } catch (error) {
    if (!(error instanceof RecfsError)) throw error;
    throw new RecfsError(error.code, error.message.replace(path, 'standard input'));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export const seed: Define = (program) =>
  command(program, 'seed', 'load a fixture, all or nothing, creating the volume if need be', [
    'bank.db bank.yaml',
  ])
    .argument('<fixture>', 'a JSON or YAML file, or - for standard input')
    .action((path: string, source: string) => {
      const fixture = source === '-' ? pipedFixture() : source;
      creating(path, (volume) => withProgress('seeding', () => volume.seed(fixture)));
    });
