import { constants, openSync } from 'node:fs';
import { onHost } from '../../../base/errors.js';
import { DerivedFile } from '../../../stream/files/derived-file.js';
import { HostFile, PIECE_BYTES } from '../../../stream/files/host-file.js';
import {
  PATH_OAPPEND,
  PATH_ORDONLY,
  PATH_ORDWR,
  PATH_OTRUNC,
  PATH_OWRONLY,
} from '../../allocation/constants.js';
import { shownName } from '../../allocation/target.js';
import type { Dataset } from '../../catalog/dataset.js';
import type { Dcb } from '../../catalog/dcb.js';
import { mvsError, notCataloged } from '../../errors.js';
import { writes } from '../mode.js';
import type { OpenRequest } from './request.js';
import { newDcb, type OpenedRecords, openSequential } from './sequential.js';

// Files that are not data sets: DUMMY, UNIX files and memory files.

const PIECES: Dcb = { recfm: 'U', lrecl: 0, blksize: PIECE_BYTES };

function standIn({ target }: OpenRequest, dcb: Dcb, codepage: string): Dataset {
  const nothing = {
    content: null,
    parent: null,
    stem: null,
    version: null,
    volser: '',
    created: '',
    modified: '',
  };
  return {
    ...nothing,
    id: 0,
    name: target.dsname,
    system: 'MVS',
    org: 'PS',
    ...dcb,
    codepage,
    attributes: {},
  };
}

export function openDummy(request: OpenRequest): OpenedRecords {
  const dcb = newDcb(request);
  const file = new DerivedFile(
    () => [],
    () => request.resources.release(),
  );
  return { dataset: standIn(request, dcb, request.target.catalog.store.settings.codepage), dcb, file };
}

/** A DD's `pathname` is a file of the host, whose text is UTF-8. */
export function openUnixFile(request: OpenRequest): OpenedRecords {
  const { target, mode, resources } = request;
  const { dsname: path, dd: { pathopts = 0 } = {} } = target;
  const allowed = pathopts & PATH_ORDWR || PATH_ORDWR;
  const wanted = mode.update ? PATH_ORDWR : writes(mode) ? PATH_OWRONLY : PATH_ORDONLY;
  if ((allowed & wanted) !== wanted)
    throw mvsError('EACCES', 'EACCES', `${path}: the DD's pathopts forbid this mode`);
  const truncates =
    mode.access === 'w' || (writes(mode) && pathopts & PATH_OTRUNC && !(pathopts & PATH_OAPPEND));
  const flags = writes(mode) ? constants.O_RDWR | (truncates ? constants.O_TRUNC : 0) : constants.O_RDONLY;
  const file = new HostFile(
    path,
    onHost(path, () => openSync(path, flags)),
    () => resources.release(),
  );
  return { dataset: standIn(request, PIECES, 'UTF-8'), dcb: PIECES, file };
}

/** A memory file is a run of bytes in text and binary mode alike, whatever DCB is stated. */
export function openMemoryFile(request: OpenRequest): OpenedRecords {
  const {
    target,
    mode: { access, update, binary },
  } = request;
  const existing = target.catalog.find(target.dsname);
  if (!existing && access === 'r') throw notCataloged(shownName(target));
  return openSequential({ ...request, mode: { access, update, binary, dcb: PIECES } }, existing);
}
