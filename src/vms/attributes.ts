import { z } from 'zod';
import { codepageOf, findCodepage } from '../codec/codepage.js';
import { at, quote } from '../errors.js';
import { type Condition, vmsError } from './conditions.js';
import type { VmsEntry } from './entry.js';

export const MAX_RECORD_BYTES = 32767;
export const DEFAULT_CODEPAGE = 'ISO-8859-1';
const MAX_OPTIONS = 8;
const FORMATS = ['STMLF', 'STM', 'STMCR', 'VAR'] as const;
const CONTROLS = ['CR', 'NONE'] as const;
/** Keywords that only affect speed and allocation on the real system. */
const TUNING = ['alq', 'deq', 'bls', 'gbc', 'mbc', 'mbf', 'rtv', 'tmo'];

export type RecordFormat = (typeof FORMATS)[number] | 'FIX' | 'VFC';
export type CarriageControl = (typeof CONTROLS)[number];

/** The part of `entries.attributes` that describes a file's records. */
export interface RecordAttributes {
  readonly rat?: CarriageControl;
}

/** What may be chosen for a new file, in any letter case. The rest comes from the previous version. */
export interface FileAttributes {
  /** `stmlf` (the default), `stm`, `stmcr` or `var`. */
  readonly rfm?: string;
  /** `cr` (the default) or `none`. */
  readonly rat?: string;
  /** The longest record allowed; 0, the default, sets no limit. */
  readonly mrs?: number;
  /** Latin-1 by default. */
  readonly codepage?: string | number;
}

/** The attributes of a file that exists. */
export interface Layout {
  readonly rfm: RecordFormat;
  readonly rat: CarriageControl;
  readonly mrs: number;
  readonly codepage: string;
}

const DEFAULT_LAYOUT: Layout = { rfm: 'STMLF', rat: 'CR', mrs: 0, codepage: DEFAULT_CODEPAGE };

function choose<T extends string>(choices: readonly T[], word: string): T | undefined {
  return choices.find((choice) => choice === String(word).toUpperCase());
}

function expected(choices: readonly string[]): string {
  return `expected one of ${choices.join(', ').toLowerCase()}`;
}

function oneOf(choices: readonly string[]) {
  return z.string().refine((word) => choose(choices, word), expected(choices));
}

export const fileAttributesShape = {
  rfm: oneOf(FORMATS).optional(),
  rat: oneOf(CONTROLS).optional(),
  mrs: z.int().min(0).max(MAX_RECORD_BYTES).optional(),
  codepage: z.union([z.string(), z.int()]).refine(findCodepage, 'unknown code page').optional(),
};

export function layoutOf({ recfm, lrecl, codepage, attributes }: VmsEntry): Layout {
  return { rfm: recfm ?? DEFAULT_LAYOUT.rfm, rat: attributes.rat ?? 'NONE', mrs: lrecl ?? 0, codepage };
}

/** The attributes that were given, checked and in their canonical spelling. */
export function checkAttributes(name: string, { rfm, rat, mrs, codepage }: FileAttributes): Partial<Layout> {
  const pick = <T extends string>(condition: Condition, choices: readonly T[], word: string): T => {
    const choice = choose(choices, word);
    if (choice) return choice;
    throw vmsError(condition, name, `${quote(word)} is not supported; ${expected(choices)}`);
  };
  if (!fileAttributesShape.mrs.safeParse(mrs).success) {
    throw vmsError('RMS$_MRS', name, `mrs must be a whole number from 0 to ${MAX_RECORD_BYTES}`);
  }
  return {
    ...(rfm !== undefined && { rfm: pick('RMS$_RFM', FORMATS, rfm) }),
    ...(rat !== undefined && { rat: pick('RMS$_RAT', CONTROLS, rat) }),
    ...(mrs !== undefined && { mrs }),
    ...(codepage !== undefined && { codepage: at(name, () => codepageOf(codepage).name) }),
  };
}

/** The layout of a new version of `name`. */
export function inherit(name: string, given: Partial<Layout>, predecessor: VmsEntry | undefined): Layout {
  const layout = { ...(predecessor ? layoutOf(predecessor) : DEFAULT_LAYOUT), ...given };
  if (layout.rfm !== 'VAR' && codepageOf(layout.codepage).ebcdic) {
    throw vmsError('RMS$_RFM', name, `a stream file has ASCII line ends; use rfm=var for ${layout.codepage}`);
  }
  return layout;
}

/** Reads the `keyword=value` arguments of `vmsopen`. */
export function parseOptions(name: string, options: readonly string[]): Partial<Layout> {
  const refuse = (cause: string) => vmsError('SS$_BADPARAM', name, cause);
  if (options.length > MAX_OPTIONS) throw refuse(`at most ${MAX_OPTIONS} options may follow the file spec`);
  const keywords = Object.keys(fileAttributesShape);
  const given = new Map<string, string>();
  for (const option of options) {
    const [keyword, value, extra] = typeof option === 'string' ? option.split('=', 3) : [];
    const key = keyword?.trim().toLowerCase() ?? '';
    if (!value?.trim() || extra !== undefined) {
      throw refuse(`${quote(option)} is not an option; pass each as a string of its own, like "rfm=var"`);
    }
    if (!keywords.includes(key) && !TUNING.includes(key)) {
      throw refuse(`the option ${quote(key)} is not supported; ${expected([...keywords, ...TUNING])}`);
    }
    given.set(key, value.trim());
  }
  const mrs = given.has('mrs') ? Number(given.get('mrs')) : undefined;
  return checkAttributes(name, { ...Object.fromEntries(given), mrs });
}
