// File::Spec for VMS: either syntax in, VMS syntax out. A file's name is kept as it was written.
import { Converter, folded, isVmsSyntax, keepingMacros, type Surroundings } from '../../vms/names/convert.js';
import {
  type DirectorySpec,
  formatDirectory,
  formatFileSpec,
  parseFileSpec,
  splitFileSpec,
  stepsOf,
  TOP,
  UP,
} from '../../vms/names/file-spec.js';
import { foldCase } from '../../vms/names/spelling.js';
import { type Syntax, sharedLength } from './syntax.js';
import { unix } from './unix.js';

export interface VmsSurroundings extends Surroundings {
  isWritable(directory: string): boolean;
}

const HERE: DirectorySpec = { relative: true, steps: [] };

/** One directory from any number of bracket pairs, each but the last a root. */
function directoryOf(brackets: string): DirectorySpec {
  const merged = brackets
    .replace(/(?<!\^)[<>]/g, (angle) => (angle === '<' ? '[' : ']'))
    .replace(/(?<=\.)\]\[000000\.(?!\.)/g, '')
    .replace(/\.\]\[(?:000000)?\]$/, ']')
    .replace(/\.\]\[(?:\.(?!\.))?/g, '.')
    .replace('....', '...');
  return parseFileSpec(merged).directory ?? HERE;
}

function tidy(directory: DirectorySpec): string {
  const steps = folded(stepsOf(directory));
  if (directory.root)
    return formatDirectory({ root: steps.length > 0 ? steps : [TOP], relative: false, steps: [] });
  return formatDirectory({ relative: directory.relative, steps });
}

/** Runs `action` on several texts at once, leaving their make macros alone. */
function withMacros(texts: readonly string[], action: (texts: string[]) => string): string {
  // No spec in VMS syntax holds a slash.
  return keepingMacros(texts.join('/'), (plain) => action(plain.split('/')));
}

function nativeSyntax(surroundings: VmsSurroundings, convert: Converter): Syntax {
  const split = (path: string) => splitFileSpec(convert.vmsify(path));

  function canonpath(path: string): string {
    const [volume, directory, file] = split(path);
    return volume + (directory && keepingMacros(directory, (plain) => tidy(directoryOf(plain)))) + file;
  }

  /** `directories`, in VMS syntax, each below the one before. */
  function nested(directories: readonly string[]): string {
    return withMacros(directories, ([first = '', ...rest]) => {
      const [volume, brackets] = splitFileSpec(first);
      const below = rest.flatMap((part) => stepsOf(directoryOf(splitFileSpec(part)[1])));
      if (below.length === 0) return canonpath(first);
      const start = brackets ? directoryOf(brackets) : { relative: volume === '', steps: [] };
      const directory = { relative: start.relative, steps: [...stepsOf(start), ...below] };
      if (brackets) return volume + tidy(directory);
      return canonpath(formatFileSpec(convert.anchored({ ...parseFileSpec(volume), directory })));
    });
  }

  function catdir(...directories: string[]): string {
    const named = directories.filter((part) => part !== '');
    return nested(
      named.map((part, index) => {
        if (/^-+$/.test(part)) return `[${part}]`;
        // Only the first part can be a logical name or start at a device.
        return convert.vmspath(index === 0 || isVmsSyntax(part) ? part : `./${part}`);
      }),
    );
  }

  function isAbsolute(given: string): boolean {
    const path = (/^[\w$-]+$/.test(given) ? surroundings.values(given)[0] : undefined) ?? given;
    if (!isVmsSyntax(path)) return path.startsWith('/');
    const [volume, directory] = splitFileSpec(path);
    return volume !== '' || /^.[^.\]>-]/.test(directory);
  }

  /** The directory of a base. In Unix syntax the whole of it is one. */
  function baseOf(base: string): string {
    if (base === '') return surroundings.cwd();
    const [volume, directory] = splitFileSpec(rel2abs(isVmsSyntax(base) ? base : convert.vmspath(base)));
    return volume + directory;
  }

  function rel2abs(path: string, base = ''): string {
    if (isAbsolute(path)) return canonpath(path);
    const [, directory, file] = split(path);
    return nested([baseOf(base), directory]) + file;
  }

  function abs2rel(given: string, base = ''): string {
    const path = rel2abs(given);
    const [volume, directory, file] = splitFileSpec(path);
    const [baseVolume, baseDirectory] = splitFileSpec(baseOf(base));
    if (foldCase(volume) !== foldCase(baseVolume)) return path;
    const way = withMacros([directory, baseDirectory], (both) => {
      const [to = [], from = []] = both.map((brackets) => stepsOf(directoryOf(brackets)));
      const shared = sharedLength(to, from, foldCase);
      return formatDirectory({
        relative: true,
        steps: [...from.slice(shared).fill(UP), ...to.slice(shared)],
      });
    });
    return way === '[]' && file !== '' ? file : way + file;
  }

  return {
    canonpath,
    catdir,
    catfile(...parts) {
      const [volume, directory, file] = splitFileSpec(canonpath(parts.at(-1) ?? ''));
      return catdir(...parts.slice(0, -1), directory === '[]' ? volume : volume + directory) + file;
    },
    curdir: () => '[]',
    updir: () => '[-]',
    rootdir: () => 'SYS$DISK:[000000]',
    devnull: () => '_NLA0:',
    tmpdir: () => ['sys$scratch:', ...surroundings.values('TMPDIR')].find(surroundings.isWritable) ?? '[]',
    path: () => [...surroundings.values('DCL$PATH')],
    case_tolerant: () => true,
    file_name_is_absolute: isAbsolute,
    splitpath(path, noFile) {
      const [volume, directory, file] = split(path);
      if (!noFile) return [volume, directory, file];
      return [volume, directory === '' ? file : convert.vmspath(directory + file), ''];
    },
    splitdir(directories) {
      const [, brackets, bare] = splitFileSpec(
        directories.includes('/') ? convert.vmspath(directories) : directories,
      );
      const names = keepingMacros(brackets || `[${bare}]`, (plain) => {
        const { root = [], steps } = directoryOf(plain);
        return [...root, ...steps].join('/');
      });
      return directories === '' ? [] : names.split('/');
    },
    catpath(volume, directories, file) {
      const bracketed =
        directories === '' || isVmsSyntax(directories) ? directories : convert.vmspath(directories);
      const [own, directory, name] = splitFileSpec(bracketed);
      const device = volume.replace(/^\/(?=.)/, '');
      const start = device === '' ? own : device.endsWith(':') ? device : `${device}:`;
      return start + (name === '' ? directory : convert.vmspath(directory + name)) + file;
    },
    abs2rel,
    rel2abs,
  };
}

/** With Unix report on, what comes in Unix syntax follows Unix's rules, and the rest is converted on the way out. */
function reportingUnix(native: Syntax, surroundings: VmsSurroundings, convert: Converter): Syntax {
  const unixify = (path: string) => convert.unixify(path);
  const canonpath = (path: string) =>
    isVmsSyntax(path) ? unixify(native.canonpath(path)) : unix.canonpath(path);
  const directory = (part: string) => unixify(part).replace(/(?<=[^/])\.dir(?:;1)?$/i, '');
  return {
    ...native,
    canonpath,
    catdir(...parts) {
      const [first = ''] = parts;
      if (parts.length === 1 && first === '') return '';
      return parts.length === 1 && isVmsSyntax(first)
        ? convert.unixpath(native.canonpath(first))
        : unix.catdir(...parts.map(directory));
    },
    catfile: (...parts) => unix.catfile(...parts.slice(0, -1).map(directory), unixify(parts.at(-1) ?? '')),
    curdir: unix.curdir,
    updir: unix.updir,
    rootdir: unix.rootdir,
    devnull: unix.devnull,
    tmpdir: () => (surroundings.isWritable('/tmp') ? '/tmp' : unix.canonpath(unixify(native.tmpdir()))),
    splitpath: (path, noFile) => (isVmsSyntax(path) ? native : unix).splitpath(path, noFile),
    splitdir: (directories) => (directories.includes('/') ? unix : native).splitdir(directories),
    catpath: (volume, directories, file) =>
      (volume !== '' || isVmsSyntax(directories) ? native : unix).catpath(volume, directories, file),
    abs2rel: (path, base) => unixify(native.abs2rel(path, base)),
    rel2abs: (path, base) => unixify(native.rel2abs(path, base)),
  };
}

export function vms(surroundings: VmsSurroundings): Syntax {
  const convert = new Converter(surroundings);
  const native = nativeSyntax(surroundings, convert);
  return surroundings.mode === 'unix' ? reportingUnix(native, surroundings, convert) : native;
}
