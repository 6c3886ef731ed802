// Finding a program's source files.

import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, parse } from 'node:path';
import { RecfsError } from '../../../base/errors.js';
import type { FileSource } from '../declaration.js';
import { LinkedSources } from '../layouts/linked.js';
import { cached } from './cache.js';
import { programsIn, upper, withUpperNames } from './names.js';
import { preprocess } from './preprocess.js';

/** Its paths are absolute. */
export interface Sources {
  readonly main: { readonly path: string } | { readonly text: string };
  readonly copybooks: readonly string[];
  readonly subprograms: readonly string[];
  readonly flags: readonly string[];
  /** What to do about a subprogram that is missing. */
  readonly advice: string;
}

/** One source file, with its copybooks in place and no comments. */
export interface Unit {
  /** Each character stands for one byte. */
  readonly text: string;
  /** Its PROGRAM-IDs in order, in upper case. */
  readonly programs: readonly string[];
  /** Those that other units can call. */
  readonly outermost: readonly string[];
  files(): FileSource[];
}

function statusOf(path: string) {
  const status = statSync(path, { throwIfNoEntry: false });
  if (!status) throw new RecfsError('ENOENT', `${path}: no such file or folder`);
  return status;
}

async function expand(path: string, sources: Sources, linked: LinkedSources): Promise<Unit> {
  if (!statusOf(path).isFile()) throw new RecfsError('EISDIR', `${path} is not a source file`);
  const text = await preprocess(path, [...sources.copybooks, dirname(path)], sources.flags);
  const names = programsIn(text);
  const named = withUpperNames(text, names.programs);
  return { text: named, ...names, files: () => linked.filesOf(named) };
}

/** The source files in a folder, by their names in upper case. */
function sourcesIn(folder: string): [name: string, path: string][] {
  const names = readdirSync(folder).filter((name) => /^[^.]+(\.(cbl|cob|cobol))?$/i.test(name));
  return names
    .map((name): [string, string] => [parse(name).name.toUpperCase(), join(folder, name)])
    .filter(([, path]) => statSync(path, { throwIfNoEntry: false })?.isFile());
}

/**
 * Gives each unit to `take`, the main program first. From a folder, only the programs that a literal names are
 * taken. That literal may be just a word in a message, so if such a program does not compile, the error is not thrown
 * but returned under the program's name.
 */
export async function eachUnit(
  sources: Sources,
  take: (unit: Unit) => Promise<void>,
): Promise<Map<string, Error>> {
  const { main, subprograms, copybooks } = sources;
  for (const folder of copybooks)
    if (!statusOf(folder).isDirectory())
      throw new RecfsError('ENOTDIR', `${folder} is not a folder of copybooks`);
  const first =
    'path' in main ? main.path : await cached('text.cbl', [main.text], (to) => writeFileSync(to, main.text));
  const folders = subprograms.filter((path) => statusOf(path).isDirectory());
  const offered = new Map(folders.toReversed().flatMap(sourcesIn));
  const required = [first, ...subprograms.filter((path) => !folders.includes(path))];
  const paths = new Set(required);
  const linked = new LinkedSources();
  const known = new Set<string>();
  const failures = new Map<string, Error>();
  for (const path of paths) {
    try {
      const unit = await expand(path, sources, linked);
      if (unit.outermost.some((name) => known.has(name))) continue;
      await take(unit);
      linked.add(unit.text);
      for (const name of unit.outermost) known.add(name);
      for (const [, name = ''] of unit.text.matchAll(/["']([\w$#@-]+) *["']/g)) {
        const called = offered.get(name.toUpperCase());
        if (called && !known.has(upper(name))) paths.add(called);
      }
    } catch (error) {
      if (required.includes(path) || !(error instanceof RecfsError)) throw error;
      failures.set(parse(path).name.toUpperCase(), error);
    }
  }
  return failures;
}
