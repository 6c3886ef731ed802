// What the three syntaxes of File::Spec have in common.
import { accessSync, constants, statSync } from 'node:fs';
import { quote, RecfsError } from '../../base/errors.js';
import type { FileSpecMethods } from './methods.js';

export type Syntax = Omit<FileSpecMethods, 'join' | 'no_upwards'>;

function text(value: unknown): string {
  if (typeof value === 'string') return value;
  // A directory may well be a year or a number.
  if (Number.isFinite(value)) return String(value);
  throw new RecfsError('EINVAL', `${quote(value)}: a path must be a string`);
}

/** The public methods of a syntax, which refuse what is not text. A base of `''` stands for none. */
export function methodsOf(syntax: Syntax): FileSpecMethods {
  const catfile = (...parts: string[]) => syntax.catfile(...parts.map(text));
  return Object.freeze<FileSpecMethods>({
    ...syntax,
    canonpath: (path) => syntax.canonpath(text(path)),
    catdir: (...directories) => syntax.catdir(...directories.map(text)),
    catfile,
    join: catfile,
    file_name_is_absolute: (path) => syntax.file_name_is_absolute(text(path)),
    no_upwards: (...names) => names.map(text).filter((name) => name !== '.' && name !== '..'),
    splitpath: (path, noFile) => syntax.splitpath(text(path), noFile),
    splitdir: (directories = '') => syntax.splitdir(text(directories)),
    catpath: (volume = '', directories = '', file = '') =>
      syntax.catpath(text(volume), text(directories), text(file)),
    abs2rel: (path, base = '') => syntax.abs2rel(text(path), text(base)),
    rel2abs: (path, base = '') => syntax.rel2abs(text(path), text(base)),
  });
}

/** How many leading names two lists share, after `fold`. */
export function sharedLength(
  a: readonly string[],
  b: readonly string[],
  fold = (name: string) => name,
): number {
  const first = a.findIndex((name, index) => index >= b.length || fold(name) !== fold(b[index] ?? ''));
  return first < 0 ? a.length : first;
}

export function isWritableOnHost(folder: string | undefined): folder is string {
  if (!folder) return false;
  try {
    accessSync(folder, constants.W_OK);
    return statSync(folder).isDirectory();
  } catch {
    return false;
  }
}

/** The names that lead to the host's working directory. */
export function hostDirectories(): string[] {
  return process
    .cwd()
    .replace(/^(\w):/, '$1')
    .split(process.platform === 'win32' ? '\\' : '/')
    .filter(Boolean);
}
