// IBM's default, PGMNAME(COMPAT), puts the names of programs in upper case.

import { findWords, LITERAL, replaceWords, WORD_END } from './words.js';

const NAME = String.raw`(?:${LITERAL}|[\w$#@-]+)`;
/** Its groups are the program's name, and the one that AS gives it. */
const PROGRAM_ID = String.raw`PROGRAM-ID${WORD_END}\s*\.?\s*(${NAME})(?:\s+AS\s+(${NAME}))?`;
const DECLARED = String.raw`(?:${PROGRAM_ID}|END\s+PROGRAM\s+${NAME}|ENTRY\s+(?:${LITERAL}))`;
const NAMING = String.raw`(${DECLARED})|(?:CALL|CANCEL)(?:\s+(?:${LITERAL}))+`;

export const upper = (text: string) => text.replace(/[a-z]+/g, (letters) => letters.toUpperCase());

/** The names by which a CALL knows a text's programs, in order. Those that are not nested are also `outermost`. */
export function programsIn(text: string): { programs: string[]; outermost: string[] } {
  const programs: string[] = [];
  const outermost: string[] = [];
  let depth = 0;
  for (const [own, external] of findWords(text, String.raw`${PROGRAM_ID}|END\s+PROGRAM${WORD_END}`)) {
    const name = upper(external ?? own ?? '').replace(/["']/g, '');
    if (own) programs.push(name);
    if (own && depth === 0) outermost.push(name);
    depth += own ? 1 : -1;
  }
  return { programs, outermost };
}

/** cobc itself finds a nested program, so a CALL or CANCEL of one of the text's own `programs` is changed too. */
export function withUpperNames(text: string, programs: readonly string[]): string {
  const own = (literal: string) =>
    programs.includes(upper(literal.slice(1, -1))) ? upper(literal) : literal;
  return replaceWords(text, NAMING, (whole, declared) =>
    declared ? upper(whole) : whole.replace(new RegExp(LITERAL, 'g'), own),
  );
}

const LOOKED_UP = /^( +(?:\w+\.funcvoid = cob_resolve_cobol|cob_cancel) \()(".*")(.*\);)$/gm;

/** The same for the literals that are looked up at run time, in cobc's C. A C function keeps its own spelling. */
export function withUpperCalls(code: string): string {
  return code.replace(LOOKED_UP, (whole, start: string, name: string, rest: string) => {
    if (name === upper(name)) return whole;
    if (start.includes('cob_cancel')) return start + upper(name) + rest;
    return `${start}${upper(name)}, 0, 0) ?: cob_resolve_cobol (${name}${rest}`;
  });
}
