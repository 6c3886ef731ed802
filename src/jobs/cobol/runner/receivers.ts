// A group that holds both a table and its DEPENDING ON count receives data at its greatest length, because the new
// count arrives with the data. With -fodoslide, cobc would cut the data by the old count. So the length is spelt out:
// the source gets a reference modification whose length is a stand-in, and the C gets the size that cobc knows.

import { RecfsError } from '../../../base/errors.js';
import { counterOf, type DataItem, family, lineage } from '../layouts/items.js';
import { type Program, programsOf } from '../layouts/program.js';
import { withFromAsMove } from './releases.js';
import { OPERAND, QUALIFIED, replaceWords, SUBSCRIPTS, WORD_END } from './words.js';

/** The words that the receiving fields of a statement follow. */
const BEFORE_RECEIVERS = String.raw`(?:MOVE\s+${OPERAND}\s+TO|INTO|ACCEPT)${WORD_END}`;
/** UNSTRING has these phrases between its receiving fields. */
const RECEIVER = new RegExp(
  String.raw`(?:[\s,;]|^#.*$)+(?:(?:DELIMITER|COUNT)\s+(?:IN\s+)?)?(${QUALIFIED})(${SUBSCRIPTS})`,
  'imy',
);
const WORDS_OF_NAME = /(?<!\S)(?!(?:OF|IN)\s)\S+/g;
/** It marks where to split. It cannot be in the text, whose characters are bytes. */
const MARK = '\u0100';

/** The length is no constant, so cobc writes a check of it, which has the group's greatest size. */
const STAND_IN = '987654321';
const CHECKED_PART = new RegExp(
  String.raw`cob_check_ref_mod_detailed \("[^"\n]*", \d, \d, (\d+), 1, (\(.* \+ ${STAND_IN}\))\)([,;]\n[^]*?)\2(?:(, .*, )&a_\d+\))?`,
  'g',
);

const endsItsRecord = (item: DataItem) =>
  lineage(item).every((member) => !member.parent || member.parent.children.at(-1) === member);

/** What is to follow the name of a receiving field. */
function partOf(item: DataItem, program: Program, version: number): string {
  const members = item.children.flatMap(family);
  const tables = members.filter(counterOf);
  if (tables.length === 0) return '';
  // It cuts or overruns such a group in more ways than spelling can cure.
  if (version >= 4)
    throw new RecfsError(
      'EINVAL',
      `${item.name} has OCCURS DEPENDING ON, and GnuCOBOL 4 moves data into such a group wrongly; use GnuCOBOL 3`,
    );
  const countedWithin = (table: DataItem) =>
    !table.clauses.includes('UNBOUNDED') &&
    members.includes(program.find(counterOf(table) ?? []) as DataItem);
  // A group that another field follows keeps its present length, as that field would be overwritten.
  return tables.every(countedWithin) && endsItsRecord(item) ? `(1:TALLY + ${STAND_IN})` : '';
}

function inProgram(text: string, program: Program, version: number): string {
  const itemNamed = (name: string) => program.find(name.toUpperCase().match(WORDS_OF_NAME) ?? []);
  const parts = new Map<DataItem, string>();
  const partFor = (item: DataItem) => {
    const part = parts.get(item) ?? partOf(item, program, version);
    parts.set(item, part);
    return part;
  };
  /** The list ends at the first word that names no field. */
  const inList = (rest: string) => {
    let [list, at] = ['', 0];
    for (RECEIVER.lastIndex = 0; ; at = RECEIVER.lastIndex) {
      const [whole = '', name = '', subscripts] = RECEIVER.exec(rest) ?? [];
      const item = itemNamed(name);
      if (!item) return list + rest.slice(at);
      list += whole + (subscripts ? '' : partFor(item));
    }
  };
  const moved = withFromAsMove(text, 'WRITE|REWRITE', (name) => {
    const record = itemNamed(name);
    return record !== undefined && partFor(record) !== '';
  });
  const [start, ...lists] = replaceWords(moved, BEFORE_RECEIVERS, (words) => words + MARK).split(MARK);
  return start + lists.map(inList).join('');
}

export function withWholeReceivers(text: string, version: number): string {
  if (!/DEPENDING/i.test(text)) return text;
  const programs = programsOf(text);
  const [start, ...texts] = replaceWords(text, `(?:PROGRAM|FUNCTION)-ID${WORD_END}`, (id) => MARK + id).split(
    MARK,
  );
  return start + texts.map((own, n) => (programs[n] ? inProgram(own, programs[n], version) : own)).join('');
}

/** Puts the greatest sizes in cobc's C. Each part becomes a group again, so that a number is moved to it unconverted. */
export function withGreatestLengths(code: string): string {
  const sized = code.replace(CHECKED_PART, (_, size, _length, between, address?: string) => {
    const rest = address ? `${address}&(cob_field_attr){COB_TYPE_GROUP})` : '';
    return `(void)0${between}${size}${rest}`;
  });
  if (!sized.includes(`)) + ${STAND_IN})`)) return sized;
  throw new RecfsError(
    'EINVAL',
    'a group with OCCURS DEPENDING ON needs the checks of reference modification to be on',
  );
}
