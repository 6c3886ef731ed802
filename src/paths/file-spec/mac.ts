// Classic Mac OS: `volume:a:file` is absolute, `:a:file` is relative, and each extra colon is a step up.
import { hostDirectories, isWritableOnHost, type Syntax, sharedLength } from './syntax.js';

const UP = '::';
const lower = (name: string): string => name.toLowerCase();
const volumeOf = (path: string): string => (path.startsWith(':') ? '' : path.slice(0, path.indexOf(':') + 1));
const isAbsolute = (path: string): boolean => path === '' || volumeOf(path) !== '';
const withoutColon = (path: string): string => (path.startsWith(':') ? path.slice(1) : path);
const closed = (path: string): string => (path.endsWith(':') ? path : `${path}:`);

/** The names and steps up in a path that has no volume. */
function stepsOf(path: string): string[] {
  const names = withoutColon(path).split(':');
  if (names.at(-1) === '') names.pop();
  return names.map((name) => name || UP);
}

const spelt = (steps: readonly string[]): string =>
  steps.map((step) => (step === UP ? ':' : `${step}:`)).join('');

function catdir(...directories: string[]): string {
  const [first, ...rest] = directories;
  if (first === undefined) return '';
  if (!isAbsolute(first)) return `:${spelt(directories.flatMap(stepsOf))}`;
  const path = (first && closed(first)) + spelt(rest.flatMap(stepsOf));
  const volume = volumeOf(path);
  // Nothing is above a volume.
  return volume === '' ? path : volume + path.slice(volume.length).replace(/^:+/, '');
}

function splitpath(path: string, noFile?: boolean): [string, string, string] {
  const volume = volumeOf(path);
  const end = noFile ? path.length : path.lastIndexOf(':') + 1;
  const directories = path.slice(volume.length, end);
  const opened = volume !== '' || !directories.startsWith(':') ? `:${directories}` : directories;
  return [volume, directories && closed(opened), path.slice(end)];
}

function catpath(volume: string, directories: string, file: string): string {
  const own = volumeOf(directories);
  const start = volume === '' ? own : closed(volume);
  const below = own === '' ? directories : directories.slice(own.length - 1);
  return (start || (directories && ':')) + spelt(stepsOf(below)) + withoutColon(file);
}

function absoluteBase(base: string): string {
  const cwd = spelt(hostDirectories()) || 'root:';
  return base === '' ? cwd : rel2abs(base, isAbsolute(base) ? base : cwd);
}

function rel2abs(path: string, base = ''): string {
  if (isAbsolute(path)) return path;
  const [volume, above] = splitpath(absoluteBase(base));
  const [, below, file] = splitpath(path);
  return volume + spelt([...stepsOf(above), ...stepsOf(below)]) + file;
}

function abs2rel(given: string, base = ''): string {
  const path = rel2abs(given);
  const [volume, directories, file] = splitpath(path);
  const [baseVolume, baseDirectories] = splitpath(absoluteBase(base));
  if (lower(volume) !== lower(baseVolume)) return path;
  const from: string[] = [];
  for (const step of stepsOf(baseDirectories)) {
    if (step === UP && from.length > 0 && from.at(-1) !== UP) from.pop();
    else from.push(step);
  }
  const to = stepsOf(directories);
  const shared = sharedLength(to, from, lower);
  return `:${':'.repeat(from.length - shared)}${spelt(to.slice(shared))}${file}`;
}

export const mac: Syntax = {
  canonpath: (path) => path,
  catdir,
  catfile(...parts) {
    const file = parts.at(-1) ?? '';
    return parts.length < 2 ? file : catdir(...parts.slice(0, -1)) + withoutColon(file);
  },
  curdir: () => ':',
  updir: () => UP,
  rootdir: () => '',
  devnull: () => 'Dev:Null',
  tmpdir: () => [process.env.TMPDIR].find(isWritableOnHost) ?? ':',
  path: () => (process.env.Commands ? process.env.Commands.split(',') : []),
  case_tolerant: () => true,
  file_name_is_absolute: isAbsolute,
  splitpath,
  splitdir(directories) {
    if (directories === ':') return [directories];
    const volume = volumeOf(directories);
    return volume === '' ? stepsOf(directories) : [volume, ...stepsOf(directories.slice(volume.length - 1))];
  },
  catpath,
  abs2rel,
  rel2abs,
};
