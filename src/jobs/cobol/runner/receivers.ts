// A group that holds both a table and its DEPENDING ON count receives data at its greatest length, because the new
// count arrives with the data. With -fodoslide, cobc would cut the data by the old count. So the length is spelt out.

import { RecfsError } from '../../../base/errors.js';
import { counterOf, type DataItem, family, lineage } from '../layouts/items.js';
import { Places } from '../layouts/places.js';
import { type Program, programsOf } from '../layouts/program.js';
import { withFromAsMove } from './releases.js';
import { OPERAND, QUALIFIED, replaceWords, SUBSCRIPTS } from './words.js';

/** The words that the receiving fields of a statement follow. */
const BEFORE_RECEIVERS = String.raw`(?:MOVE\s+${OPERAND}\s+TO|INTO|ACCEPT)(?![\w-])`;
/** UNSTRING has these phrases between its receiving fields. */
const RECEIVER = new RegExp(
  String.raw`(?:[\s,;]|^#.*$)+(?:(?:DELIMITER|COUNT)\s+(?:IN\s+)?)?(${QUALIFIED})(${SUBSCRIPTS})`,
  'imy',
);
const WORDS_OF_NAME = /(?<!\S)(?!(?:OF|IN)\s)\S+/g;
/** It marks where to split. It cannot be in the text, whose characters are bytes. */
const MARK = '\u0100';

/** A group that another field follows keeps its present length, as that field would be overwritten. */
function receivesWhole(group: DataItem, program: Program): boolean {
  const members = family(group);
  const counters = members.flatMap((member) => {
    const names = counterOf(member);
    return names ? [program.find(names)] : [];
  });
  const last = family(lineage(group).at(-1) as DataItem).at(-1);
  return (
    counters.length > 0 &&
    counters.every((counter) => counter && members.includes(counter)) &&
    members.at(-1) === last &&
    !members.some(({ clauses }) => clauses.includes('UNBOUNDED'))
  );
}

function greatestLength(group: DataItem, program: Program): number {
  const place = new Places(program.items, []).of(group);
  if (!place && program.outer) return greatestLength(group, program.outer);
  if (place && !place.vague) return place.end - place.start;
  throw new RecfsError('EINVAL', `${group.name}: the greatest length of this group cannot be told`);
}

/** What is to follow the name of a receiving field. */
function partOf(item: DataItem, program: Program, version: number): string {
  // It cuts or overruns such a group in more ways than spelling can cure.
  if (version >= 4 && item.children.flatMap(family).some(counterOf))
    throw new RecfsError(
      'EINVAL',
      `${item.name} has OCCURS DEPENDING ON, and GnuCOBOL 4 moves data into such a group wrongly; use GnuCOBOL 3`,
    );
  return receivesWhole(item, program) ? `(1:${greatestLength(item, program)})` : '';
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
  const [start, ...texts] = replaceWords(
    text,
    String.raw`(?:PROGRAM|FUNCTION)-ID\s*\.`,
    (id) => MARK + id,
  ).split(MARK);
  return start + texts.map((own, n) => (programs[n] ? inProgram(own, programs[n], version) : own)).join('');
}
