import { quote } from '../../base/errors.js';
import type { Entry } from './entries.js';
import type { Field } from './field.js';
import { SourceError } from './source.js';

/** How an elementary item is stored. */
export interface Format extends Pick<Field, 'type' | 'length' | 'digits' | 'scale' | 'signed'> {
  readonly native?: boolean;
  readonly edited?: boolean;
  readonly sign?: Entry['sign'];
  readonly justified?: boolean;
  readonly blankWhenZero?: boolean;
}

const MAX_DIGITS = 38;
const MAX_BINARY_DIGITS = 18;

export function textFormat(length: number): Format {
  return { type: 'text', length, digits: 0, scale: 0, signed: false };
}

/** Decimals, and more digits than a double holds, make a value a string. */
export function isDecimalString({ type, digits, scale }: Format): boolean {
  return type !== 'float' && (scale > 0 || digits - scale > 15);
}

function symbolsOf(picture: string, line: number): [string, number][] {
  const symbols: [string, number][] = [];
  const pattern = /(CR|DB|[ABEPSVXZ90/,.+*$£€-])(?:\((\d{1,9})\))?/y;
  while (pattern.lastIndex < picture.length) {
    const match = pattern.exec(picture);
    const count = Number(match?.[2] ?? 1);
    if (!match || count === 0) {
      const national = /^[NGU]/.test(picture);
      const cause = national ? 'is national or double-byte text, which is not supported' : 'is not valid';
      throw new SourceError(line, `picture ${quote(picture)} ${cause}`);
    }
    const last = symbols.at(-1);
    if (last && last[0] === match[1]) last[1] += count;
    else symbols.push([match[1] as string, count]);
  }
  return symbols;
}

/** The format of `entry`, whose usage and sign may come from a group around it. */
export function formatOf(entry: Entry, oneByteBinary: boolean): Format {
  const { usage = 'display', picture, line, name } = entry;
  if (usage === 'single' || usage === 'double') {
    if (picture) throw new SourceError(line, `${name} is floating-point, which takes no picture`);
    return { type: 'float', length: usage === 'single' ? 4 : 8, digits: 0, scale: 0, signed: true };
  }
  if (!picture) throw new SourceError(line, `${name} has neither a picture nor fields of its own`);
  const invalid = (cause: string) => new SourceError(line, `picture ${quote(picture)} of ${name} ${cause}`);
  const symbols = symbolsOf(picture, line);
  const shape = symbols.map(([symbol]) => symbol).join('');
  const total = (wanted: RegExp, from = 0) =>
    symbols.slice(from).reduce((sum, [symbol, n]) => sum + (wanted.test(symbol) ? n * symbol.length : 0), 0);
  if (total(/S/) > 1 || total(/V/) > 1) throw invalid('is not valid');

  if (/[^SVP9]/.test(shape)) {
    if (usage !== 'display' || shape.includes('S')) throw invalid('must be numeric, with only S, 9, V and P');
    return { ...textFormat(total(/[^VP]/)), edited: !/[AX]/.test(shape), justified: entry.justified };
  }
  if (!/^S?(?:9|9V|V9|9V9|V?P9|9PV?)$/.test(shape)) throw invalid('is not valid');
  const digits = total(/9/);
  const binary = usage === 'binary' || usage === 'native';
  const limit = binary ? MAX_BINARY_DIGITS : MAX_DIGITS;
  if (total(/[9P]/) > limit) throw invalid(`has over ${limit} digits`);
  let scale = shape.includes('V') ? total(/9/, shape.indexOf('V')) : 0;
  if (shape.includes('P')) scale = shape.includes('P9') ? total(/[9P]/) : -total(/P/);
  const number = { digits, scale, signed: shape.startsWith('S') };

  if (usage === 'packed') return { ...number, type: 'packed', length: (digits >> 1) + 1 };
  if (binary) {
    const short = oneByteBinary && digits <= 2 ? 1 : 2;
    const length = digits <= 4 ? short : digits <= 9 ? 4 : 8;
    return { ...number, type: 'binary', length, native: usage === 'native' };
  }
  const sign = number.signed ? entry.sign : undefined;
  const length = digits + (sign?.separate ? 1 : 0);
  return { ...number, type: 'zoned', length, sign, blankWhenZero: entry.blankWhenZero };
}
