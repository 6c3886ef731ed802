/** Bytes `[at, at + 4)`, zero from `end` on, as a signed integer that sorts as the bytes do. */
export function wordAt(bytes: Buffer, at: number, end: number): number {
  let word = 0;
  for (let i = at; i < at + 4; i++) word = (word << 8) | (i < end ? (bytes[i] as number) : 0);
  return word ^ -0x80000000;
}
