import type { Codepage } from '../../../codec/codepage.js';
import type { Advancing } from '../declaration.js';

/** The ASA characters that advance 0 to 3 lines, and then those that skip to channels 1 to 12. */
const CONTROLS = '+ 0-123456789ABC';
const MOST_LINES = 3;
const NEXT_LINE: Advancing = { when: 'after', lines: 1 };

/** Turns ADVANCING into ASA control characters, which move the paper before their line is printed. */
export class Carriage {
  readonly #controls: Buffer;
  /** What the last WRITE BEFORE ADVANCING left to do. Undefined until the first line. */
  #owed: Advancing['lines'] | undefined;

  /** `skip` writes an empty line, for a movement that one character cannot make. */
  constructor(
    codepage: Codepage,
    private readonly skip: (control: number) => void,
  ) {
    this.#controls = codepage.encode(CONTROLS);
  }

  /** The control character of the next line. */
  advance({ when, lines }: Advancing = NEXT_LINE): number {
    const owed = this.#owed;
    this.#owed = when === 'before' ? lines : 0;
    if (when === 'before') return this.#move(owed ?? 1);
    if (typeof owed !== 'object') return this.#move(typeof lines === 'object' ? lines : lines + (owed ?? 0));
    if (lines === 0) return this.#move(owed);
    this.skip(this.#move(owed));
    return this.#move(lines);
  }

  #move(lines: Advancing['lines']): number {
    if (typeof lines === 'object') return this.#controls[MOST_LINES + lines.channel] as number;
    let left = Math.max(0, lines);
    for (; left > MOST_LINES; left -= MOST_LINES) this.skip(this.#controls[MOST_LINES] as number);
    return this.#controls[left] as number;
  }
}
