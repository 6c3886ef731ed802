// Finding words in a program's text, as `cobc -E` gives it.

export const LITERAL = String.raw`(?:"[^"\n]*")+|(?:'[^'\n]*')+`;
/** It has no repeat of its own, which inside another would take exponential time to fail. */
const QUOTED = String.raw`"[^"\n]*"|'[^'\n]*'`;
/** A data name, with its qualifiers. */
export const QUALIFIED = String.raw`[\w-]+(?:\s+(?:OF|IN)\s+[\w-]+)*`;
const parenthesised = (depth: number): string =>
  String.raw`\((?:${QUOTED}|[^()"']${depth > 0 ? `|${parenthesised(depth - 1)}` : ''})*\)`;
/** Any subscripts and reference modification. */
export const SUBSCRIPTS = String.raw`(?:\s*${parenthesised(8)})*`;
export const OPERAND = String.raw`(?:(?:ALL|FUNCTION)\s+)?(?:[A-Z]{0,2}(?:${LITERAL})|${QUALIFIED})${SUBSCRIPTS}`;

/**
 * Replaces each match of `pattern` that starts a word, in any letter case, outside literals and line marks.
 * `change` gets the match and its groups. It must keep the line ends, so that every line keeps its number.
 */
export function replaceWords(
  text: string,
  pattern: string,
  change: (match: string, ...groups: (string | undefined)[]) => string,
): string {
  const all = new RegExp(String.raw`^#.*|${LITERAL}|(?<![\w-])(${pattern})`, 'gim');
  return text.replace(all, (whole, match?: string, ...groups) => (match ? change(match, ...groups) : whole));
}

/** The first group of each such match. */
export function findWords(text: string, pattern: string): string[] {
  const found: string[] = [];
  replaceWords(text, pattern, (match, group = '') => {
    found.push(group);
    return match;
  });
  return found;
}
