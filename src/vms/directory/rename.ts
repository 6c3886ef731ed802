import { vmsError } from '../conditions.js';
import { nameOfStep } from '../names/file-spec.js';
import { asPlace, formatTarget, MAX_DEPTH, type Target } from '../names/resolve.js';
import { foldCase } from '../names/spelling.js';
import { checkAccess, READ, WRITE } from '../protection.js';
import { applyVersionLimit, destination, nextVersion, storedSpelling } from './creation.js';
import { allVersions, checkDeletable, destroy } from './deletion.js';
import { DIRECTORY_TYPE, type Directory, placement, spellingOf } from './directories.js';
import { type Found, type Lookup, spelling, targetOf } from './lookup.js';

function checkDestination(lookup: Lookup, { entry, directory: from }: Found, directory: Directory): void {
  if (directory.device !== from.device) {
    throw vmsError(
      'RMS$_DEV',
      entry.name,
      `a rename cannot move it to the device ${directory.device}; copy it`,
      { code: 'EINVAL' },
    );
  }
  checkAccess(lookup.identity, directory.entry, READ | WRITE);
}

/** The catalog holds full specs, so those below a directory change with it. */
function renameContents(lookup: Lookup, from: Directory, to: Directory): void {
  const { entries, directories } = lookup;
  if (to.path.length > MAX_DEPTH)
    throw vmsError('RMS$_DIR', to.entry.name, `directories nest at most ${MAX_DEPTH} deep`);
  for (const entry of entries.children(from.entry.id)) {
    const moved = entries.update(entry, placement(to, spellingOf(entry, from), entry.version as number));
    if (entry.org === 'DIR')
      renameContents(lookup, directories.enter(from, entry), directories.enter(to, moved));
  }
}

function renameDirectory(lookup: Lookup, source: Found, text: string): void {
  const { entry } = source;
  const place = lookup.place(text);
  const step = place.path.at(-1);
  const above = lookup.directory({ ...place, path: place.path.slice(0, -1) });
  if (!above) throw lookup.missing(text, undefined, true);
  const parent = lookup.directories.stored(above);
  const spelt = step === undefined ? undefined : storedSpelling(lookup, nameOfStep(step)) + DIRECTORY_TYPE;
  const taken = spelt && lookup.version(parent, spelt);
  if (!spelt || (taken && taken.id !== entry.id))
    throw vmsError('RMS$_FEX', formatTarget(place), 'this name is taken');
  const old = lookup.directories.enter(source.directory, entry);
  if (entry.parent === null || old.path.every((each, index) => each === parent.path[index])) {
    throw vmsError('RMS$_ENT', entry.name, 'a directory cannot be moved into itself');
  }
  checkDestination(lookup, source, parent);
  const moved = lookup.entries.update(entry, placement(parent, spelt, 1));
  renameContents(lookup, old, lookup.directories.enter(parent, moved));
}

/** Where a file goes. Renamed to a directory, it keeps its name and moves in. */
function newHome(lookup: Lookup, source: Found, text: string): [Directory, Target] {
  const [directory, target] = destination(lookup, text, {});
  const place = lookup.at(target)?.entry.org === 'DIR' ? asPlace(target) : undefined;
  const inside = place && lookup.directory(place);
  if (!inside) return [directory, target];
  const { name, type } = targetOf(source);
  return [lookup.directories.stored(inside), { device: inside.device, path: inside.path, name, type }];
}

/** As Perl's `rename`: one version moves. With `all`, the other versions at both ends are deleted. Needs a transaction. */
export function rename(lookup: Lookup, from: string, to: string, all: boolean): void {
  const source = lookup.require(from, { keepLink: true });
  const { entry } = source;
  checkDeletable(lookup, source, true);
  if (entry.org === 'DIR') return renameDirectory(lookup, source, to);
  const [directory, target] = newHome(lookup, source, to);
  checkDestination(lookup, source, directory);
  const versionsThere = () =>
    lookup.entries.versions(directory.entry.id, foldCase(spelling(target)), 'highest', 0, all ? -1 : 2);
  const others = () => versionsThere().filter(({ id }) => id !== entry.id);
  // A link shares its name with no other version.
  const displaced = others()
    .filter((other) => (all && !target.version) || other.org === 'LINK')
    .map((other) => ({ entry: other, directory }));
  const left =
    all && !lookup.naming.parse(from).version
      ? allVersions(lookup, source).filter((each) => each.entry.id !== entry.id)
      : [];
  for (const found of new Map([...displaced, ...left].map((each) => [each.entry.id, each])).values()) {
    checkDeletable(lookup, found, true);
    destroy(lookup, found.entry);
  }
  const [highest] = others();
  if (highest && entry.org === 'LINK')
    throw vmsError('RMS$_FEX', highest.name, 'a link cannot be a version of a file');
  const stays =
    entry.parent === directory.entry.id &&
    entry.stem === foldCase(spelling(target)) &&
    Number(target.version || entry.version) === entry.version;
  if (highest && !stays) checkAccess(lookup.identity, highest, WRITE);
  const version =
    stays && (target.version || (highest?.version ?? 0) < (entry.version as number))
      ? (entry.version as number)
      : nextVersion(lookup, directory, target, highest);
  const spelt = highest ? spellingOf(highest, directory) : storedSpelling(lookup, spelling(target));
  const { versionLimit } = (highest ?? (stays ? entry : directory.entry)).attributes;
  const moved = lookup.entries.update(entry, {
    ...placement(directory, spelt, version),
    attributes: { ...entry.attributes, versionLimit },
  });
  if (!stays) applyVersionLimit(lookup, moved);
}
