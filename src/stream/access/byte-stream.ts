import { copyInto, copyOf, NO_BYTES } from '../../base/bytes.js';
import { runAll } from '../../base/resources.js';
import type { RecordFile } from '../files/record-file.js';
import { type Channel, misuse, SEEK_END, SEEK_SET, seekTarget, type Whence } from './access.js';
import { RecordAccess, type RecordRules } from './record-access.js';

/** An opaque position is `(record + 1) * TOKEN + offset`, so that a guessed byte count is refused. */
const TOKEN = 2 ** 25;

export interface StreamRules extends RecordRules {
  /** Positions are byte counts. Otherwise they are opaque. Needs each record to appear as it is stored. */
  readonly bytePositions?: boolean;
  /** A flush or seek ends an unfinished record. Otherwise only close does. */
  readonly flushEndsRecord?: boolean;
  /** A read with a limit stops at the end of a record. */
  readonly readsOneRecord?: boolean;
}

/** A sequential file seen as a run of bytes. Subclasses say how records appear in it and how it is written. */
export abstract class ByteStream extends RecordAccess {
  override readonly byRecord = false;
  /** How far into record `number`, as it appears in the stream. */
  protected offset = 0;
  /** An unfinished record, which follows the stored ones. Only this handle sees it. */
  #unfinished: Buffer = NO_BYTES;
  protected unfinishedLength = 0;

  constructor(
    channel: Channel,
    file: RecordFile,
    protected override readonly rules: StreamRules,
  ) {
    super(channel, file, rules);
  }

  /** Stored record `number` as it appears in the stream. May return `record` itself. */
  protected abstract image(record: Buffer, number: number): Buffer;
  abstract override write(bytes: Buffer): number;

  protected get unfinished(): Buffer {
    return this.#unfinished.subarray(0, this.unfinishedLength);
  }

  /** Writes into the unfinished record at the present offset, and moves on. */
  protected hold(bytes: Buffer, start: number, end: number): void {
    const length = this.offset + end - start;
    if (length > this.#unfinished.length) this.#unfinished = Buffer.concat([this.#unfinished], length * 2);
    copyInto(this.#unfinished, this.offset, bytes, start, end);
    this.offset = length;
    this.unfinishedLength = Math.max(this.unfinishedLength, length);
  }

  /** Stores the unfinished record, if there is one, and moves to the end. */
  protected finishRecord(): void {
    if (this.unfinishedLength === 0) return;
    const record = this.unfinished;
    this.unfinishedLength = 0;
    this.offset = 0;
    this.add(record);
  }

  /** Forgets the record being written, as keeping its start would store it cut or joined to the next. */
  protected dropUnfinished(): boolean {
    const begun = this.number >= this.file.count && this.offset > 0;
    if (begun) this.unfinishedLength = this.offset = 0;
    return begun;
  }

  protected moveToEnd(): void {
    this.number = this.file.count;
    this.offset = this.unfinishedLength;
  }

  protected imageAt(number: number): Buffer | undefined {
    if (this.file.has(number)) return this.image(this.file.view(number), number);
    return number === this.file.count && this.unfinishedLength > 0 ? this.unfinished : undefined;
  }

  /** The unread part of the next record that has any; borrowed. */
  #ahead(): Buffer | undefined {
    for (let image = this.imageAt(this.number); image; image = this.imageAt(this.number)) {
      if (this.offset < image.length) return this.offset === 0 ? image : image.subarray(this.offset);
      if (this.number >= this.file.count) return undefined;
      this.number++;
      this.offset = 0;
    }
    return undefined;
  }

  /** Passes `length` of the `available` bytes that `#ahead` gave. */
  #pass(length: number, available: number): void {
    const finished = length === available && this.number < this.file.count;
    this.offset = finished ? 0 : this.offset + length;
    if (finished) this.number++;
  }

  /** Reads up to `limit` bytes, stopping after a `stop` byte. */
  #gather(limit: number, stop?: number): Buffer | null {
    const oneRecord = this.rules.readsOneRecord && limit !== Number.POSITIVE_INFINITY;
    let bytes = NO_BYTES;
    let total = 0;
    for (let ahead = this.#ahead(); ahead; ahead = this.#ahead()) {
      const found = stop === undefined ? -1 : ahead.indexOf(stop);
      const length = Math.min(found < 0 ? ahead.length : found + 1, limit - total);
      if (total + length > bytes.length) bytes = Buffer.concat([bytes], Math.min(total * 2 + length, limit));
      copyInto(bytes, total, ahead, 0, length);
      total += length;
      this.#pass(length, ahead.length);
      if (found >= 0 || total === limit || oneRecord) return bytes.subarray(0, total);
    }
    return total === 0 ? null : bytes.subarray(0, total);
  }

  override read(limit: number): Buffer | null {
    return this.#gather(limit);
  }

  /** The bytes up to and including the next newline. */
  readThroughNewline(): Buffer | null {
    return this.#gather(Number.POSITIVE_INFINITY, this.channel.codepage.newline);
  }

  override readLine(): string | null {
    const { codepage, lossy } = this.channel;
    const line = this.readThroughNewline();
    if (!line) return null;
    return codepage.decode(line, 0, line.length - Number(line.at(-1) === codepage.newline), lossy);
  }

  /** The stored record; of one partly read, the rest. */
  override readRecord(): Buffer | null {
    const { offset } = this;
    const record = super.readRecord();
    if (record) {
      this.offset = 0;
      return offset === 0 ? record : record.subarray(offset);
    }
    if (offset >= this.unfinishedLength) return null;
    this.moveToEnd();
    return copyOf(this.unfinished, offset);
  }

  override writeRecord(bytes: Buffer, slot: number | undefined): number {
    if (this.channel.append || this.number >= this.file.count) this.finishRecord();
    else if (this.offset > 0) throw misuse(this.channel, 'unsuitable', 'the position is inside a record');
    return super.writeRecord(bytes, slot);
  }

  override eof(): boolean {
    return this.#ahead() === undefined;
  }

  override tell(): number {
    if (this.rules.bytePositions) return this.file.positionOf(this.number) + this.offset;
    return this.number === 0 && this.offset === 0 ? 0 : (this.number + 1) * TOKEN + this.offset;
  }

  override seek(offset: number, whence: Whence): void {
    this.flush();
    this.file.has(this.file.count);
    if (this.rules.bytePositions) {
      this.#seekByte(seekTarget(offset, whence, this.tell(), this.file.bytes + this.unfinishedLength));
    } else if (whence === SEEK_SET) {
      this.#seekToken(offset);
    } else if (whence === SEEK_END) {
      this.#walk(this.file.count, this.imageAt(this.file.count)?.length ?? 0, offset);
    } else if (offset !== 0) {
      this.#walk(this.number, this.offset, offset);
    }
  }

  #outside(): Error {
    return misuse(this.channel, 'badSeek', 'the position is outside the file');
  }

  #seekByte(target: number): void {
    const { bytes } = this.file;
    if (target < 0) throw this.#outside();
    if (target > bytes + this.unfinishedLength)
      return this.seekPastEnd(target - bytes - this.unfinishedLength);
    [this.number, this.offset] =
      target < bytes ? this.file.locate(target) : [this.file.count, target - bytes];
  }

  /** Moves `gap` bytes beyond the end, where the format allows it. */
  protected seekPastEnd(_gap: number): void {
    throw this.#outside();
  }

  #seekToken(token: number): void {
    const number = token === 0 ? 0 : Math.floor(token / TOKEN) - 1;
    const offset = token % TOKEN;
    if (number < 0 || number > this.file.count || offset > (this.imageAt(number)?.length ?? 0)) {
      throw misuse(
        this.channel,
        'badSeek',
        'positions in this file are opaque: seek to 0 or to a result of tell()',
      );
    }
    this.number = number;
    this.offset = offset;
  }

  /** Moves `distance` bytes from the given place, record by record. */
  #walk(fromNumber: number, fromOffset: number, distance: number): void {
    let number = fromNumber;
    let offset = fromOffset + distance;
    while (offset < 0) {
      if (number === 0) throw this.#outside();
      offset += this.imageAt(--number)?.length ?? 0;
    }
    for (let length = this.imageAt(number)?.length ?? 0; offset > 0 && offset >= length; ) {
      if (number >= this.file.count) {
        if (offset > length) throw this.#outside();
        break;
      }
      offset -= length;
      length = this.imageAt(++number)?.length ?? 0;
    }
    this.number = number;
    this.offset = offset;
  }

  override flush(): void {
    if (this.rules.flushEndsRecord) this.finishRecord();
    super.flush();
  }

  override close(abend: boolean): void {
    let failed = true;
    runAll([
      () => {
        this.finishRecord();
        failed = false;
      },
      () => super.close(abend || failed),
    ]);
  }
}
