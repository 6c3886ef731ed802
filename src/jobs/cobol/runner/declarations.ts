// Builds a file's declaration from its FCD, from what runner.c adds to that, and from what the source says.

import { ddnameOf, type FileDeclaration, type KeyDeclaration } from '../declaration.js';
import type { NamedFile } from '../files/sort-file.js';
import { unsupported } from '../files/status.js';
import { type Fcd, keysIn } from './fcd.js';
import type { Note } from './protocol.js';
import type { Unit } from './units.js';

export interface Declared extends NamedFile {
  readonly isSortFile: boolean;
  /** Its RECORD clause has DEPENDING ON. */
  readonly depending: boolean;
}

function keysOf(name: string, block: Buffer): KeyDeclaration[] {
  const keys = keysIn(block);
  if (keys.some((fields) => fields.length > 1)) unsupported(`${name}: a key of several fields`);
  // IBM's compiler refuses this too, and libcob would take the first of the two for both.
  if (new Set(keys.flat().map(({ offset }) => offset)).size < keys.length)
    unsupported(`${name}: a key that starts where another does`);
  return keys.flat();
}

export function readDeclaration(
  { words, bytes }: Note,
  fcd: Fcd,
  units: readonly Unit[],
  opened: FileDeclaration['opened'],
): Declared {
  const [program = '', name = ''] = words;
  const [isSortFile, depending, linage, slotDigits] = words.slice(2, 6).map(Number);
  if (linage) unsupported(`${name}: LINAGE`);
  // The FCD's own name for the file is stale after an OPEN has failed.
  const ddname = ddnameOf(words.slice(6).join(' '));
  const own = units.filter(({ programs }) => programs.includes(program));
  const named = (own.length > 0 ? own : units)
    .flatMap((unit) => unit.files())
    .filter((source) => source.name.toUpperCase() === name.toUpperCase());
  const source = named.find((each) => each.ddname === ddname) ?? named[0];
  const described = fcd.describe();
  const whole = !depending && described.minLength === described.maxLength;
  const declaration: FileDeclaration = {
    ...described,
    ddname,
    organisation: isSortFile ? 'sequential' : described.organisation,
    variable: source?.variable ?? !whole,
    keys: keysOf(name, bytes),
    maxSlot: slotDigits ? 10 ** slotDigits - 1 : undefined,
    source,
    opened,
  };
  return { name, declaration, isSortFile: Boolean(isSortFile), depending: Boolean(depending), whole };
}
