import { codepageOf } from '../../codec/codepage.js';
import type { Store } from '../../store/store.js';

/** Names may hold these three bytes, which each country's code page shows as letters of its own. */
const NATIONAL = Buffer.of(0x5b, 0x7b, 0x7c);
const IN_THE_US = '$#@';

/** A name as the catalog spells it: with `$`, `#` and `@` for what the volume's code page has at their bytes. */
export function inUsLetters<Name>(name: Name, store: Store): Name {
  if (typeof name !== 'string' || !/[\x80-\uffff]/.test(name)) return name;
  const codepage = codepageOf(store.settings.codepage);
  if (!codepage.ebcdic) return name;
  const letters = codepage.decode(NATIONAL);
  const inUs = (letter: string) =>
    IN_THE_US[letters.indexOf(letter)] ?? IN_THE_US[letters.indexOf(letter.toUpperCase())];
  return name.replace(/[\x80-\uffff]/g, (letter) => inUs(letter) ?? letter) as Name;
}
