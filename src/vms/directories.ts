import { matchesSequence } from '../codec/wildcard.js';
import type { Entries } from '../store/entries.js';
import { DEFAULT_CODEPAGE, type VmsEntry } from './attributes.js';
import { vmsError } from './conditions.js';
import { ELLIPSIS, MAX_SPEC_LENGTH, nameOfStep, shown, stepFor, TOP } from './file-spec.js';
import { charactersOf, foldCase, hasWildcard, matchesField } from './names.js';
import { DEFAULT_PLACE, formatTarget, type Place } from './resolve.js';

const MAX_NAME_LENGTH = 236;
const SUFFIX = '.DIR';
export const TOP_FILE = TOP + SUFFIX;

/** A directory that exists, spelt as it was created. */
export interface Directory extends Place {
  /** Undefined for the top of the default device, until something is stored there. */
  readonly entry: VmsEntry | undefined;
}

export interface StoredDirectory extends Directory {
  readonly entry: VmsEntry;
}

/** The name and type of `entry`, a file in `directory`, as they were first spelt. */
export function spellingOf(entry: VmsEntry, directory: Place): string {
  return entry.name.slice(formatTarget(directory).length, entry.name.lastIndexOf(';'));
}

/** The columns that name a new entry and place it in `directory`. */
export function placement(directory: StoredDirectory, spelling: string, version: number) {
  const name = `${formatTarget(directory)}${spelling};${version}`;
  if (charactersOf(spelling).length > MAX_NAME_LENGTH || name.length > MAX_SPEC_LENGTH) {
    const cause = `a name and type have at most ${MAX_NAME_LENGTH} characters, a full spec ${MAX_SPEC_LENGTH}`;
    throw vmsError('RMS$_CRE', shown(name), cause, { secondary: 'SS$_BADFILENAME' });
  }
  return { name, volser: directory.device, parent: directory.entry.id, stem: foldCase(spelling), version };
}

const DIRECTORY = { system: 'VMS', org: 'DIR', codepage: DEFAULT_CODEPAGE, attributes: {} } as const;

/** The tree of directories: `[A.B]` is the entry `[A]B.DIR;1`. Methods that change it need a transaction. */
export class Directories {
  constructor(private readonly entries: Entries<VmsEntry>) {}

  #top(device: string): Directory | undefined {
    const entry = this.entries.byName(`${formatTarget({ device, path: [] })}${TOP_FILE};1`);
    return entry || device === DEFAULT_PLACE.device ? { device, path: [], entry } : undefined;
  }

  #enter(parent: Directory, entry: VmsEntry): StoredDirectory {
    const step = stepFor(spellingOf(entry, parent).slice(0, -SUFFIX.length));
    return { device: parent.device, path: [...parent.path, step], entry };
  }

  #child(parent: Directory, step: string): StoredDirectory | undefined {
    const stem = foldCase(nameOfStep(step) + SUFFIX);
    const entry = parent.entry && this.entries.version(parent.entry.id, stem, 1);
    if (!entry) return undefined;
    if (entry.org !== 'DIR') throw vmsError('RMS$_DIR', entry.name, 'this is a file, not a directory');
    return this.#enter(parent, entry);
  }

  find({ device, path }: Place): Directory | undefined {
    let directory = this.#top(device);
    for (const step of path) directory &&= this.#child(directory, step);
    return directory;
  }

  /** As `find`, but a miss is an error about `subject`. */
  get(place: Place, subject = formatTarget(place)): Directory {
    const directory = this.find(place);
    if (directory) return directory;
    if (this.#top(place.device)) throw vmsError('RMS$_DNF', subject, 'no such directory; mkdir creates one');
    throw vmsError('RMS$_DEV', subject, 'no such device; a fixture or mkdir creates one by naming it');
  }

  /** The directory at `place`, created along with its device and parents where they are missing. */
  make({ device, path }: Place): StoredDirectory {
    const name = `${formatTarget({ device, path: [] })}${TOP_FILE};1`;
    const top = { ...DIRECTORY, name, volser: device, stem: TOP_FILE, version: 1 };
    const entry = this.entries.byName(name) ?? this.entries.add(top);
    let directory: StoredDirectory = { device, path: [], entry };
    for (const step of path) directory = this.#child(directory, step) ?? this.#add(directory, step);
    return directory;
  }

  #add(parent: StoredDirectory, step: string): StoredDirectory {
    const columns = placement(parent, nameOfStep(step) + SUFFIX, 1);
    return this.#enter(parent, this.entries.add({ ...DIRECTORY, ...columns }));
  }

  remove(place: Place): void {
    const { entry, path } = this.get(place);
    const name = formatTarget(place);
    if (!entry || path.length === 0) throw vmsError('RMS$_MKD', name, 'a top directory cannot be removed');
    if (this.entries.hasChildren(entry.id)) {
      const cause = 'the directory is not empty; unlink every version of its files first';
      throw vmsError('RMS$_MKD', name, cause, { secondary: 'SS$_DIRNOTEMPTY' });
    }
    this.entries.delete(entry.id);
  }

  /** The entries in `directory`, by name and then from the highest version down. A top lists itself. */
  contents({ entry }: Directory): VmsEntry[] {
    if (!entry) return [];
    const children = this.entries.children(entry.id);
    if (entry.parent !== null) return children;
    const after = children.findIndex(({ stem }) => (stem ?? '') > TOP_FILE);
    return children.toSpliced(after < 0 ? children.length : after, 0, entry);
  }

  devices(): string[] {
    return this.entries.roots().map(({ volser }) => volser);
  }

  /** The directories whose paths match `pattern`, each with its contents and before those below it. */
  search({ device, path: pattern }: Place): [Directory, VmsEntry[]][] {
    const firstWild = pattern.findIndex((step) => step === ELLIPSIS || hasWildcard(step));
    const start = this.find({ device, path: firstWild < 0 ? pattern : pattern.slice(0, firstWild) });
    const depth = pattern.includes(ELLIPSIS) ? Number.POSITIVE_INFINITY : pattern.length;
    const found: [Directory, VmsEntry[]][] = [];
    const visit = (directory: Directory): void => {
      const contents = this.contents(directory);
      if (matchesSequence(pattern, directory.path, (step) => step === ELLIPSIS, matchesField)) {
        found.push([directory, contents]);
      }
      if (directory.path.length >= depth) return;
      for (const entry of contents) {
        if (entry.org === 'DIR' && entry.parent !== null) visit(this.#enter(directory, entry));
      }
    };
    if (start) visit(start);
    return found;
  }
}
