/** `length` bytes that differ for each `salt` and at each place. */
export function filler(length, salt) {
  const bytes = Buffer.allocUnsafe(length);
  for (let i = 0; i < length; i++) bytes[i] = salt * 31 + i * 7 + (i >> 8);
  return bytes;
}

/** Fails fast on large Buffers, where `toEqual` takes seconds. */
export function expectRecords(actual, expected) {
  if (actual.length !== expected.length) throw new Error(`${actual.length} records, not ${expected.length}`);
  const wrong = expected.findIndex((record, i) => (record ? !actual[i]?.equals(record) : actual[i] !== null));
  if (wrong >= 0) throw new Error(`record ${wrong} differs from the model's`);
}
