import { matchesSequence } from '../../codec/wildcard.js';
import { ELLIPSIS, parseFileSpec } from '../names/file-spec.js';
import type { Target } from '../names/resolve.js';
import { foldCase, hasWildcard, matchesField } from '../names/spelling.js';
import { formatUnixSpec, unixSteps } from '../names/unix-spec.js';
import { allows, checkAccess, EXECUTE, READ } from '../protection.js';
import { type Directory, spellingOf, TOP_FILE } from './directories.js';
import type { VmsEntry } from './entry.js';
import { type Found, type Lookup, pickVersions, spelling, targetOf } from './lookup.js';

/** A file that a pattern matched, with the directories that wildcards led through. */
interface Match extends Found {
  readonly below: readonly string[];
}

function matchesIn(
  contents: readonly VmsEntry[],
  { name = '*', type = '*', version }: Target,
  unix: boolean,
): VmsEntry[] {
  const byName = new Map<string, VmsEntry[]>();
  for (const entry of contents) {
    const stem = entry.stem ?? '';
    if (!byName.get(stem)?.push(entry)) byName.set(stem, [entry]);
  }
  return [...byName].flatMap(([stem, versions]) => {
    const file = parseFileSpec(`${stem};`);
    const matches = matchesField(name, file.name ?? '') && matchesField(type, file.type ?? '');
    // Where directories show without .DIR, they match without it too.
    const asDirectory =
      unix && versions[0]?.org === 'DIR' && matchesField(`${name}^.${type}`, file.name ?? '');
    return matches || asDirectory ? pickVersions(versions, version) : [];
  });
}

/** The versions that a pattern with no wildcard in its name picks. No other name is read. */
function versionsNamed(lookup: Lookup, directory: Directory, pattern: Target): VmsEntry[] {
  const stem = foldCase(spelling(pattern));
  if (pattern.version === '*' && (stem !== TOP_FILE || directory.entry.parent !== null))
    return lookup.entries.versions(directory.entry.id, stem, 'highest');
  const entry = lookup.version(directory, stem, pattern.version === '*' ? '' : pattern.version);
  return entry ? [entry] : [];
}

/** The files that one translation of a pattern matches. */
export function searchTarget(lookup: Lookup, pattern: Target): Match[] {
  const { directories, identity } = lookup;
  const firstWild = pattern.path.findIndex((step) => step === ELLIPSIS || hasWildcard(step));
  const wild = firstWild < 0 ? [] : pattern.path.slice(firstWild);
  const start = lookup.directory({
    ...pattern,
    path: pattern.path.slice(0, pattern.path.length - wild.length),
  });
  const depth = wild.includes(ELLIPSIS) ? Number.POSITIVE_INFINITY : wild.length;
  const matches: Match[] = [];
  const visit = (directory: Directory, below: readonly string[]): void => {
    const contents = directories.contents(directory);
    if (matchesSequence(wild, below, (step) => step === ELLIPSIS, matchesField)) {
      for (const entry of matchesIn(contents, pattern, lookup.naming.mode === 'unix'))
        matches.push({ entry, directory, below });
    }
    if (below.length >= depth) return;
    for (const entry of contents) {
      if (entry.org !== 'DIR' || entry.parent === null || !allows(identity, entry, READ)) continue;
      const child = directories.enter(directory, entry);
      visit(child, [...below, child.path.at(-1) as string]);
    }
  };
  if (!start) return matches;
  const named = wild.length === 0 && ![pattern.name ?? '*', pattern.type ?? '*'].some(hasWildcard);
  checkAccess(identity, start.entry, named ? EXECUTE : READ);
  if (named) {
    const entries = versionsNamed(lookup, start, pattern);
    // Where directories show without .DIR, they match without it too.
    if (lookup.naming.mode === 'unix') {
      const directoryFile = { ...pattern, name: `${pattern.name}^.${pattern.type}`, type: 'DIR' };
      entries.unshift(...versionsNamed(lookup, start, directoryFile).filter(({ org }) => org === 'DIR'));
    }
    return entries.map((entry) => ({ entry, directory: start, below: [] }));
  }
  visit(start, []);
  return matches;
}

/** The files that `pattern` matches, in every directory of a search list. A missing name or type matches all. */
export function search(lookup: Lookup, pattern: string, defaultVersion: '' | '*'): Match[] {
  const seen = new Set<number>();
  const targets = [...lookup.naming.targets(pattern, { patterns: true })];
  const matches = targets.flatMap((target) =>
    searchTarget(lookup, { ...target, version: target.version ?? defaultVersion }),
  );
  return matches.filter(({ entry }) => !seen.has(entry.id) && seen.add(entry.id));
}

/** A file's name and type as a listing shows them, with its version if `versioned`. */
function listedName({ naming }: Lookup, found: Found, unix: boolean, versioned = false): string {
  const { name, type, version } = targetOf(found);
  const bare = naming.mode === 'unix' && found.entry.org === 'DIR';
  if (unix)
    return naming.cased(
      formatUnixSpec({ name, type: bare ? undefined : type, version: versioned ? version : undefined }),
    );
  return naming.cased(spellingOf(found.entry, found.directory) + (versioned ? `;${version}` : ''));
}

/** The names that `pattern` matches, shaped like it: in its syntax, with a place or version only if it has one. */
export function glob(lookup: Lookup, pattern: string): string[] {
  const { naming } = lookup;
  const { device, directory, version } = naming.parse(pattern);
  const placed =
    device !== undefined || directory !== undefined || naming.logicals.find(pattern) !== undefined;
  const unix = naming.isUnix(pattern) || (naming.mode === 'unix' && !placed);
  const parts = pattern.split('/').slice(0, -1);
  const firstWild = parts.findIndex(
    (part) => part === ELLIPSIS || /[*?]/.test(part) || (naming.mode === 'traditional' && part.includes('%')),
  );
  const written = parts
    .slice(0, firstWild < 0 ? undefined : firstWild)
    .map((part) => `${part}/`)
    .join('');
  return search(lookup, pattern, '').map((match) => {
    const file = listedName(lookup, match, unix, version !== undefined);
    if (!placed) return file;
    return (
      (unix ? written + naming.cased(unixSteps(match.below)) : naming.show(match.directory, false)) + file
    );
  });
}

/** Each name in a directory once, without a version. */
export function readDirectory(lookup: Lookup, text: string): string[] {
  const unix = lookup.naming.mode === 'unix';
  const names = lookup.requireDirectories(text).flatMap((directory) => {
    checkAccess(lookup.identity, directory.entry, READ);
    return lookup.directories
      .contents(directory)
      .map((entry) => listedName(lookup, { entry, directory }, unix));
  });
  return [...new Set(names)];
}
