// From sources to an executable file.

import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { RecfsError } from '../../../base/errors.js';
import { cached } from './cache.js';
import { cobc } from './cobc.js';
import { dialect, versionOf } from './dialect.js';
import { OUTBOX_ROOM } from './protocol.js';
import { respelt } from './respelling.js';
import { runnerTexts } from './runner-text.js';
import { corrected, refusal } from './translation.js';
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

/** libcob's routines that would reach the host's files or start a process, with their names in COBOL. */
const REFUSED = {
  cob_open: 'a file that has another handler',
  cob_sys_extfh: 'EXTFH',
  cob_delete_file: 'DELETE FILE',
  cob_sys_system: 'SYSTEM',
  cob_sys_fork: 'CBL_GC_FORK',
  cob_sys_open_file: 'CBL_OPEN_FILE',
  cob_sys_create_file: 'CBL_CREATE_FILE',
  cob_sys_read_file: 'CBL_READ_FILE',
  cob_sys_write_file: 'CBL_WRITE_FILE',
  cob_sys_close_file: 'CBL_CLOSE_FILE',
  cob_sys_delete_file: 'CBL_DELETE_FILE',
  cob_sys_copy_file: 'CBL_COPY_FILE',
  cob_sys_rename_file: 'CBL_RENAME_FILE',
  cob_sys_check_file_exist: 'CBL_CHECK_FILE_EXIST',
  cob_sys_change_dir: 'CBL_CHANGE_DIR',
  cob_sys_create_dir: 'CBL_CREATE_DIR',
  cob_sys_delete_dir: 'CBL_DELETE_DIR',
  cob_sys_chdir: 'C$CHDIR',
  cob_sys_mkdir: 'C$MAKEDIR',
  cob_sys_copyfile: 'C$COPY',
  cob_sys_file_info: 'C$FILEINFO',
  cob_sys_file_delete: 'C$DELETE',
};

function refusals(): string {
  const routines = Object.entries(REFUSED).map(
    ([routine, name]) =>
      `void ${routine}(void) { ${refusal(`${name} is refused: a step reaches only its DDs`)} }`,
  );
  return ['void recfs_end(const char *, const char *, int);', ...routines, ''].join('\n');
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
