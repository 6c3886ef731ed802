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

export const WORD_END = String.raw`(?![\w-])`;

/** `pattern` at the start of a word, in any letter case. Literals and line marks match too, but not in group 1. */
const outsideLiterals = (pattern: string) =>
  new RegExp(String.raw`^#.*|${LITERAL}|(?<![\w-])(${pattern})`, 'gim');

/** `change` gets each match and its groups. It must keep the line ends, so that every line keeps its number. */
export function replaceWords(
  text: string,
  pattern: string,
  change: (match: string, ...groups: (string | undefined)[]) => string,
): string {
  return text.replace(outsideLiterals(pattern), (whole, match?: string, ...groups) =>
    match ? change(match, ...groups) : whole,
  );
}

/** The groups of each match. */
export function findWords(text: string, pattern: string): (string | undefined)[][] {
  return [...text.matchAll(outsideLiterals(pattern))].filter(([, match]) => match).map((all) => all.slice(2));
}
