// The data items of a program, and their descriptions as the text of a copybook.

import { append } from './lists.js';

export interface DataItem {
  readonly level: number;
  readonly name: string;
  /** The words after the name, without any VALUE clause. */
  readonly clauses: readonly string[];
  /** The words after VALUE, in its own entry and in those of its 88 levels. */
  readonly values: string[];
  readonly parent: DataItem | undefined;
  readonly children: DataItem[];
  /** The SELECT name of the file whose record holds it. */
  readonly file: string | undefined;
}

const CLAUSE =
  /^(?:PIC|PICTURE|USAGE|VALUES?|OCCURS|REDEFINES|SIGN|LEADING|TRAILING|SYNC|SYNCHRONI[SZ]ED|JUST|JUSTIFIED|BLANK|GLOBAL|EXTERNAL|DISPLAY|NATIONAL|BINARY(?:-(?:CHAR|SHORT|LONG|DOUBLE))?|PACKED-DECIMAL|POINTER|INDEX|COMP(?:UTATIONAL)?(?:-.)?)$/;
const BINARY =
  /\s(?:COMP(?:UTATIONAL)?(?:-.)?|(?:BINARY|FLOAT|SIGNED|UNSIGNED)\S*|PACKED-DECIMAL|\S*POINTER\S*|INDEX|OBJECT|NATIONAL|DISPLAY-1|TYPE|SAME|LIKE|DOUBLE|USAGE (?:IS )?(?!IS |DISPLAY[\s.])\S+|PIC(?:TURE)? (?:IS )?[^\s(]*[NGU]\S*)(?=[\s.])/;

export const POINTER = /(?<=\s)(?:USAGE (?:IS )?)?(?:PROCEDURE-|PROGRAM-|FUNCTION-)?POINTER(?=[\s.])/g;

/** Gives each pointer in a description the 8 bytes that it has in GnuCOBOL. */
export const withPointersAsBytes = (text: string) => text.replace(POINTER, 'PIC X(8) COMP-X');

/** False only where a description is surely all text. */
export const mayHoldBinary = (text: string) => BINARY.test(text);

function splitAtValue(words: readonly string[]): Pick<DataItem, 'clauses' | 'values'> {
  const start = words.findIndex((word) => word === 'VALUE' || word === 'VALUES');
  if (start < 0) return { clauses: words, values: [] };
  const end = words.findIndex((word, index) => index > start && CLAUSE.test(word));
  const values = words.slice(start + 1, end < 0 ? undefined : end);
  return { clauses: words.toSpliced(start, values.length + 1), values };
}

/** An item and the groups above it, from the inside out. */
export const lineage = (item: DataItem): DataItem[] =>
  item.parent ? [item, ...lineage(item.parent)] : [item];
/** An item and all that it holds. */
export const family = (item: DataItem): DataItem[] => [item, ...item.children.flatMap(family)];

const DEPENDING = /\bDEPENDING (?:ON )?(\S+(?: (?:OF|IN) \S+)*)/;

/** The name after an item's DEPENDING ON, and then its qualifiers. */
export function counterOf({ clauses }: DataItem): string[] | undefined {
  const [, names] = DEPENDING.exec(clauses.join(' ')) ?? [];
  return names?.split(/ (?:OF|IN) /);
}

/** The DATA DIVISION of one program. */
export class DataItems {
  /** The 01 and 77 levels. */
  readonly records: DataItem[] = [];
  /** The records that have a 66 level. */
  readonly renamed = new Set<DataItem | undefined>();
  readonly #named = new Map<string, DataItem[]>();
  readonly #constants = new Map<string, string>();
  #last: DataItem | undefined;

  /** `words` is an entry, from its level number on. */
  add(words: readonly string[], file: string | undefined): void {
    const [number, second = 'FILLER'] = words;
    const level = number === '77' ? 1 : Number(number);
    if (level === 78 || words[2] === 'CONSTANT') this.#constants.set(second, `${words.join(' ')}.`);
    if (level === 88) for (const word of splitAtValue(words).values) this.#last?.values.push(word);
    if (level === 66) {
      this.renamed.add(this.records.at(-1));
      // A RENAMES can be named in a statement, but is no part of the record's description.
      this.#name({
        level,
        name: second,
        clauses: words.slice(2),
        values: [],
        parent: this.records.at(-1),
        children: [],
        file,
      });
    }
    if (level > 49 || words[2] === 'CONSTANT') return;
    const name = CLAUSE.test(second) ? 'FILLER' : second;
    let parent = this.#last;
    while (parent && parent.level >= level) parent = parent.parent;
    const entry = splitAtValue(words.slice(CLAUSE.test(second) ? 1 : 2));
    const item = { level, name, ...entry, parent, children: [], file };
    (parent?.children ?? this.records).push(item);
    this.#name(item);
    this.#last = item;
  }

  #name(item: DataItem): void {
    append(this.#named, item.name, item);
  }

  /** `names` is an item's own, and then its qualifiers. */
  find([name = '', ...qualifiers]: readonly string[]): DataItem | undefined {
    const within = (item: DataItem, group: string) =>
      item.file === group || lineage(item).some((above) => above.name === group);
    return this.#named.get(name)?.find((item) => qualifiers.every((group) => within(item, group)));
  }

  /** Each of `items` as an 01 level of one copybook. */
  describe(items: readonly DataItem[]): string {
    const lines = items.flatMap((top) => {
      const members = family(top);
      const names = new Set(members.map(({ name }) => name));
      return members.map((item) => {
        let clauses = item.clauses.join(' ');
        if (item === top) clauses = clauses.replace(/REDEFINES \S+/, '');
        // One entry of a table is named with a subscript.
        if (item === top && top.parent) clauses = clauses.replace(/OCCURS \S+(?: TO \S+)?(?: TIMES)?/, '');
        const [counter] = counterOf(item) ?? [];
        const ends = counter && !names.has(counter) && family(item).at(-1) === members.at(-1);
        // A table that ends the record has the same places whatever its count, which lies elsewhere.
        if (ends) clauses = clauses.replace(DEPENDING, '');
        return `${`${item === top ? '01' : item.level} ${item.name} ${clauses}`.trimEnd()}.`;
      });
    });
    return ['>>SOURCE FORMAT FREE', ...this.#constantsIn(lines.join('\n')), ...lines, ''].join('\n');
  }

  #constantsIn(text: string): string[] {
    const used = new Set(text.match(/[\w-]+/g));
    const entries: string[] = [];
    for (const [name, entry] of [...this.#constants].reverse()) {
      if (!used.has(name)) continue;
      entries.unshift(entry);
      for (const word of entry.match(/[\w-]+/g) ?? []) used.add(word);
    }
    return entries;
  }
}
