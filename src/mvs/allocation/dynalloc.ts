import { closeSync, constants, openSync, statSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { onHost } from '../../base/errors.js';
import { Resources } from '../../base/resources.js';
import { allocationError, notCataloged } from '../errors.js';
import type { JobContext } from '../job-context.js';
import { isTemporary, qualifiedName, shortName, upper, volumeSerial, withMember } from '../names/names.js';
import { enqueue, generationNames } from './by-name.js';
import { MISC_CLOSE, MISC_DUMMY_DSN, MISC_TERM, PATH_OCREAT, PATH_OEXCL } from './constants.js';
import type { Allocation } from './dd-table.js';
import { badParameter, checkSupported, createRequested, requestedDcb } from './new-dataset.js';
import type { Request } from './request.js';

type Particulars = Pick<Allocation, 'device' | 'catalog' | 'dsname'> & Partial<Allocation>;

function allocatePath(job: JobContext, request: Request, path: string): Particulars {
  const { pathopts = 0, pathmode = 0o666, pathndisp = 'KEEP', pathcdisp = pathndisp } = request;
  if (!isAbsolute(path)) throw badParameter('pathname must be an absolute host path');
  onHost(path, () => {
    if (!(pathopts & PATH_OCREAT)) return statSync(path);
    closeSync(openSync(path, constants.O_CREAT | (pathopts & PATH_OEXCL ? constants.O_EXCL : 0), pathmode));
  });
  return {
    device: 'HFS',
    catalog: job.catalog,
    dsname: path,
    pathopts,
    normdisp: pathndisp,
    conddisp: pathcdisp,
  };
}

function allocateSysout(job: JobContext, request: Request, ddname: string): Particulars {
  const catalog = job.scratch();
  const dsname = job.temporaryName(`&&${ddname}`);
  const { recfm, lrecl, blksize, dcbrefds, dcbrefdd, codepage } = request;
  const given = { recfm, lrecl, blksize, dcbrefds, dcbrefdd, codepage };
  const { dcb } = catalog.store.transaction(() => createRequested(job, catalog, dsname, undefined, given));
  job.spool(ddname, dsname);
  return { device: 'PRINTER', catalog, dsname, status: 'MOD', dcb };
}

function allocateDisk(job: JobContext, request: Request, ddname: string, resources: Resources): Particulars {
  const { status = 'NEW' } = request;
  const given = request.dsname ? qualifiedName(request.dsname) : { dsname: `&&${ddname}` };
  if (request.member && (given.member !== undefined || given.generation !== undefined)) {
    throw badParameter('give the member in dsname or in member, not in both');
  }
  const name = request.member ? qualifiedName(withMember(given.dsname, request.member)) : given;
  const mayCreate = status === 'NEW' || status === 'MOD';
  const temporary = isTemporary(name.dsname);
  if (temporary && mayCreate) job.nameTemporary(name.dsname, !request.dsname);
  const { catalog, dsname } = enqueue(
    job,
    name,
    { creating: mayCreate, exclusive: () => status !== 'SHR' },
    resources,
  );
  const common = { device: 'DISK', catalog, dsname, member: name.member, status, temporary } as const;
  const existing = catalog.find(dsname);
  if (existing && status !== 'NEW') {
    if (request.volser && volumeSerial(request.volser) !== existing.volser) {
      const cause = `it is on volume ${existing.volser}, not ${upper(request.volser)}`;
      throw allocationError('ENOENT', 'notMounted', `${dsname}: ${cause}`);
    }
    const generations = existing.org === 'GDG' ? generationNames(job, existing, resources) : undefined;
    return { ...common, generations };
  }
  if (!mayCreate) throw notCataloged(name.dsname);
  const { normdisp = 'DELETE', conddisp = normdisp } = request;
  return catalog.store.transaction(() => {
    const { dataset, dcb } = createRequested(job, catalog, dsname, name.member, request);
    // If the process dies, the next to open the volume carries out the conditional disposition.
    if (conddisp === 'DELETE' && !temporary) catalog.makeTransient(dataset);
    return { ...common, created: true, dcb, normdisp, conddisp };
  });
}

/** Adds an allocation to the job, as SVC 99's first verb does. */
export function allocate(job: JobContext, request: Request): Allocation {
  const { sysout, pathname, misc_flags = 0, normdisp = 'KEEP', conddisp = normdisp, password } = request;
  checkSupported(request);
  if (misc_flags & MISC_TERM) throw badParameter('TERM is refused: a job here has no terminal');
  if ([request.dsname, sysout, pathname].filter(Boolean).length > 1) {
    throw badParameter('give only one of dsname, sysout and pathname');
  }
  const ddname = job.allocations.freeName(request.ddname ? shortName(request.ddname, 'ddname') : undefined);
  const dcb = requestedDcb(job, request);
  return Resources.opening((resources) => {
    let particulars: Particulars;
    if (misc_flags & MISC_DUMMY_DSN || upper(request.dsname ?? '') === 'NULLFILE') {
      particulars = { device: 'DUMMY', catalog: job.catalog, dsname: 'NULLFILE' };
    } else if (pathname) particulars = allocatePath(job, request, pathname);
    else if (sysout) particulars = allocateSysout(job, request, ddname);
    else particulars = allocateDisk(job, request, ddname, resources);
    const allocation: Allocation = {
      ...{ ddname, status: 'OLD', normdisp, conddisp, dcb, password: password && upper(password) },
      ...{ created: false, temporary: false, freeAtClose: Boolean(misc_flags & MISC_CLOSE), users: 0 },
      ...particulars,
      resources,
    };
    job.allocations.add(allocation);
    return allocation;
  });
}
