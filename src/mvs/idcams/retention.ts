import { dayOf, NEVER } from '../catalog/retention.js';
import type { Step } from './step.js';
import type { Parameters } from './syntax/parameters.js';

const DAY_MS = 86_400_000;
const MAX_DAYS = 93_000;
const FOREVER_DAYS = 9999;
const FOREVER_DATES = ['99365', '99366', '99999', '1999365', '1999366', '9999999'];

/** The day that lies `days` from today; before it if negative. */
export function daysFromNow({ job }: Step, days: number): string {
  return dayOf(job.catalog.store.now().getTime() + days * DAY_MS);
}

/** A number of days that `keyword` gives. */
export function daysOf(given: Parameters, keyword: string): number | undefined {
  const days = given.number(keyword);
  if (days !== undefined && days > MAX_DAYS) throw given.bad(keyword, `expected 0 to ${MAX_DAYS} days`);
  return days;
}

function dateOf(given: Parameters, keyword: string): string | undefined {
  const text = given.required(keyword).text.replace(/[./]/, '');
  if (FOREVER_DATES.includes(text)) return NEVER;
  if (/^0+$/.test(text)) return undefined;
  const [, digits = '', day = '0'] = /^(\d\d|\d{4})(\d{3})$/.exec(text) ?? [];
  // A year of two digits is in this century.
  const year = Number(digits) + (digits.length === 2 ? 2000 : 0);
  const date = new Date(Date.UTC(year, 0, Number(day)));
  if (year < 1900 || date.getUTCFullYear() !== year) throw given.bad(keyword, 'expected a date as yyyyddd');
  return dayOf(date);
}

/** The expiry that a date or a number of days asks for. Undefined for none. */
export function expiryOf(step: Step, given: Parameters, date = 'TO', period = 'FOR'): string | undefined {
  if (given.has(date)) return dateOf(given, date);
  const days = daysOf(given, period);
  return days === FOREVER_DAYS ? NEVER : days ? daysFromNow(step, days) : undefined;
}
