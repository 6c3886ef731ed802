// The output of `diff -e`, which a client sends to change some lines of a data set.
import { locate, quote } from '../../base/errors.js';
import type { RecordSink, RecordSource } from '../../stream/whole-file.js';
import { badRequest } from './errors.js';

/** `lines` take the place of the records from `start` up to but not including `end`, counted from 0. */
export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly lines: string[];
}

/** How diff writes a line that is one period: it adds `..`, and this command then drops the first. */
const DROP_PERIOD = /^s\/(\.|\^\\\.)\/\/$/;

/** The edits of a script, from the top of the data set down. */
export function parseEdits(script: Iterable<string>): Edit[] {
  const edits: Edit[] = [];
  let adding = false;
  let number = 0;
  const refusal = (cause: string) => badRequest(`Line ${number} of the edit script: ${cause}`);
  for (const line of script) {
    number++;
    const previous = edits.at(-1);
    const added = previous?.lines ?? [];
    if (adding) {
      adding = line !== '.';
      if (adding) added.push(line);
    } else if (DROP_PERIOD.test(line) && added.at(-1) === '..') added[added.length - 1] = '.';
    else if (line === 'a' && added.length > 0) adding = true;
    else {
      const [, first, last = first, command] = /^(\d{1,10})(?:,(\d{1,10}))?([acd])$/.exec(line) ?? [];
      if (!command) throw refusal(`${quote(line)} is not a command that diff -e writes`);
      const end = Number(last);
      const start = command === 'a' ? end : Number(first) - 1;
      if (start < 0 || Number(first) > end) throw refusal(`${quote(line)} names no lines`);
      if (previous && end > previous.start) throw refusal('the commands must go from the last line up');
      edits.push({ start, end, lines: [] });
      adding = command !== 'd';
    }
  }
  if (adding) throw refusal('the added text does not end with a line that is one period');
  return edits.reverse();
}

/** Puts the records of `source`, which it closes, with the edits made. The other records keep their bytes. */
export function applyEdits(
  edits: readonly Edit[],
  source: RecordSource,
  sink: RecordSink,
  putLine: (line: string) => void,
): void {
  let read = 0;
  const take = (end: number): Buffer => {
    const record = source.next();
    if (!record) throw badRequest(`The edit script names line ${end}, but there are only ${read}`);
    read++;
    return record;
  };
  try {
    for (const { start, end, lines } of edits) {
      while (read < start) sink.put(take(end));
      while (read < end) take(end);
      try {
        for (const line of lines) putLine(line);
      } catch (error) {
        throw locate(error, `the text for line ${start + 1}`);
      }
    }
    for (let record = source.next(); record; record = source.next()) sink.put(record);
  } finally {
    source.close();
  }
}
