// cobc does not tell libcob which record a RELEASE names, though that gives its length.

import { LITERAL, replaceWords } from './words.js';

const NAME = String.raw`[\w-]+(?:\s+(?:OF|IN)\s+[\w-]+)*`;
const parenthesised = (depth: number): string =>
  String.raw`\((?:${LITERAL}|[^()"']${depth > 0 ? `|${parenthesised(depth - 1)}` : ''})*\)`;
const OPERAND = String.raw`(?:(?:ALL|FUNCTION)\s+)?(?:[A-Z]{0,2}(?:${LITERAL})|${NAME})(?:\s*${parenthesised(8)})*`;
const RELEASE = String.raw`RELEASE(\s+${NAME})(?:(\s+)FROM(\s+${OPERAND}))?`;

/** Shows runner.c each record before it is released. */
export function withReleasedLengths(text: string): string {
  return replaceWords(text, RELEASE, (_, record = '', gap, from) => {
    const name = record.replace(/\s+/g, ' ');
    const move = from === undefined ? '' : `MOVE${gap}${from} TO${name} `;
    return `${move}CALL "RECFS_RELEASING" USING${name} RETURNING OMITTED END-CALL RELEASE${record}`;
  });
}
