import type { Access } from '../../stream/access/access.js';

/** The null device: always at its end, and what is written vanishes. */
export class NullAccess implements Access {
  readonly byRecord = false;
  readonly read = () => null;
  readonly readLine = () => null;
  readonly readRecord = () => null;
  readonly write = (bytes: Buffer) => bytes.length;
  readonly writeRecord = this.write;
  readonly tell = () => 0;
  readonly eof = () => true;
  seek(): void {}
  flush(): void {}
  sync(): void {}
  close(): void {}
}
