import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { asBuffer } from '../codec/bytes.js';
import { onHost, RecfsError } from '../errors.js';

export const CHUNK_BYTES = 1 << 20;

/** The bytes of a host file or Buffer. They can be read more than once, so a format can be tested first. */
export interface HostInput {
  /** The path, or `the input`, for messages. */
  readonly name: string;
  readonly size: number;
  /** Up to `length` bytes from `position`, fewer only at the end. Do not change them. */
  read(position: number, length: number): Buffer;
}

function fileInput(path: string, descriptor: number): HostInput {
  const stats = fstatSync(descriptor);
  if (stats.isDirectory()) throw new RecfsError('EISDIR', `${path}: this host path is a folder`);
  if (!stats.isFile()) throw new RecfsError('EINVAL', `${path}: not a regular file`);
  const { size } = stats;
  const read = (position: number, length: number) => {
    const bytes = Buffer.allocUnsafe(Math.max(0, Math.min(length, size - position)));
    for (let done = 0; done < bytes.length; ) {
      const count = onHost(path, () =>
        readSync(descriptor, bytes, done, bytes.length - done, position + done),
      );
      if (count === 0) throw new RecfsError('EIO', `${path}: the file shrank while it was being read`);
      done += count;
    }
    return bytes;
  };
  return { name: path, size, read };
}

/** Runs `use` on a host file, given by its path, or on bytes. */
export function withHostInput<T>(source: string | Uint8Array, use: (input: HostInput) => T): T {
  if (typeof source !== 'string') {
    const bytes = asBuffer(source);
    return use({
      name: 'the input',
      size: bytes.length,
      read: (at, length) => bytes.subarray(at, at + length),
    });
  }
  const descriptor = onHost(source, () => openSync(source, 'r'));
  try {
    return use(fileInput(source, descriptor));
  } finally {
    closeSync(descriptor);
  }
}

export function* chunksOf(
  input: HostInput,
  start = 0,
  end = input.size,
  size = CHUNK_BYTES,
): Generator<Buffer> {
  for (let at = start; at < end; at += size) yield input.read(at, Math.min(size, end - at));
}
