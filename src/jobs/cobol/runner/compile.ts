// From sources to an executable file.

import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { RecfsError } from '../../../base/errors.js';
import { cached } from './cache.js';
import { cobc } from './cobc.js';
import { dialect, versionOf } from './dialect.js';
import { OUTBOX_ROOM } from './protocol.js';
import { refusals } from './refusals.js';
import { respelt } from './respelling.js';
import { runnerTexts } from './runner-text.js';
import { corrected } from './translation.js';
import { eachUnit, type Sources, type Unit } from './units.js';

export interface Executable {
  readonly path: string;
  /** The PROGRAM-ID that it starts at. */
  readonly entry: string;
  readonly units: readonly Unit[];
  /** Why a subprogram of this name is left out. */
  readonly failures: ReadonlyMap<string, Error>;
  readonly advice: Sources['advice'];
}

/** The C that cobc writes for a program, in one piece. */
async function translated(compiler: string, text: string, flags: readonly string[]): Promise<string> {
  const path = await cached('unit.c', [compiler, text, ...flags], async (to) => {
    const source = to.replace(/c$/, 'i');
    writeFileSync(source, text, 'latin1');
    await cobc(['-C', ...flags, '-o', to, source]);
    const storage = (_: string, name: string) => readFileSync(join(dirname(to), name), 'latin1');
    writeFileSync(
      to,
      readFileSync(to, 'latin1').replace(/^ *#include ".*?(unit\.c\.\w*\.?h)"$/gm, storage),
      'latin1',
    );
  });
  return readFileSync(path, 'latin1');
}

function objectOf(compiler: string, code: string, flags: readonly string[]): Promise<string> {
  return cached('code.o', [compiler, code, ...flags], (path) => {
    const source = path.replace(/o$/, 'c');
    writeFileSync(source, code, 'latin1');
    return cobc(['-c', ...flags, '-o', path, source]);
  });
}

export async function compile(sources: Sources): Promise<Executable> {
  if (process.platform === 'win32')
    throw new RecfsError('EINVAL', 'COBOL programs do not run on Windows; use WSL');
  // This holds the version, and how cobc calls the C compiler.
  const compiler = (await cobc(['--info'])).toString();
  const version = versionOf(compiler);
  // Later flags win, so the user's follow the dialect.
  const flags = [...dialect(version), ...sources.flags, '-fcallfh=recfs_fh'];
  const objects: string[] = [];
  const units: Unit[] = [];
  const failures = await eachUnit({ ...sources, flags }, async (unit) => {
    const code = corrected(await translated(compiler, respelt(unit.text, version), flags));
    objects.push(await objectOf(compiler, code, flags));
    units.push(unit);
  });
  const entry = units[0]?.programs[0];
  if (entry === undefined) throw new RecfsError('EINVAL', 'the COBOL has no PROGRAM-ID');
  for (const code of [...runnerTexts(), refusals()])
    objects.push(await objectOf(compiler, code, ['-O2', '-A', `-DROOM=${OUTBOX_ROOM}`]));
  const path = await cached('program', objects, (to) => cobc(['-x', ...sources.flags, '-o', to, ...objects]));
  return { path, entry, units, failures, advice: sources.advice };
}
