// From what a user wrote to a place on a device: defaults are filled in, but nothing is looked up.
import { vmsError } from './conditions.js';
import {
  type DirectorySpec,
  ELLIPSIS,
  type FileSpec,
  formatFileSpec,
  parseFileSpec,
  shown,
  stepFor,
  TOP,
  UP,
} from './file-spec.js';
import { foldCase, hasWildcard } from './names.js';

const MAX_DEPTH = 255;

/** A directory, by the steps down from the top of its device. */
export interface Place {
  readonly device: string;
  readonly path: readonly string[];
}

/** A file, or a pattern of files, in a place. */
export interface Target extends Place, Pick<FileSpec, 'name' | 'type' | 'version'> {}

export const DEFAULT_PLACE: Place = { device: 'DKA0', path: [] };

export function formatTarget({ device, path, name, type, version }: Target): string {
  return formatFileSpec({ device, directory: { relative: false, steps: path }, name, type, version });
}

function follow({ root, relative, steps }: DirectorySpec, base: Place, text: string): string[] {
  const path = relative && !root ? [...base.path] : [];
  for (const part of [root ?? [], steps]) {
    const floor = root ? path.length : 0;
    for (const step of part) {
      if (step !== UP) {
        if (step !== TOP || path.length > floor) path.push(step);
      } else if (path.length === floor || path.pop() === ELLIPSIS) {
        throw vmsError('RMS$_DIR', shown(text), 'there is no directory above this one');
      }
    }
  }
  if (path.length > MAX_DEPTH) {
    throw vmsError('RMS$_DIR', shown(text), `directories nest at most ${MAX_DEPTH} deep`);
  }
  return path;
}

/** What `text` means in the default directory `base`. Wildcards stay as they are. */
export function resolvePattern(text: string, base: Place): Target {
  const { node, device, directory, ...file } = parseFileSpec(text);
  if (text.trim() === '') throw vmsError('SS$_BADPARAM', shown(text), 'the file spec is empty');
  if (node !== undefined) {
    throw vmsError('RMS$_IOP', shown(text), 'files on another node cannot be reached; leave the node out');
  }
  return {
    // A leading underscore only marks the name as a physical device's.
    device: device?.replace(/^_(?=.)/, '').toUpperCase() ?? base.device,
    path: directory ? follow(directory, base, text) : base.path,
    ...file,
  };
}

/** As `resolvePattern`, for a call that takes one file. */
export function resolveFile(text: string, base: Place): Target {
  const target = resolvePattern(text, base);
  const { path, name = '', type = '', version = '' } = target;
  if (path.includes(ELLIPSIS) || [...path, name, type, version].some(hasWildcard)) {
    throw vmsError('RMS$_WLD', shown(text), 'wildcards are not allowed here; name one file');
  }
  return target;
}

export function namesNoFile({ name, type, version }: Target): boolean {
  return name === undefined && type === undefined && version === undefined;
}

/** The directory that `text` names, as `[A.B]`, `[A]B.DIR;1` or `[A]B`. */
export function resolveDirectory(text: string, base: Place): Place {
  const target = resolveFile(text, base);
  const { device, path, name, type = 'DIR', version } = target;
  if (namesNoFile(target)) return { device, path };
  if (name === undefined || foldCase(type) !== 'DIR' || Number(version || 1) !== 1) {
    throw vmsError('RMS$_DIR', shown(text), 'this names a file; write a directory as [A.B] or [A]B.DIR');
  }
  return { device, path: follow({ relative: true, steps: [stepFor(name)] }, target, text) };
}
