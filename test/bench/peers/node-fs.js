// A plain host file through large buffers: the limit that no record store can pass.

import { once } from 'node:events';
import { closeSync, createReadStream, fsyncSync, openSync, readSync, writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { fold } from '../data.js';

const RECORD_BYTES = 80;
const BUFFER_BYTES = RECORD_BYTES * 800;

export function writeSequential(path, records) {
  const file = openSync(path, 'w');
  const buffer = Buffer.allocUnsafe(BUFFER_BYTES);
  let used = 0;
  for (const record of records) {
    buffer.set(record, used);
    used = (used + RECORD_BYTES) % BUFFER_BYTES;
    if (used === 0) writeFileSync(file, buffer);
  }
  writeFileSync(file, buffer.subarray(0, used));
  fsyncSync(file);
  closeSync(file);
}

/** Each record is a Buffer that the caller may keep, as in recfs. */
export function readSequential(path) {
  const file = openSync(path, 'r');
  let sum = 0;
  for (let size = 1; size > 0; ) {
    const buffer = Buffer.allocUnsafe(BUFFER_BYTES);
    size = readSync(file, buffer);
    for (let at = 0; at < size; at += RECORD_BYTES) sum = fold(sum, buffer.subarray(at, at + RECORD_BYTES));
  }
  closeSync(file);
  return sum;
}

export function writeLines(path, lines) {
  writeFileSync(path, `${[...lines].join('\n')}\n`);
}

/** The `line` event is faster than `for await`. */
export async function readLines(path) {
  let characters = 0;
  const lines = createInterface({ input: createReadStream(path), crlfDelay: Number.POSITIVE_INFINITY });
  lines.on('line', (line) => {
    characters += line.length;
  });
  await once(lines, 'close');
  return characters;
}
