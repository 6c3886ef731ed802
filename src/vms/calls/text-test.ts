// Perl's -T and -B, which guess from the start of a file.
import { isUtf8 } from 'node:buffer';
import type { VmsEntry } from '../directory/entry.js';
import type { Lookup } from '../directory/lookup.js';
import { holdsBytes } from '../rms/attributes.js';
import { openBytes, openSource } from '../whole-file.js';

const SAMPLE_BYTES = 512;
/** The controls that text may hold: BS, HT, LF, VT, FF, CR and ESC. */
const TEXT_CONTROLS = [8, 9, 10, 11, 12, 13, 27];

/** The first bytes as a program reads them, without record counts. */
function sampleOf(lookup: Lookup, { name, recfm, attributes }: VmsEntry): Buffer {
  const isBytes = holdsBytes(recfm ?? 'VAR');
  const lineEnd = Buffer.from(isBytes || attributes.rat === 'NONE' ? '' : '\n');
  const source = (isBytes ? openBytes : openSource)(lookup, `_${name}`);
  try {
    let sample = Buffer.alloc(0);
    for (let piece = source.next(); piece; piece = sample.length < SAMPLE_BYTES ? source.next() : null)
      sample = Buffer.concat([sample, piece, lineEnd]);
    return sample.subarray(0, SAMPLE_BYTES);
  } finally {
    source.close();
  }
}

function isText(sample: Buffer): boolean {
  // A full sample may end within a character.
  const cuts = sample.length === SAMPLE_BYTES ? [0, 1, 2, 3] : [0];
  const wholes = cuts.map((cut) => sample.subarray(0, sample.length - cut));
  if (wholes.some((whole) => whole.some((byte) => byte > 0x7f) && isUtf8(whole))) return true;
  const odd = sample.filter((byte) => byte > 0x7e || (byte < 0x20 && !TEXT_CONTROLS.includes(byte)));
  return !sample.includes(0) && odd.length * 3 <= sample.length;
}

/** An empty file looks like both kinds, and a directory is binary. */
export function looksLike(lookup: Lookup, entry: VmsEntry, kind: 'text' | 'binary'): boolean {
  if (entry.org === 'DIR') return kind === 'binary';
  const sample = sampleOf(lookup, entry);
  return sample.length === 0 || isText(sample) === (kind === 'text');
}
