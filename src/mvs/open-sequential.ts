import { WRITES } from '../store/locks.js';
import { runAll } from '../stream/access.js';
import { DerivedFile } from '../stream/derived-file.js';
import type { Holdings } from '../stream/holdings.js';
import type { RecordFile } from '../stream/record-file.js';
import { StoredFile } from '../stream/stored-file.js';
import type { Holder } from './catalog.js';
import { type Dataset, dcbOf, isLibrary } from './dataset.js';
import { checkAgainst, completeDcb, type Dcb } from './dcb.js';
import { DIRECTORY_BLOCK_BYTES, inventedDirectory } from './directory-blocks.js';
import type { Library } from './library.js';
import { defaultRecfm, type Mode, writes } from './mode.js';
import { withMember } from './names.js';
import { mvsError, needsMember, notCataloged } from './natives.js';
import { asBlocks } from './sequential-access.js';
import type { Target } from './target.js';

/** Sequential records, open. Closing `file` releases the holdings it was opened with. */
export interface OpenedRecords {
  readonly dataset: Dataset;
  readonly dcb: Dcb;
  readonly file: RecordFile;
}

interface Request {
  readonly target: Target;
  readonly mode: Mode;
  readonly holder: Holder;
  readonly holdings: Holdings;
}

function newDcb({ target, mode }: Request, existing?: Dataset): Dcb {
  const stated = { ...mode.dcb, recfm: mode.dcb.recfm ?? defaultRecfm(mode) };
  if (!existing || !mode.keep) return completeDcb(target.dsname, stated);
  return dcbOf(existing);
}

function checkStated(name: string, { dcb, asa }: Mode, actual: Dcb): void {
  checkAgainst(name, asa ? { ...dcb, recfm: actual.recfm.replace(/[AM]?$/, 'A') } : dcb, actual);
}

function create(request: Request): Dataset {
  const { target, mode } = request;
  const { catalog, dsname, member } = target;
  if (mode.access === 'r' && !target.temporary) throw notCataloged(dsname);
  const dcb = newDcb(request);
  const partitioned = member !== undefined;
  if (!partitioned && mode.space?.directory) throw needsMember(dsname);
  return catalog.store.transaction(() => {
    const content = partitioned ? null : catalog.store.contents.create();
    return catalog.add({
      name: dsname,
      org: partitioned ? 'PO' : 'PS',
      ...dcb,
      content,
      attributes: { space: mode.space },
    });
  });
}

/** Opens stored records under the DCB that the caller states, which must suit them. */
function openStored(request: Request, dataset: Dataset, content: number): OpenedRecords {
  const { target, mode, holdings } = request;
  const dcb = dcbOf(dataset);
  const undefinedRead = !writes(mode) && mode.dcb.recfm === 'U' && !dcb.recfm.startsWith('U');
  if (!undefinedRead) checkStated(dataset.name, mode, dcb);
  const file = new StoredFile(target.catalog.store, content, {
    changed: () => target.catalog.entries.touch(dataset.id),
    closed: () => holdings.release(),
  });
  if (!undefinedRead) return { dataset, dcb, file };
  return { dataset, dcb: { recfm: 'U', lrecl: 0, blksize: dcb.blksize }, file: asBlocks(file, dcb) };
}

function openDirectory({ mode, holdings }: Request, library: Library): OpenedRecords {
  if (writes(mode)) throw needsMember(library.dataset.name);
  const blocks = inventedDirectory(library.list());
  const dcb = { recfm: 'F', lrecl: DIRECTORY_BLOCK_BYTES, blksize: DIRECTORY_BLOCK_BYTES };
  return {
    dataset: library.dataset,
    dcb,
    file: new DerivedFile(
      () => blocks,
      () => holdings.release(),
    ),
  };
}

/** A member is written aside, and enters the directory when it is closed. */
function openNewMember({ target, mode, holdings }: Request, library: Library, member: string): OpenedRecords {
  const { store } = target.catalog;
  const { dataset } = library;
  checkStated(dataset.name, mode, dcbOf(dataset));
  holdings.defer(() => store.sweep());
  const content = store.transaction(() => {
    const id = store.contents.create();
    store.contents.setLoose(id, true);
    holdings.add(store.contents.pin(id));
    return id;
  });
  const stow = () => {
    target.catalog.library(target.catalog.require(dataset.name)).stow(member, content);
    store.contents.setLoose(content, false);
  };
  const closed = (whole: boolean) =>
    runAll([() => whole && store.transaction(stow), () => holdings.release()]);
  return { dataset, dcb: dcbOf(dataset), file: new StoredFile(store, content, { closed }) };
}

function openMember(request: Request, library: Library, member: string): OpenedRecords {
  const { mode, holder, holdings } = request;
  if (writes(mode)) holdings.add(library.claimWriter(member, holder));
  if (mode.access === 'w') return openNewMember(request, library, member);
  return openStored(request, library.dataset, holdings.add(library.hold(member)).content);
}

function openWhole(request: Request, found: Dataset, isNew: boolean): OpenedRecords {
  const { target, mode, holder, holdings } = request;
  const { catalog } = target;
  const { store } = catalog;
  const emptying = mode.access === 'w';
  if (writes(mode)) {
    // Emptying a data set under another writer would lose that writer's records.
    const claim = {
      resource: `writer:${found.id}`,
      uses: WRITES,
      denies: emptying ? WRITES : 0,
      holder: holder.title,
    };
    const refuse = (rival: string) =>
      mvsError('EBUSY', 'stillOpen', `${found.name}: ${rival} has it open for writing`);
    holdings.add(store.locks.acquire(claim, undefined, refuse));
  }
  if (!emptying || isNew) return openStored(request, found, found.content as number);
  const dcb = newDcb(request, found);
  if (mode.keep) checkAgainst(found.name, mode.dcb, dcb);
  const dataset = store.transaction(() => catalog.replaceContent(found, store.contents.create(), dcb));
  return openStored(request, dataset, dataset.content as number);
}

/** Opens a sequential data set, a member or a directory, creating or emptying it as the mode says. */
export function openSequential(request: Request, existing: Dataset | undefined): OpenedRecords {
  const { target, mode } = request;
  const { catalog, dsname, member } = target;
  if (member !== undefined && (mode.access === 'a' || (mode.access === 'w' && mode.update))) {
    const cause = 'a member cannot be opened with a, a+ or w+; read it and write it again';
    throw mvsError('EINVAL', 'badMode', `${withMember(dsname, member)}: ${cause}`);
  }
  const dataset = existing ?? create(request);
  if (member !== undefined) return openMember(request, catalog.library(dataset), member);
  if (isLibrary(dataset)) return openDirectory(request, catalog.library(dataset));
  return openWhole(request, dataset, !existing);
}
