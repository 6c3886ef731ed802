import { DESCRIPTOR_BYTES } from '../../codec/blocking.js';
import type { Access, Channel } from '../../stream/access/access.js';
import { BinaryStream } from '../../stream/access/binary-stream.js';
import { LineStream } from '../../stream/access/line-stream.js';
import { RecordAccess } from '../../stream/access/record-access.js';
import type { RecordFile } from '../../stream/files/record-file.js';
import { type Dcb, maxRecordLength, parseRecfm } from '../catalog/dcb.js';
import { AsaStream } from './asa-stream.js';
import { asBlocks, BlockWriter } from './blocked.js';
import type { Mode } from './mode.js';

export interface SequentialOptions {
  /** False for a member opened for update. */
  readonly extensible: boolean;
  /** `_EDC_ZERO_RECLEN=Y`: in RECFM V, an empty line is an empty record. */
  readonly zeroLengthRecords: boolean;
}

/** The access that an fopen mode gives to sequential records. */
export function sequentialAccess(
  channel: Channel,
  file: RecordFile,
  dcb: Dcb,
  mode: Mode,
  { extensible, zeroLengthRecords }: SequentialOptions,
): Access {
  const { format, control } = parseRecfm(dcb.recfm);
  const fixed = format === 'F';
  const keepsEmpty = format === 'V' && (zeroLengthRecords || Boolean(mode.keepEmpty));
  const rules = { max: maxRecordLength(dcb), fixed, pad: 0, keepsEmpty, extensible };
  if (mode.type === 'record') return new RecordAccess(channel, file, rules);
  if (mode.type === 'blocked') {
    if (channel.writable) return new BlockWriter(channel, file, rules, dcb);
    return new RecordAccess(channel, asBlocks(file, dcb, format === 'V' ? DESCRIPTOR_BYTES : 0), rules);
  }
  if (mode.binary)
    return new BinaryStream(channel, file, { bytePositions: fixed || mode.byteseek, ...rules });
  const text = { ...rules, pad: channel.codepage.blank, keepsEmpty: keepsEmpty || fixed };
  if (control === 'A') return new AsaStream(channel, file, text);
  const alsoEnds = channel.codepage.encode('\r')[0];
  return new LineStream(channel, file, { trims: fixed, padsEmpty: !fixed && !keepsEmpty, alsoEnds, ...text });
}
