// The ODS-5 spelling of one field of a file spec. Fields are kept escaped, in one canonical way,
// so that equal names are equal strings and a wildcard is never mistaken for a literal `%`.

import { hexNumber } from '../../base/hex.js';
import { nodeCrypto } from '../../base/lazy-node.js';
import { matchesSequence } from '../../codec/wildcard.js';

const FORBIDDEN = '"*\\:<>/?|';
const PUNCTUATION = "!#&'()+,;=@[]^{}`%.";
/** One character of a field: an escape, or itself. */
const CHARACTER = /\^(?:[Uu][\dA-Fa-f]{4}|[\dA-Fa-f]{2}|.)|./gs;

/** The characters of `text`, each escape as one. */
export function charactersOf(text: string): string[] {
  return text.match(CHARACTER) ?? [];
}

/** How a name spells `literal`; undefined if no name may hold it. */
export function spell(literal: string): string | undefined {
  const point = literal.charCodeAt(0);
  if (point < 0x20 || FORBIDDEN.includes(literal)) return undefined;
  if (literal === ' ') return '^_';
  if (PUNCTUATION.includes(literal)) return `^${literal}`;
  if (point > 0xff) return `^U${hexNumber(point, 4)}`;
  return (point >= 0x7f && point <= 0xa0) || point === 0xff ? `^${hexNumber(point, 2)}` : literal;
}

/** The character that one of `charactersOf` a canonical field stands for. */
export function literalOf(character: string): string {
  if (character.length > 2)
    return String.fromCharCode(Number.parseInt(character.slice(character.length > 3 ? 2 : 1), 16));
  return character === '^_' ? ' ' : character.slice(-1);
}

/** The canonical form of one of `charactersOf`; undefined if it is not allowed as written. */
export function canonical(character: string): string | undefined {
  if (character.length > 2) return spell(literalOf(character));
  if (character.length === 2) {
    const literal = character.charAt(1);
    if (literal === '_') return '^_';
    return `${PUNCTUATION} $-~`.includes(literal) ? spell(literal) : undefined;
  }
  if (character === '*' || character === '%') return character;
  if (character === '?') return '%';
  return character !== '.' && PUNCTUATION.includes(character) ? undefined : spell(character);
}

/** Upper case as the file system has it: one letter for one, within Latin-1. */
export function foldCase(field: string): string {
  if (!/[a-zà-þ]/.test(field)) return field;
  return field.replace(/[a-zà-öø-þ]+/g, (letters) => letters.toUpperCase());
}

export function hasWildcard(field: string): boolean {
  return /[*%]/.test(field) && charactersOf(field).some((character) => '*%'.includes(character));
}

/** Whether `field` matches `pattern`, whatever their case. An escape counts as one character. */
export function matchesField(pattern: string, field: string): boolean {
  return matchesSequence(
    charactersOf(foldCase(pattern)),
    charactersOf(foldCase(field)),
    (element) => element === '*',
    (element, character) => element === '%' || element === character,
  );
}

/** A name that is valid in every mode, and that no other call gives. */
export function temporaryName(): string {
  return `TMP${nodeCrypto().randomUUID().replaceAll('-', '').toUpperCase()}`;
}
