import { z } from 'zod';
import { quote, RecfsError } from './errors.js';
import { word } from './fields.js';
import { withMember } from './mvs/names.js';
import { mvsError } from './mvs/natives.js';
import { spaceAbend } from './mvs/space.js';
import { type Fault, OPERATIONS, type Operation } from './store/faults.js';
import { isVmsName, type Systems } from './systems.js';
import { validate } from './validate.js';
import { type Condition, conditionNamed, vmsError } from './vms/conditions.js';
import { foldCase } from './vms/names.js';
import { formatTarget } from './vms/resolve.js';

/** A failure to stage. It lasts until it is removed. */
export interface FaultSpec {
  /** A data set with all its members, one member, or a VMS file: every version unless it names one. */
  readonly name: string;
  readonly on: Operation;
  /** How many records (or opens, or closes) succeed first. Default 0. */
  readonly after?: number;
  /** `B37`, `D37`, `E37`, `913`, `EBUSY`, `EIO`, or a VMS condition such as `RMS$_FUL`. */
  readonly error: string | 913;
}

const faultSchema = z.lazy(() =>
  z.strictObject({
    name: z.string(),
    on: word(OPERATIONS),
    after: z.int().min(0).default(0),
    error: z.union([z.string().toUpperCase(), z.literal(913).transform(String)]),
  }),
);

const STAGED = 'staged by inject';

function mvsFailure(error: string, on: Operation): Fault['error'] | undefined {
  const code = error.replace(/^S(?=...$)/, '');
  if (code === 'B37' || code === 'D37' || code === 'E37') return (name) => spaceAbend(name, code, STAGED);
  if (code === '913')
    return (name) =>
      mvsError('EACCES', 'abend', `${name}: abend 913: not authorized; ${STAGED}`, {
        abend: code,
        reason: 0x38,
      });
  if (code === 'EBUSY')
    return (name) =>
      mvsError(code, 'allocationFailed', `${name}: in use by another job; ${STAGED}`, {
        rc: 4,
        errcode: 0x210,
      });
  const errno = (
    { open: 'openFailed', read: 'readFailed', write: 'writeFailed', close: 'writeFailed' } as const
  )[on];
  return code === 'EIO' ? (name) => mvsError(code, errno, `${name}: I/O error; ${STAGED}`) : undefined;
}

function vmsFailure(error: string, on: Operation): Fault['error'] | undefined {
  const usual: Record<string, Condition> = {
    EBUSY: 'RMS$_FLK',
    EIO: on === 'open' || on === 'read' ? 'RMS$_RER' : 'RMS$_WER',
  };
  const condition = usual[error] ?? conditionNamed(error);
  return condition && ((name) => vmsError(condition, name, `${condition}; ${STAGED}`));
}

function matcher({ mvs, vms }: Systems, name: string): Fault['matches'] {
  if (isVmsName(name)) {
    const specs = [...vms.lookup.naming.targets(name)].map((target) => ({
      file: foldCase(formatTarget({ ...target, type: target.type ?? '', version: undefined })),
      version: Number(target.version ?? 0),
    }));
    return (opened) => {
      const [, file = opened, version] = /^(.*);(\d*)$/s.exec(opened) ?? [];
      return specs.some(
        (spec) => spec.file === foldCase(file) && (spec.version <= 0 || spec.version === Number(version)),
      );
    };
  }
  const { dsname, member } = mvs.resolve(name, true);
  const isGeneration = (opened: string) =>
    opened.startsWith(`${dsname}.`) && /^G\d{4}V\d\d(\(|$)/.test(opened.slice(dsname.length + 1));
  return (opened) =>
    opened === withMember(dsname, member) ||
    (member === undefined && (opened.startsWith(`${dsname}(`) || isGeneration(opened)));
}

/** Stages a failure, and returns a function that removes it. */
export function inject(systems: Systems, spec: FaultSpec): () => void {
  const { name, on, after, error: wanted } = validate(faultSchema, spec, 'inject');
  const vms = isVmsName(name);
  const error = (vms ? vmsFailure : mvsFailure)(wanted, on);
  if (error)
    return systems.store.faults.add({ matches: matcher(systems, name), on, remaining: after, error });
  const known = vms ? 'a VMS condition such as RMS$_FUL' : 'B37, D37, E37, 913';
  throw new RecfsError(
    'EINVAL',
    `inject: ${quote(wanted)} is no error of ${name}; use ${known}, EBUSY or EIO`,
  );
}
