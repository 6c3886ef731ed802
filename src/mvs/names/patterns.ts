import { quote } from '../../base/errors.js';
import { matchesSequence, matchesWildcard } from '../../codec/wildcard.js';
import { mvsError } from '../errors.js';
import { upper } from './names.js';

/** A data set name with wildcards: `%` is one character, `*` a run in one qualifier, `**` any qualifiers. */
export class NamePattern {
  /** What every matching name starts with. */
  readonly literalStart: string;
  readonly #qualifiers: string[];

  /** As a `level`, it also matches names that have further qualifiers, as in ISPF 3.4. */
  constructor(pattern: unknown, level: boolean) {
    const text = typeof pattern === 'string' && pattern.length <= 88 ? upper(pattern.trim()) : '';
    this.#qualifiers = text.split('.');
    const valid = (part: string) => part === '**' || (/^[A-Z0-9$#@*%-]+$/.test(part) && !part.includes('**'));
    if (!this.#qualifiers.every(valid)) {
      const rule = 'use qualifiers with * and %, or ** as a whole qualifier, and no quotes';
      throw mvsError('EINVAL', 'badName', `${quote(pattern)}: not a valid data set pattern: ${rule}`);
    }
    this.literalStart = (text.split(/[*%]/)[0] ?? '').replace(/\.$/, '');
    if (level) this.#qualifiers.push('**');
  }

  matches(dsname: string): boolean {
    return matchesSequence(this.#qualifiers, dsname.split('.'), (part) => part === '**', matchesWildcard);
  }
}
