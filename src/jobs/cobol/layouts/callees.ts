// The programs that a CALL can reach, when a field holds the name.

import { type DataItem, family, lineage } from './items.js';
import { append } from './lists.js';
import { operandsOf, wordsAfter } from './operands.js';
import type { Program } from './program.js';

const CHANGES_NOTHING = /^(?:CANCEL|DISPLAY|IF|EVALUATE|WHEN)$/;
/** The clauses by which an item's bytes have another name, or do not start with what is moved there. */
const OBSCURES = /^(?:REDEFINES|GLOBAL|EXTERNAL|BASED|JUST|JUSTIFIED)$/;
const LITERAL = /^["']([^"']*)["']$/;
const NO_TEXT = /^(?:IS|ARE|SPACES?)$/;

/** Items are told apart only by their own names, so two of one name share what is known of either. */
export class Callees {
  /** The literals that are moved to each item. */
  readonly #given = new Map<string, string[]>();
  /** The items that may get anything else. */
  readonly #changed = new Set<string>();
  /** The items whose address is passed on, which lays their whole record open. */
  readonly #lent = new Set<string>();
  readonly #known = new Map<DataItem, string[] | undefined>();

  constructor(readonly program: Program) {
    for (const words of program.statements) this.#statement(words);
  }

  #statement(words: readonly string[]): void {
    const [verb = '', subject = ''] = words;
    if (CHANGES_NOTHING.test(verb)) return;
    if (verb === 'CALL' || words.includes('ADDRESS')) {
      for (const word of words.slice(verb === 'CALL' ? 2 : 1)) this.#lent.add(word);
    } else if (verb === 'MOVE') {
      const literal = words[2] === 'TO' && (LITERAL.test(subject) || NO_TEXT.test(subject));
      for (const { names, part } of operandsOf(wordsAfter(words, 'TO')))
        if (literal && !part) append(this.#given, names[0] as string, subject);
        else this.#changed.add(names[0] as string);
    } else for (const word of words) this.#changed.add(word);
  }

  /** The names that a field of `length` bytes can hold. Undefined unless it gets only literals. */
  of(item: DataItem, length: number): string[] | undefined {
    if (!this.#known.has(item)) {
      const words = this.#isPrivate(item)
        ? [...item.values, ...(this.#given.get(item.name) ?? [])]
        : undefined;
      const texts = words?.filter((word) => !NO_TEXT.test(word)).map((word) => LITERAL.exec(word)?.[1]);
      const names = texts?.every((text) => text !== undefined)
        ? texts.map((text) => text.slice(0, length).trim().toUpperCase())
        : undefined;
      this.#known.set(item, names && [...new Set(names)]);
    }
    return this.#known.get(item);
  }

  /** Whether only its own VALUE, and the literals that are moved to it by name, can fill an item. */
  #isPrivate(item: DataItem): boolean {
    const { items, linkage } = this.program;
    const line = lineage(item);
    const record = line.at(-1) as DataItem;
    const redefined = (member: DataItem) => {
      const siblings = member.parent?.children ?? items.records;
      return siblings[siblings.indexOf(member) + 1]?.clauses.includes('REDEFINES');
    };
    if (item.children.length > 0 || item.file || linkage.has(record.name) || items.renamed.has(record))
      return false;
    if (!items.records.includes(record) || family(record).some(({ name }) => this.#lent.has(name)))
      return false;
    return line.every(
      (member) =>
        !this.#changed.has(member.name) &&
        !member.clauses.some((word) => OBSCURES.test(word)) &&
        !redefined(member) &&
        (member === item || (member.values.length === 0 && !this.#given.has(member.name))),
    );
  }
}
