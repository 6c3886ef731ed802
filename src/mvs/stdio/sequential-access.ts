import { blocksOf, DESCRIPTOR_BYTES } from '../../codec/blocking.js';
import { type Access, type Channel, checkNoSlot, misuse, tooLong } from '../../stream/access/access.js';
import { BinaryStream } from '../../stream/access/binary-stream.js';
import { LineStream } from '../../stream/access/line-stream.js';
import { RecordAccess, type RecordRules } from '../../stream/access/record-access.js';
import { DerivedFile } from '../../stream/files/derived-file.js';
import { type RecordFile, viewsOf } from '../../stream/files/record-file.js';
import { blockingOf, type Dcb, maxRecordLength, parseRecfm } from '../catalog/dcb.js';
import { AsaStream } from './asa-stream.js';
import type { Mode } from './mode.js';

/** `file` as a reader of whole blocks sees it, each less its first `skip` bytes. */
export function asBlocks(file: RecordFile, dcb: Dcb, skip = 0): RecordFile {
  function* blocks() {
    for (const block of blocksOf(viewsOf(file), blockingOf(dcb))) yield block.subarray(skip);
  }
  return new DerivedFile(blocks, (abend) => file.close(abend));
}

/** Writes with `type=blocked`: each call gives a block's records, variable ones with their length words. */
class BlockWriter extends RecordAccess {
  constructor(
    channel: Channel,
    file: RecordFile,
    rules: RecordRules,
    private readonly dcb: Dcb,
  ) {
    super(channel, file, rules);
  }

  override writeRecord(block: Buffer, slot: number | undefined): number {
    checkNoSlot(this.channel, slot);
    const { format, blocked } = parseRecfm(this.dcb.recfm);
    const word = format === 'V' ? DESCRIPTOR_BYTES : 0;
    if (block.length + word > this.dcb.blksize)
      throw tooLong(this.channel, block.length, this.dcb.blksize - word);
    const records: Buffer[] = [];
    for (let start = 0; start < block.length; ) {
      const stated = word && start + word <= block.length ? block.readUInt16BE(start) : 0;
      const length = { F: this.rules.max, U: block.length, V: stated }[format];
      const whole = length >= word && start + length <= block.length && !(word && block[start + 2]);
      if (!whole || length - word > this.rules.max || (start > 0 && !blocked)) {
        throw misuse(this.channel, 'wrongLength', `the block does not hold whole records at byte ${start}`);
      }
      records.push(block.subarray(start + word, start + length));
      start += length;
    }
    for (const record of records) this.add(record);
    return block.length;
  }
}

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
    return new BinaryStream(channel, file, { ...rules, bytePositions: fixed || mode.byteseek });
  const text = { ...rules, pad: channel.codepage.blank, keepsEmpty: keepsEmpty || fixed };
  if (control === 'A') return new AsaStream(channel, file, text);
  const alsoEnds = channel.codepage.encode('\r')[0];
  return new LineStream(channel, file, { ...text, trims: fixed, padsEmpty: !fixed && !keepsEmpty, alsoEnds });
}
