// How each record format is read and written: through a handle, and whole for fixtures and transfers.
import { codepageOf } from '../codec/codepage.js';
import { type Access, type Channel, misuse } from '../stream/access.js';
import { LineStream } from '../stream/line-stream.js';
import { RecordAccess } from '../stream/record-access.js';
import type { RecordFile } from '../stream/record-file.js';
import type { RecordShape, RecordSink, RecordSource } from '../stream/records.js';
import { type Layout, layoutOf, MAX_RECORD_BYTES } from './attributes.js';
import type { OpenFile } from './open-file.js';
import { StreamAccess } from './stream-access.js';
import { Terminator } from './terminator.js';

/** The longest line of a stream file that is taken as one record; it still fits in a string. */
const MAX_LINE_BYTES = 2 ** 28;

function shapeOf({ rfm, mrs, codepage }: Layout): RecordShape {
  const max = mrs || (rfm === 'VAR' ? MAX_RECORD_BYTES : MAX_LINE_BYTES);
  return { codepage: codepageOf(codepage), max, fixed: false, padsEmpty: false, label: `${rfm} ${max}` };
}

function terminatorOf({ rfm }: Layout): Terminator | undefined {
  return rfm === 'VAR' ? undefined : new Terminator(rfm);
}

/** RMS rewrites a record of a sequential file only at the length it has. */
function checkUpdate(channel: Channel, file: RecordFile, number: number, bytes: Buffer): void {
  const length = !channel.append && number < file.count ? file.view(number).length : 0;
  if (bytes.length >= length) return;
  throw misuse(channel, 'wrongLength', `a record of ${length} bytes cannot be replaced by ${bytes.length}`);
}

class VariableRecords extends RecordAccess {
  override writeRecord(bytes: Buffer, slot: number | undefined): number {
    checkUpdate(this.channel, this.file, this.number, bytes);
    return super.writeRecord(bytes, slot);
  }
}

class VariableLines extends LineStream {
  override writeRecord(bytes: Buffer, slot: number | undefined): number {
    checkUpdate(this.channel, this.file, this.number, bytes);
    return super.writeRecord(bytes, slot);
  }
}

export function accessFor(channel: Channel, { entry, file }: OpenFile): Access {
  const layout = layoutOf(entry);
  const terminator = terminatorOf(layout);
  const { max, codepage } = shapeOf(layout);
  const rules = { max, fixed: false, pad: codepage.blank, keepsEmpty: true, extensible: true };
  const stream = { ...rules, flushEndsRecord: true };
  if (terminator) return new StreamAccess(channel, file, { ...stream, bytePositions: true }, terminator);
  if (layout.rat === 'NONE') return new VariableRecords(channel, file, rules);
  const lines = { ...stream, readsOneRecord: true, trims: false, padsEmpty: false, wraps: true };
  return new VariableLines(channel, file, lines);
}

export function sinkFor({ entry, file }: OpenFile): RecordSink {
  const layout = layoutOf(entry);
  const terminator = terminatorOf(layout);
  const put = (record: Buffer): void => {
    if (!terminator) return file.append(record, 0, record.length);
    const line = terminator.close(entry.name, record);
    terminator.cut(line, (start, end) => file.append(line, start, end));
  };
  return { shape: shapeOf(layout), put };
}

export function sourceFor({ entry, file }: OpenFile): RecordSource {
  const layout = layoutOf(entry);
  const terminator = terminatorOf(layout);
  let number = 0;
  let closed = false;
  const stored = () => (!closed && file.has(number) ? file.take(number++) : null);
  const close = (): void => {
    if (closed) return;
    closed = true;
    file.close(false);
  };
  return { shape: shapeOf(layout), next: terminator ? () => terminator.join(stored) : stored, close };
}
