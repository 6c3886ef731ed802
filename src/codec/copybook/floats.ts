import { Buffer } from 'node:buffer';

// All bytes here have the high byte first.

function ibmBytes(value: number, length: number): Buffer | undefined {
  const bytes = Buffer.alloc(8);
  const bits = length * 8 - 8;
  const size = Math.abs(value);
  let exponent = Math.max(-64, Math.floor(Math.log2(size) / 4) - 1);
  const fraction = () => Math.round((size / 16 ** exponent) * 2 ** bits);
  while (exponent < 64 && fraction() >= 2 ** bits) exponent++;
  if (exponent > 63) return undefined;
  bytes.writeBigUInt64BE(BigInt(fraction()) << BigInt(56 - bits));
  bytes[0] = (value < 0 ? 0x80 : 0) | (exponent + 64);
  return bytes.subarray(0, length);
}

function exactValue(bytes: Buffer, ibm: boolean): number {
  if (!ibm) return bytes.length === 4 ? bytes.readFloatBE() : bytes.readDoubleBE();
  const first = bytes[0] as number;
  const fraction =
    bytes.readUIntBE(1, 3) / 2 ** 24 + (bytes.length === 8 ? bytes.readUInt32BE(4) / 2 ** 56 : 0);
  return (first & 0x80 ? -fraction : fraction) * 16 ** ((first & 0x7f) - 64);
}

/** The nearest float to `value`, or undefined if it is out of range. */
export function floatBytes(value: number, length: number, ibm: boolean): Buffer | undefined {
  const bytes = Buffer.alloc(length);
  if (value === 0) return bytes;
  if (length === 4) bytes.writeFloatBE(value);
  else bytes.writeDoubleBE(value);
  const nearest = ibm ? ibmBytes(value, length) : bytes;
  const stored = nearest && exactValue(nearest, ibm);
  return stored && Number.isFinite(stored) ? nearest : undefined;
}

/** The shortest decimal that is stored as these bytes, so that 0.1 comes back as 0.1. */
export function floatValue(bytes: Buffer, ibm: boolean): number {
  const exact = exactValue(bytes, ibm);
  if (exact === 0) return 0;
  if (bytes.length === 8 || !Number.isFinite(exact)) return exact;
  for (let precision = 1; precision <= 9; precision++) {
    const short = Number(exact.toPrecision(precision));
    if (floatBytes(short, 4, ibm)?.equals(bytes)) return short;
  }
  return exact;
}
