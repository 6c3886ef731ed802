// cobc does not tell libcob which record a RELEASE names, though that gives its length.

import { OPERAND, QUALIFIED, replaceWords } from './words.js';

const onOneLine = (name: string) => name.replace(/\s+/g, ' ');

/** Spells out the MOVE that FROM stands for, in those of the statements whose record is `chosen`. */
export function withFromAsMove(text: string, verbs: string, chosen = (_record: string) => true): string {
  const statement = String.raw`((?:${verbs})(\s+${QUALIFIED}))(\s+)FROM(\s+${OPERAND})`;
  return replaceWords(text, statement, (whole, start, record = '', gap, from) =>
    chosen(record) ? `MOVE${gap}${from} TO${onOneLine(record)} ${start}` : whole,
  );
}

/** Shows runner.c each record before it is released. */
export function withReleasedLengths(text: string): string {
  return replaceWords(
    withFromAsMove(text, 'RELEASE'),
    String.raw`RELEASE(\s+${QUALIFIED})`,
    (whole, record = '') =>
      `CALL "RECFS_RELEASING" USING${onOneLine(record)} RETURNING OMITTED END-CALL ${whole}`,
  );
}
