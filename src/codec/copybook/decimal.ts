import { quote, RecfsError } from '../../base/errors.js';
import { type Format, isDecimalString } from './picture.js';

/** A stored number: its digits with no decimal point. */
export interface Digits {
  readonly negative: boolean;
  readonly digits: string;
}

const NUMBER = /^([+-]?)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d{1,3}))?$/;
const MAX_CHARACTERS = 400;

export const unfit = (value: unknown, cause: string) => new RecfsError('EINVAL', `${quote(value)} ${cause}`);

/** The sign, whole part, fraction and exponent of a number as people write it. */
export function partsOf(value: string | number | bigint): [boolean, string, string, number] {
  const text = String(value).trim();
  const match = text.length > MAX_CHARACTERS ? null : NUMBER.exec(text);
  const [, sign, whole = '', fraction = '', exponent = '0'] = match ?? [];
  if (whole === '' && fraction === '') throw unfit(value, 'is not a number');
  return [sign === '-', whole, fraction, Number(exponent)];
}

/** The digits that store `value` exactly, without leading zeros. */
export function digitsOf(value: string | number | bigint, { scale, signed }: Format): Digits {
  const [negative, whole, fraction, exponent] = partsOf(value);
  if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER)
    throw unfit(value, 'overflows what a JavaScript number holds exactly; give it as a string');
  const digits = (whole + fraction).replace(/^0+/, '');
  if (digits === '') return { negative: false, digits: '0' };
  if (negative && !signed) throw unfit(value, 'is negative, but the picture has no S');
  const shift = scale + exponent - fraction.length;
  if (shift >= 0) return { negative, digits: digits + '0'.repeat(shift) };
  if (/[^0]/.test(digits.slice(shift)))
    throw unfit(
      value,
      scale < 0 ? `is not a multiple of 1${'0'.repeat(-scale)}` : `has over ${scale} decimals`,
    );
  return { negative, digits: digits.slice(0, shift) };
}

export function numberOf({ negative, digits }: Digits, format: Format): string | number {
  const { scale } = format;
  const whole = (scale < 0 ? digits + '0'.repeat(-scale) : digits).replace(/^0+/, '');
  const sign = negative && whole ? '-' : '';
  if (scale > 0) {
    const all = whole.padStart(scale + 1, '0');
    return `${sign}${all.slice(0, -scale)}.${all.slice(-scale)}`;
  }
  if (isDecimalString(format)) return sign + (whole || '0');
  const number = Number(sign + whole);
  if (Number.isSafeInteger(number)) return number;
  throw new RecfsError('EILSEQ', `${sign}${whole} overflows the picture's ${format.digits} digits`);
}
