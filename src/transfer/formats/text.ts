import { locate } from '../../base/errors.js';
import { lineToRecord, type RecordSink } from '../../stream/whole-file.js';
import type { HostInput } from '../host/input.js';
import { hostText, linesOf } from '../host/text.js';

/** Stores each line of a host text file as a record. */
export function readText(input: HostInput, sink: RecordSink, encoding?: string): void {
  let number = 0;
  for (const line of linesOf(hostText(input, encoding))) {
    number++;
    try {
      sink.put(lineToRecord(line, sink.shape));
    } catch (error) {
      throw locate(error, `line ${number}`);
    }
  }
}
