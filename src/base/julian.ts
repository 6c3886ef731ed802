const DAY_MS = 86_400_000;

/** The `ddd` of a Julian date, in UTC: 1 January is 1. */
export function dayOfYear(date: Date): number {
  return Math.floor((date.getTime() - Date.UTC(date.getUTCFullYear(), 0, 0)) / DAY_MS);
}
