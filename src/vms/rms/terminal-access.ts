import { type Access, type Channel, checkNoSlot } from '../../stream/access/access.js';
import type { Screen, VmsTerminal } from '../terminal.js';

/** A terminal: reads take what has been typed, writes show at once, and a record is a line. */
export class TerminalAccess implements Access {
  readonly byRecord = false;

  constructor(
    private readonly channel: Channel,
    private readonly terminal: VmsTerminal,
    private readonly screen: Screen,
  ) {}

  read(limit: number): Buffer | null {
    const { typed } = this.terminal;
    this.terminal.typed = typed.subarray(limit);
    return typed.length === 0 ? null : Buffer.from(typed.subarray(0, limit));
  }

  readRecord(): Buffer | null {
    const end = this.terminal.typed.indexOf(this.channel.codepage.newline);
    return end < 0 ? this.read(Number.POSITIVE_INFINITY) : (this.read(end + 1)?.subarray(0, end) ?? null);
  }

  readLine(): string | null {
    const line = this.readRecord();
    return line && this.channel.codepage.decode(line);
  }

  write(bytes: Buffer): number {
    this.screen.add(this.channel.name, bytes, this.channel.codepage);
    return bytes.length;
  }

  writeRecord(bytes: Buffer, slot: number | undefined): number {
    checkNoSlot(this.channel, slot);
    this.write(Buffer.concat([bytes, Buffer.of(this.channel.codepage.newline)]));
    return bytes.length;
  }

  eof(): boolean {
    return this.terminal.typed.length === 0;
  }

  readonly tell = () => 0;
  seek(): void {}
  flush(): void {}
  sync(): void {}
  close(): void {}
}
