// File specs in Unix syntax, read into and written from the same parts as those in VMS syntax.
import { quote } from '../../base/errors.js';
import { vmsError } from '../conditions.js';
import {
  checkSpecText,
  ELLIPSIS,
  type FileSpec,
  nameOfStep,
  parseFileSpec,
  shown,
  stepFor,
  stepsOf,
  UP,
} from './file-spec.js';
import { canonical, charactersOf, literalOf, spell } from './spelling.js';

/** `traditional` is ODS-2 in lower case, `extended` is ODS-5, and `unix` is `extended` with results in Unix syntax. */
export type FilenameMode = 'traditional' | 'extended' | 'unix';

/** A spec with no sign of either syntax is read as VMS, unless only Unix would take its characters as they are. */
export function isUnixSyntax(text: string, mode: FilenameMode): boolean {
  if (text === '.' || text === '..') return true;
  if (text.includes('/')) return !/^[\w$.-]+"[^"]*"::[^/]*$/.test(text);
  if (/[[<:^]|;(?!(\*|-?\d*)$)/.test(text)) return false;
  return /[!#&'()+,=@\]{}`]/.test(text) || (mode === 'unix' && text.includes(' '));
}

function field(part: string, text: string, mode: FilenameMode): string {
  const characters = part.split('').map((character) => {
    if (mode === 'traditional' && character === '.') return '_';
    const isWild = character === '*' || character === '?' || (character === '%' && mode === 'traditional');
    const spelt = isWild ? canonical(character) : spell(character);
    if (spelt !== undefined) return spelt;
    throw vmsError(
      'RMS$_SYN',
      shown(text),
      `a name cannot hold ${quote(character)}, and one spec cannot mix VMS and Unix syntax`,
    );
  });
  return characters.join('');
}

function fileOf(last: string, text: string, mode: FilenameMode): Pick<FileSpec, 'name' | 'type' | 'version'> {
  const suffix = /;(?:\*|-?\d{1,5})?$/.exec(last)?.[0] ?? '';
  const file = last.slice(0, last.length - suffix.length);
  const dot = mode === 'traditional' ? file.indexOf('.') : file.lastIndexOf('.');
  return {
    name: field(dot < 0 ? file : file.slice(0, dot), text, mode) || undefined,
    type: dot < 0 ? undefined : field(file.slice(dot + 1), text, mode),
    version: parseFileSpec(suffix).version,
  };
}

/** `/dev/a/f` is `dev:[a]f`, `a/f` is `[.a]f`, and `/` is the top of the default device. */
export function parseUnixSpec(text: string, mode: FilenameMode): FileSpec {
  checkSpecText(text);
  if (text === '/dev/null') return { device: '_NLA0' };
  if (text === '/dev/tty') return { device: 'TT' };
  const parts = text.split('/');
  const absolute = parts[0] === '';
  const named = parts.filter((part) => part !== '' && part !== '.');
  const device = absolute ? (named.shift() ?? 'SYS$DISK') : undefined;
  const last = ['', '.', '..', ELLIPSIS].includes(parts.at(-1) ?? '') ? undefined : named.pop();
  const steps = named.map((part) =>
    part === '..' ? UP : part === ELLIPSIS ? part : stepFor(field(part, text, mode)),
  );
  return {
    ...(device !== undefined && parseFileSpec(`${device}:`)),
    ...(parts.length > 1 || last === undefined ? { directory: { relative: !absolute, steps } } : {}),
    ...(last !== undefined && fileOf(last, text, mode)),
  };
}

/** A field without its escapes. */
export function unixField(spelt: string): string {
  return charactersOf(spelt)
    .map((character) => (character === '%' ? '?' : literalOf(character)))
    .join('');
}

export function unixSteps(steps: readonly string[]): string {
  return steps
    .map((step) => `${step === UP ? '..' : step === ELLIPSIS ? step : unixField(nameOfStep(step))}/`)
    .join('');
}

export function formatUnixSpec({ device, directory, name = '', type, version }: FileSpec): string {
  const steps = directory ? stepsOf(directory) : [];
  const start = device !== undefined ? `/${device}/` : directory?.relative === false ? '/sys$disk/' : '';
  const file =
    unixField(name) + (type ? `.${unixField(type)}` : '') + (version === undefined ? '' : `;${version}`);
  return start + unixSteps(steps) + file || './';
}
