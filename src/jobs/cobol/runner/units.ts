// Finding a program's source files, and expanding their COPY statements.

import { isUtf8 } from 'node:buffer';
import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, parse } from 'node:path';
import { quote, RecfsError } from '../../../base/errors.js';
import type { FileSource } from '../declaration.js';
import { LinkedSources } from '../layouts/linked.js';
import { cached } from './cache.js';
import { cobc } from './cobc.js';
import { upper, withUpperNames } from './names.js';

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
  files(): FileSource[];
}

const PROGRAM_ID =
  /^[ \t]*(?:ID\w*\s+DIVISION\s*\.\s*)?PROGRAM-ID\s*\.?\s*["']?([\w$#@-]+)["']?(?:\s+AS\s+["']([^"']+))?/gim;

/** A program's text is ISO-8859-1, so the literals of a source in UTF-8 are converted. */
function asLatin1(line: string, path: string): string {
  if (line.startsWith('#line') || !/[\x80-\xff]/.test(line)) return line;
  const bytes = Buffer.from(line, 'latin1');
  const text = isUtf8(bytes) ? bytes.toString() : line;
  const [beyond] = /[\u0100-\u{10ffff}]/u.exec(text) ?? [];
  if (!beyond) return text;
  throw new RecfsError(
    'EILSEQ',
    `${path}: ${quote(beyond)} is not in ISO-8859-1, which a program's text must be`,
  );
}

function statusOf(path: string) {
  const status = statSync(path, { throwIfNoEntry: false });
  if (!status) throw new RecfsError('ENOENT', `${path}: no such file or folder`);
  return status;
}

async function expand(path: string, sources: Sources, linked: LinkedSources): Promise<Unit> {
  if (!statusOf(path).isFile()) throw new RecfsError('EISDIR', `${path} is not a source file`);
  const folders = [...sources.copybooks, dirname(path)].flatMap((folder) => ['-I', folder]);
  const output = await cobc(['-E', ...sources.flags, ...folders, path]);
  const lines = output.toString('latin1').split('\n');
  const text = lines.map((line) => asLatin1(line, path)).join('\n');
  const programs = [...text.matchAll(PROGRAM_ID)].map(([, name, external]) =>
    upper((external ?? name) as string),
  );
  const named = withUpperNames(text, programs);
  return { text: named, programs, files: () => linked.filesOf(named) };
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
  copybooks.forEach(statusOf);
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
      if (unit.programs.some((name) => known.has(name))) continue;
      await take(unit);
      linked.add(unit.text);
      for (const name of unit.programs) known.add(name);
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
