export const NO_BYTES: Buffer = Buffer.alloc(0);

/** A copy of `bytes[start, end)` that shares nothing with the original. */
export function copyOf(bytes: Buffer, start = 0, end = bytes.length): Buffer {
  const copy = Buffer.allocUnsafe(end - start);
  copyInto(copy, 0, bytes, start, end);
  return copy;
}

/** `Buffer.copy` without its argument checks, which cost more than moving a short record. */
export function copyInto(target: Buffer, at: number, source: Buffer, start: number, end: number): void {
  if (start === 0 && end === source.length) target.set(source, at);
  else if (end - start > 48)
    target.set(new Uint8Array(source.buffer, source.byteOffset + start, end - start), at);
  else for (let i = start; i < end; i++) target[at++] = source[i] as number;
}

/** `bytes` filled on the right to `length`; the same Buffer when it is long enough. */
export function padded(bytes: Buffer, length: number, fill: number): Buffer {
  if (bytes.length >= length) return bytes;
  const full = Buffer.allocUnsafe(length).fill(fill, bytes.length);
  full.set(bytes);
  return full;
}

/** Where `bytes[start, end)` ends once trailing `blank` bytes are dropped. */
export function trimmedEnd(bytes: Buffer, blank: number, start = 0, end = bytes.length): number {
  while (end > start && bytes[end - 1] === blank) end--;
  return end;
}

/** Orders `length` bytes of `a` against as many of `b`, as unsigned values. */
export function compareBytes(a: Buffer, aStart: number, b: Buffer, bStart: number, length: number): number {
  for (let i = 0; i < length; i++) {
    const difference = (a[aStart + i] as number) - (b[bStart + i] as number);
    if (difference !== 0) return difference;
  }
  return 0;
}

/** A Buffer over the same memory as `bytes`. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}
