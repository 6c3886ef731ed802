// Expanding a source's COPY statements, in whatever form its files were saved.

import { isUtf8 } from 'node:buffer';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { quote, RecfsError } from '../../../base/errors.js';
import { nodeOs } from '../../../base/lazy-node.js';
import { once } from '../../../base/once.js';
import { copybookText } from '../../../transfer/copybook/encoding.js';
import { append } from '../layouts/lists.js';
import { cobc } from './cobc.js';

const COPY = /\bCOPY\s+["']?([\w$#@][\w$#@-]*(?:\.\w+)?)/gi;
/** In the order in which cobc tries them. */
const EXTENSIONS = ['', '.CPY', '.CBL', '.COB', '.cpy', '.cbl', '.cob'];
const BEYOND_LATIN1 = /[\u0100-\u{10ffff}]/u;

/** A file as cobc can read it, with one character for each byte. It counts columns in bytes. */
function readable(bytes: Buffer): string {
  const raw = bytes.toString('latin1');
  const asciiLines = /[\r\n]/.test(raw) && /[a-z]{3} /i.test(raw);
  const text = asciiLines ? (isUtf8(bytes) ? bytes.toString() : raw) : copybookText(bytes);
  const lines = text.replace(/^\ufeff/, '').split(/\r\n?|\n/);
  // A comment may hold any character, so such a line is left in UTF-8 until the comments are gone.
  return lines
    .map((line) => (BEYOND_LATIN1.test(line) ? Buffer.from(line).toString('latin1') : line))
    .join('\n');
}

function requireLatin1(text: string, path: string): void {
  for (const [line] of text.matchAll(/^(?!#line).*[\x80-\xff].*$/gm)) {
    const bytes = Buffer.from(line, 'latin1');
    const [beyond] = (isUtf8(bytes) && BEYOND_LATIN1.exec(bytes.toString())) || [];
    if (beyond)
      throw new RecfsError(
        'EILSEQ',
        `${path}: ${quote(beyond)} is not in ISO-8859-1, which a program's text must be`,
      );
  }
}

/** The names in a folder, by their upper-case form. */
function listingOf(folder: string): Map<string, string[]> {
  const listing = new Map<string, string[]>();
  for (const entry of readdirSync(folder)) append(listing, entry.toUpperCase(), entry);
  return listing;
}

/** Finds the file that a COPY names. If letter case hides it from cobc, it is found all the same. */
function copybookFinder(folders: readonly string[]): (name: string) => string | undefined {
  const listings = folders.map((folder) => ({ folder, listing: once(() => listingOf(folder)) }));
  const isFile = (path: string) => statSync(path, { throwIfNoEntry: false })?.isFile();
  return (name) => {
    const spellings = listings.flatMap(({ folder, listing }) =>
      EXTENSIONS.map((extension) => name + extension).flatMap((sought) =>
        (listing().get(sought.toUpperCase()) ?? []).map((entry) => ({
          path: join(folder, entry),
          exact: entry === sought,
        })),
      ),
    );
    const files = spellings.filter(({ path }) => isFile(path));
    return (files.find(({ exact }) => exact) ?? files[0])?.path;
  };
}

/** Puts readable copies of a source and its copybooks in `stage`. Gives the path of each original by its copy's. */
function staged(source: string, folders: readonly string[], stage: string): Map<string, string> {
  const find = copybookFinder(folders);
  mkdirSync(join(stage, '.source'));
  const originals = new Map([[join(stage, '.source', basename(source)), source]]);
  const sought = new Set<string>();
  for (const [copy, original] of originals) {
    const text = readable(readFileSync(original));
    writeFileSync(copy, text, 'latin1');
    for (const [, name = ''] of text.matchAll(COPY)) {
      const found = sought.has(name) ? undefined : find(name);
      sought.add(name);
      if (found) originals.set(join(stage, name), found);
    }
  }
  return originals;
}

function withFullPaths(flags: readonly string[]): string[] {
  return flags.map((flag, n) => {
    if (/^(?:-I|--?conf)$/.test(flags[n - 1] ?? '')) return resolve(flag);
    return flag.replace(/(?<=^(?:-I|--?conf=)).+/, (path) => resolve(path));
  });
}

/** Gives the text with no comments, one character for each byte. It and any error name the user's own files. */
export async function preprocess(source: string, folders: readonly string[], flags: readonly string[]) {
  const stage = mkdtempSync(resolve(nodeOs().tmpdir(), 'recfs-source-'));
  try {
    const originals = staged(source, folders, stage);
    const named = (text: string, encoding: BufferEncoding) => {
      const spelt = (path: string) => Buffer.from(path).toString(encoding);
      const longestFirst = [...originals].sort(([one], [other]) => other.length - one.length);
      return longestFirst.reduce((all, [copy, path]) => all.replaceAll(spelt(copy), () => spelt(path)), text);
    };
    const [main = ''] = originals.keys();
    const searched = [stage, ...folders].flatMap((folder) => ['-I', folder]);
    // cobc looks for a copybook in its working folder first, so it is given an empty one.
    const empty = join(stage, '.empty');
    mkdirSync(empty);
    const output = await cobc(['-E', ...withFullPaths(flags), ...searched, main], empty).catch(
      (error: RecfsError) => {
        const tabs = error.message.includes('invalid indicator') && readFileSync(main).includes('\t');
        const advice = tabs ? '\nif its tabs stand for 8 columns, add the flag -ftab-width=8' : '';
        throw new RecfsError(error.code, named(error.message, 'utf8') + advice);
      },
    );
    const text = named(output.toString('latin1'), 'latin1');
    requireLatin1(text, source);
    return text;
  } finally {
    rmSync(stage, { recursive: true, force: true });
  }
}
