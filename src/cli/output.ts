import { writeSync } from 'node:fs';
import { codeOf, onHost } from '../errors.js';
import { backOff } from '../store/sqlite-errors.js';

const BUFFER_BYTES = 65536;

/** The reader of standard output has gone, as `head` does. */
export class OutputClosed extends Error {}

/** Writes all of `bytes` to a descriptor, waiting for a slow reader so that output never piles up in memory. */
export function writeAll(descriptor: number, bytes: Buffer): void {
  onHost('standard output', () => {
    for (let done = 0; done < bytes.length; ) {
      try {
        done += writeSync(descriptor, bytes, done);
      } catch (error) {
        if (codeOf(error) === 'EPIPE') throw new OutputClosed();
        if (codeOf(error) !== 'EAGAIN') throw error;
        backOff(2);
      }
    }
  });
}

/** `text` with a dot for each character that could move a terminal's cursor or change its state. */
export function printable(text: string): string {
  return text.replace(/(?!\t)[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, '.');
}

/** Buffered standard output. */
export class Output {
  #pending = '';

  /** Prints a line for people. */
  line(text = ''): void {
    this.text(`${printable(text)}\n`);
  }

  /** Prints text that is already safe, or is not going to a terminal. */
  text(text: string): void {
    this.#pending += text;
    if (this.#pending.length >= BUFFER_BYTES) this.flush();
  }

  json(value: unknown): void {
    const escaped = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
    this.text(`${JSON.stringify(value, null, 2).replace(/[\x7f-\x9f]/g, escaped)}\n`);
  }

  /** Prints rows in columns. A column whose cells below the first row are numbers is aligned on the right. */
  table(rows: readonly (readonly (string | number | null)[])[]): void {
    const columns = (rows[0] ?? []).map((_, column) => ({
      width: rows.reduce((widest, row) => Math.max(widest, String(row[column] ?? '').length), 0),
      numeric: rows.some((row) => typeof row[column] === 'number'),
    }));
    for (const row of rows) {
      const cells = columns.map(({ width, numeric }, column) => {
        const cell = String(row[column] ?? '');
        return numeric ? cell.padStart(width) : cell.padEnd(width);
      });
      this.line(cells.join('  ').trimEnd());
    }
  }

  flush(): void {
    const bytes = Buffer.from(this.#pending);
    this.#pending = '';
    writeAll(1, bytes);
  }
}
