/**
 * Whether `items` match `pattern`, in which an element passing `isRun` stands for any run of items.
 * Takes at most pattern × items steps, where a regular expression could take exponentially many.
 */
export function matchesSequence<P, T>(
  pattern: ArrayLike<P>,
  items: ArrayLike<T>,
  isRun: (element: P) => boolean,
  matchesOne: (element: P, item: T) => boolean,
): boolean {
  let p = 0;
  let lastRun = -1;
  let resume = 0;
  for (let i = 0; i < items.length; ) {
    if (p < pattern.length && isRun(pattern[p] as P)) {
      lastRun = p++;
      resume = i;
    } else if (p < pattern.length && matchesOne(pattern[p] as P, items[i] as T)) {
      p++;
      i++;
    } else if (lastRun >= 0) {
      p = lastRun + 1;
      i = ++resume;
    } else {
      return false;
    }
  }
  while (p < pattern.length && isRun(pattern[p] as P)) p++;
  return p === pattern.length;
}

/** Matches with `*` for any run of characters and `%` for one, as both systems do. */
export function matchesWildcard(pattern: string, text: string): boolean {
  return matchesSequence(
    pattern,
    text,
    (element) => element === '*',
    (element, character) => element === '%' || element === character,
  );
}
