// Clauses and statements that cobc would get wrong, spelt in a way that it gets right.

import { withWholeReceivers } from './receivers.js';
import { withReleasedLengths } from './releases.js';
import { findWords, replaceWords, WORD_END } from './words.js';

const NAME = String.raw`[\w-]+`;
const MODE = 'INPUT|OUTPUT|I-O|EXTEND';
const PHRASE = 'WITH|NO|REWIND|REVERSED|LOCK|REEL|UNIT|FOR|REMOVAL';

/** cobc tests for an error only after the last file of an OPEN or CLOSE, so each file gets a statement of its own. */
function withOneFileEach(text: string): string {
  const files = findWords(text, String.raw`SELECT\s+(?:(?:NOT\s+)?OPTIONAL\s+)?(${NAME})`).flat().join('|');
  if (files === '') return text;
  const operands = String.raw`(?:(?:[\s,;]|^#.*$)+(?:${MODE}|${PHRASE}|${files})${WORD_END})+`;
  return replaceWords(text, `(OPEN|CLOSE)(${operands})`, (_, verb = '', list = '') => {
    let mode = '';
    let named = false;
    const begin = (word: string, newMode: string | undefined) => {
      const before = named ? `${verb} ${newMode ? '' : mode} ` : '';
      mode = newMode ?? mode;
      named = !newMode;
      return before + word;
    };
    return verb + replaceWords(list, `(?:(${MODE})|${files})${WORD_END}`, begin);
  });
}

/** CSP means that the paper does not move. cobc takes it for a new page. */
function withSuppressedSpacing(text: string): string {
  const special = findWords(text, String.raw`SPECIAL-NAMES([^]*?)\sDIVISION`).flat().join('\n');
  const names = findWords(special, String.raw`CSP\s+(?:IS\s+)?(${NAME})`).flat().join('|');
  if (names === '') return text;
  const advancing = String.raw`((?:AFTER|BEFORE|ADVANCING)\s+)(?:${names})${WORD_END}`;
  return replaceWords(text, advancing, (_, start) => `${start}0 LINES`);
}

/** cobc gives an ASCII alphabet no table, and a SORT could then not tell it from NATIVE, which is EBCDIC on z/OS. */
function withAsciiTables(text: string): string {
  const alphabet = String.raw`(ALPHABET\s+${NAME}\s+(?:IS\s+)?)(?:STANDARD-[12]|ASCII)${WORD_END}`;
  const tabled = replaceWords(text, alphabet, (_, start) => `${start}1 THRU 256`);
  // GnuCOBOL 3.2 takes no table as a CODE-SET, which the handler has no use for.
  return replaceWords(tabled, String.raw`CODE-SET\s+(?:IS\s+)?${NAME}`, (clause) => clause.replace(/./g, ''));
}

/** The directive CALLFH would take the program's files from our handler. */
const withOurHandler = (text: string) => text.replace(/^ ?#CALLFH.*\n/gm, '');

export function respelt(text: string, version: number): string {
  const changes = [
    withOurHandler,
    withOneFileEach,
    withSuppressedSpacing,
    withAsciiTables,
    withReleasedLengths,
  ];
  return withWholeReceivers(
    changes.reduce((changed, change) => change(changed), text),
    version,
  );
}
