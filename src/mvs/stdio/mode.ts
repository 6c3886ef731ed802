import { quote } from '../../base/errors.js';
import type { Space } from '../catalog/dataset.js';
import { type Dcb, isRecfm, LRECL_X, MAX_BLKSIZE } from '../catalog/dcb.js';
import { mvsError } from '../errors.js';

/** An fopen mode string, taken apart. */
export interface Mode {
  access: 'r' | 'w' | 'a';
  /** `+`: both reading and writing. */
  update: boolean;
  binary: boolean;
  type?: 'record' | 'blocked' | 'memory';
  dcb: { -readonly [K in keyof Dcb]?: Dcb[K] };
  /** `recfm=A`: the default format, with ASA controls. */
  asa?: boolean;
  /** `recfm=*` or `recfm=+`: keep an existing data set's attributes. */
  keep?: '*' | '+';
  space?: Space;
  backward?: boolean;
  password?: string;
  asis?: boolean;
  byteseek?: boolean;
  noseek?: boolean;
  /** No keyword sets this; see `OpenOptions`. */
  keepEmpty?: boolean;
}

const MAX_MODE_LENGTH = 1024;
const LETTERS = /^([rwa])(?:(\+?)([bt]?)|([bt])(\+))$/;
const SPACE = /^\((TRK|CYL|\d+),(?:(\d+)|\((\d+)(?:,(\d*)(?:,(\d*))?)?\))(?:,(?:RLSE|NORLSE))?\)$/;

function size(value: string): number | undefined {
  return /^\d+$/.test(value) && Number(value) <= MAX_BLKSIZE ? Number(value) : undefined;
}

function parseSpace(value: string): Space | undefined {
  const [, unit, alone, primary = alone, secondary, directory] = SPACE.exec(value) ?? [];
  if (unit === undefined) return undefined;
  return {
    unit: unit === 'TRK' || unit === 'CYL' ? unit : Number(unit),
    primary: Number(primary),
    secondary: Number(secondary) || undefined,
    directory: Number(directory) || undefined,
  };
}

/** Applies one keyword, given in upper case. False if it is unknown or its value is wrong. */
function apply(mode: Mode, keyword: string, value: string | undefined): boolean {
  if (value === undefined) {
    const flag = (['asis', 'byteseek', 'noseek'] as const).find((name) => name.toUpperCase() === keyword);
    if (flag) mode[flag] = true;
    return flag !== undefined || keyword === 'SAMETHREAD' || keyword === 'OS';
  }
  switch (keyword) {
    case 'RECFM':
      if (value === '*' || value === '+') mode.keep = value;
      else if (value === 'A') mode.asa = true;
      else if (isRecfm(value)) mode.dcb.recfm = value;
      else return false;
      return true;
    case 'LRECL':
      mode.dcb.lrecl = value === 'X' ? LRECL_X : size(value);
      return mode.dcb.lrecl !== undefined;
    case 'BLKSIZE':
      mode.dcb.blksize = size(value);
      return mode.dcb.blksize !== undefined;
    case 'SPACE':
      mode.space = parseSpace(value);
      return mode.space !== undefined;
    case 'TYPE': {
      const type = value.toLowerCase().replace('(hiperspace)', '');
      mode.type = (['record', 'blocked', 'memory'] as const).find((name) => name === type);
      return mode.type !== undefined;
    }
    case 'ACC':
      mode.backward = value === 'BWD';
      return mode.backward || value === 'FWD';
    case 'PASSWORD':
      mode.password = value;
      return true;
    case 'RLS':
      return ['NRI', 'CR', 'CRE'].includes(value);
    case 'ABEND':
      return value === 'ABEND' || value === 'RECOVER';
    default:
      return false;
  }
}

/** Splits at commas and blanks outside parentheses. */
function words(text: string): string[] {
  const found = [''];
  let depth = 0;
  for (const character of text.replace(/\s+/g, ' ').replace(/ ?= ?/g, '=')) {
    depth += Number(character === '(') - Number(character === ')');
    if (depth <= 0 && (character === ',' || character === ' ')) found.push('');
    else if (character !== ' ') found[found.length - 1] += character;
  }
  return found.filter(Boolean);
}

/** Reads `rb+,type=record` or `a recfm=F`. A mode with no letter reads. */
export function parseMode(name: string, text: unknown): Mode {
  const refuse = (cause: string) => mvsError('EINVAL', 'badMode', `${name}: not a valid mode: ${cause}`);
  if (typeof text !== 'string' || text.length > MAX_MODE_LENGTH) throw refuse('expected a short string');
  const keywords = words(text);
  const letters = LETTERS.exec(keywords[0]?.toLowerCase() ?? '');
  const mode: Mode = {
    access: (letters?.[1] ?? 'r') as Mode['access'],
    update: Boolean(letters?.[0].includes('+')),
    binary: Boolean(letters?.[0].includes('b')),
    dcb: {},
  };
  const seen = new Set<string>();
  for (const word of keywords.slice(letters ? 1 : 0)) {
    const [keyword = '', ...value] = word.toUpperCase().split('=');
    if (seen.has(keyword)) throw refuse(`${quote(keyword.toLowerCase())} is given twice`);
    seen.add(keyword);
    if (!apply(mode, keyword, value.length > 0 ? value.join('=') : undefined)) {
      throw refuse(`${quote(word)} is an unknown keyword or has a wrong value`);
    }
  }
  if (mode.type === 'record' || mode.type === 'blocked') {
    if (letters && !mode.binary)
      throw refuse(`type=${mode.type} needs a binary mode, such as ${mode.access}b`);
    mode.binary = true;
  }
  if (mode.keep === '+' && mode.access === 'a') throw refuse('recfm=+ cannot be used to append');
  return mode;
}

export function writes({ access, update }: Mode): boolean {
  return access !== 'r' || update;
}

/** The RECFM of a new data set for which none is given. */
export function defaultRecfm({ binary, type, asa }: Mode): string {
  return (binary && type !== 'record' && type !== 'blocked' ? 'FB' : 'VB') + (asa ? 'A' : '');
}
