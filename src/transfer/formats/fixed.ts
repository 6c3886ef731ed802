import { locate, RecfsError } from '../../base/errors.js';
import type { RecordSink } from '../../stream/whole-file.js';
import { layoutIn } from '../../vms/rms/formats.js';
import { CHUNK_BYTES, chunksOf, type HostInput } from '../host/input.js';

const LINE_ENDS = [
  ['CRLF', '\r\n'],
  ['LF', '\n'],
] as const;

/** The line end that follows every record, if the file is really text. */
function lineEndAfter(input: HostInput, length: number): string | undefined {
  const sample = input.read(0, (length + 2) * 64).toString('latin1');
  return LINE_ENDS.find(([, end]) => {
    const step = length + end.length;
    if (input.size % step !== 0 && input.size % step !== length) return false;
    for (let at = length; at < sample.length - 1; at += step) if (!sample.startsWith(end, at)) return false;
    return sample.startsWith(end, length);
  })?.[0];
}

function likelyCause(input: HostInput, length: number): string {
  const lineEnd = lineEndAfter(input, length);
  if (lineEnd) return `each record is followed by the line end ${lineEnd}, so use format text`;
  const fitting = Array.from({ length: 32760 }, (_, i) => i + 1).filter((lrecl) => input.size % lrecl === 0);
  const nearest = fitting.sort((a, b) => Math.abs(a - length) - Math.abs(b - length)).slice(0, 3);
  return `it may have line ends (use format text) or another LRECL (${nearest.join(', ')} would fit)`;
}

/** Whether a NUL follows each record of an odd `length`, as on a VMS disk. All NULs read the same either way. */
function hasPads(input: HostInput, length: number): boolean {
  const step = length + 1;
  if (length % 2 === 0 || input.size % step !== 0) return false;
  let hasData = false;
  for (const chunk of chunksOf(input, 0, input.size, Math.ceil(CHUNK_BYTES / step) * step)) {
    for (let at = length; at < chunk.length; at += step) if (chunk[at] !== 0) return false;
    hasData ||= chunk.some((byte) => byte !== 0);
  }
  return hasData;
}

/** Cuts a host file into records of the greatest length that `sink` takes. Nothing is converted. */
export function readFixed(input: HostInput, sink: RecordSink): void {
  const length = sink.shape.max;
  if (layoutIn(sink.shape) && hasPads(input, length)) {
    const cause = `each record of ${length} bytes is followed by a pad, as on a VMS disk`;
    throw new RecfsError('EINVAL', `${cause}; use format rms, or binary if those NULs are data`);
  }
  const remainder = input.size % length;
  if (remainder !== 0) {
    const cause = `its ${input.size} bytes are no multiple of LRECL ${length}, leaving a remainder of ${remainder}`;
    throw new RecfsError('EINVAL', `${cause}; ${likelyCause(input, length)}`);
  }
  // Some numbers of lines make up a whole number of records, each shifted a little further.
  if (input.size > length * 8 && lineEndAfter(input, length)) {
    throw new RecfsError('EINVAL', likelyCause(input, length));
  }
  let number = 0;
  for (const chunk of chunksOf(input, 0, input.size, Math.ceil(CHUNK_BYTES / length) * length)) {
    try {
      for (let at = 0; at < chunk.length; at += length, number++) sink.put(chunk.subarray(at, at + length));
    } catch (error) {
      throw locate(error, `record ${number + 1}`);
    }
  }
}
