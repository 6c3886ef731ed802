import { hostDirectories, isWritableOnHost, type Syntax, sharedLength } from './syntax.js';

const isAbsolute = (path: string): boolean => path.startsWith('/');

/** `a/..` stays, because `a` may be a link. Nothing is above the root. */
function canonpath(path: string): string {
  const names = path.split('/').filter((name) => name !== '' && name !== '.');
  if (!isAbsolute(path)) return names.join('/') || (path && '.');
  const first = names.findIndex((name) => name !== '..');
  return `/${first < 0 ? '' : names.slice(first).join('/')}`;
}

const joined = (directories: readonly string[]): string =>
  canonpath(directories.map((name) => `${name}/`).join(''));

function rel2abs(path: string, base = ''): string {
  if (isAbsolute(path)) return canonpath(path);
  return joined(isAbsolute(base) ? [base, path] : ['', ...hostDirectories(), base, path]);
}

function abs2rel(path: string, base = ''): string {
  const namesOf = (text: string) => rel2abs(text).split('/').filter(Boolean);
  const [to, from] = [namesOf(path), namesOf(base)];
  const shared = sharedLength(to, from);
  if (shared === to.length && shared === from.length) return '.';
  // Each step of the base is undone: a name by `..`, and `..` by the name that it left.
  const position = from.slice(0, shared);
  const undo: string[] = [];
  for (const name of from.slice(shared)) {
    if (name !== '..') {
      position.push(name);
      undo.push('..');
      continue;
    }
    const left = position.pop();
    if (undo.at(-1) === '..') undo.pop();
    else if (left !== undefined) undo.push(left);
  }
  return [...undo.reverse(), ...to.slice(shared)].join('/');
}

export const unix: Syntax = {
  canonpath,
  catdir: (...directories) => joined(directories),
  catfile(...parts) {
    const directory = joined(parts.slice(0, -1));
    return directory + (directory === '' || directory === '/' ? '' : '/') + canonpath(parts.at(-1) ?? '');
  },
  curdir: () => '.',
  updir: () => '..',
  rootdir: () => '/',
  devnull: () => '/dev/null',
  tmpdir: () => rel2abs([process.env.TMPDIR, '/tmp'].find(isWritableOnHost) ?? '.'),
  path: () => (process.env.PATH ? process.env.PATH.split(':').map((folder) => folder || '.') : []),
  case_tolerant: () => false,
  file_name_is_absolute: isAbsolute,
  splitpath(path, noFile) {
    const start =
      noFile || path.endsWith('/.') || path.endsWith('/..') ? path.length : path.lastIndexOf('/') + 1;
    return ['', path.slice(0, start), path.slice(start)];
  },
  splitdir: (directories) => (directories === '' ? [] : directories.split('/')),
  catpath(_volume, directories, file) {
    const apart = directories !== '' && file !== '' && !directories.endsWith('/') && !isAbsolute(file);
    return directories + (apart ? '/' : '') + file;
  },
  abs2rel,
  rel2abs,
};
