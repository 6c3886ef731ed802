import { Resources } from '../../../base/resources.js';
import { ConcatenatedFile } from '../../../stream/files/concatenated-file.js';
import type { Target } from '../../allocation/target.js';
import { isLibrary, isVsam } from '../../catalog/dataset.js';
import { describeDcb, maxRecordLength } from '../../catalog/dcb.js';
import { mvsError, noSuchMember } from '../../errors.js';
import { checkPassword } from './password.js';
import type { OpenRequest } from './request.js';
import { type OpenedRecords, openSequential } from './sequential.js';

/** The parts of a concatenation. A DUMMY ends it. */
export function partsOf(target: Target): Target[] {
  const parts = [{ ...target, following: undefined }, ...(target.following ?? [])];
  const dummy = parts.findIndex(({ device }) => device === 'DUMMY');
  return dummy < 0 ? parts : parts.slice(0, dummy);
}

/** Of concatenated libraries, the first that has the member asked for. */
export function libraryWithMember(target: Target): Target {
  const { following, member, dd } = target;
  if (!following || member === undefined || dd?.member !== undefined) return target;
  const found = partsOf(target).find(({ catalog, dsname }) =>
    catalog.library(catalog.require(dsname)).find(member),
  );
  if (!found) throw noSuchMember(dd ? `dd:${dd.ddname}` : target.dsname, member);
  return found;
}

function unlike(first: OpenedRecords, { dcb, dataset }: OpenedRecords): string | undefined {
  const [format, firstFormat] = [dcb, first.dcb].map(({ recfm }) => recfm.replace(/[BS]/g, ''));
  const [max, firstMax] = [dcb, first.dcb].map(maxRecordLength) as [number, number];
  if (format !== firstFormat || max > firstMax || (format?.startsWith('F') && max !== firstMax)) {
    return `${describeDcb(dcb)} cannot follow ${describeDcb(first.dcb)}`;
  }
  if (dataset.codepage !== first.dataset.codepage)
    return `${dataset.codepage} cannot follow ${first.dataset.codepage}`;
  return undefined;
}

/** Opens sequential data sets and members, or the directories of libraries, as one file. */
export function openConcatenation(request: OpenRequest): OpenedRecords {
  const { target, mode, resources } = request;
  const refuse = (cause: string) =>
    mvsError('EINVAL', 'openFailed', `${target.filename}: ${cause}`, { abend: '013' });
  const opened: OpenedRecords[] = [];
  return Resources.opening((onFailure) => {
    for (const part of partsOf(target)) {
      const dataset = part.device === 'DISK' ? part.catalog.require(part.dsname) : undefined;
      if (!dataset || isVsam(dataset)) throw refuse(`${part.dsname} cannot be part of a concatenation`);
      checkPassword(dataset, part, mode);
      // One that was never given a DCB has no records to read.
      if (!dataset.recfm && opened.length > 0) continue;
      const next = Resources.opening((own) =>
        openSequential({ ...request, target: part, resources: own }, dataset),
      );
      onFailure.defer(() => next.file.close(true));
      const isDirectory = isLibrary(dataset) && part.member === undefined;
      const fault =
        opened[0] && !(isDirectory && isLibrary(opened[0].dataset)) ? unlike(opened[0], next) : undefined;
      if (fault) throw refuse(`${part.dsname}: ${fault}`);
      opened.push(next);
    }
    const file = new ConcatenatedFile(
      opened.map((part) => part.file),
      () => resources.release(),
    );
    return { ...(opened[0] as OpenedRecords), file };
  });
}
