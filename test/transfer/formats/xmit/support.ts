// XMIT files put together from the format description, without recfs's writer.
export const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const int = (value, width) => hex(value.toString(16).padStart(2 * width, '0'));
const join = (...parts) => Buffer.concat(parts.flat());
const LETTERS = { A: 0xc1, J: 0xd1, S: 0xe2, a: 0x81, 0: 0xf0, ' ': 0x40, '.': 0x4b, '/': 0x61 };
export const ebcdic = (text) =>
  Buffer.from(
    [...text].map((c) => {
      const base = Object.keys(LETTERS)
        .sort()
        .findLast((letter) => letter <= c);
      return LETTERS[base] + c.charCodeAt(0) - base.charCodeAt(0);
    }),
  );

function segments(record, flags = 0) {
  const parts = [];
  for (let at = 0; at === 0 || at < record.length; at += 200) {
    const data = record.subarray(at, at + 200);
    parts.push(
      Buffer.of(data.length + 2, flags | (at ? 0 : 0x80) | (at + 200 < record.length ? 0 : 0x40)),
      data,
    );
  }
  return join(parts);
}
const unit = (key, value) => join(int(key, 2), int(1, 2), int(value.length, 2), value);
const control = (name, ...parts) => segments(join(ebcdic(name), ...parts), 0x20);

export const block = (ttr, data = hex(''), flags = 0) =>
  join(int(flags, 1), hex('000000 0005'), int(ttr, 3), hex('00'), int(data.length, 2), data);
export const entry = (name, ttr, flags = 0, userData = hex('')) =>
  join(ebcdic(name.padEnd(8)), int(ttr, 3), int(flags | (userData.length / 2), 1), userData);

/** A library in one extent at cylinder 5. */
export function library({
  recfm = 0x90,
  lrecl = 2,
  pdse = false,
  type = 0,
  utility = 'IEBCOPY',
  entries,
  blocks,
}) {
  const copyr1 = Buffer.alloc(56);
  copyr1.set(join(int(Number(pdse), 1), hex('ca6d0f 0200 0064'), int(lrecl, 2), int(recfm, 1)));
  copyr1.writeUInt16BE(pdse ? 256 : 15, 26);
  const copyr2 = Buffer.alloc(276).fill(1, 0, 1);
  copyr2.set(hex('0005 0000 0005 000e 000f'), 22);
  const used = join(entries, hex('ffffffffffffffff 00000000'));
  const directory = join(
    hex(`${pdse ? '08' : '00'} 0000000000000000 08 0100 ffffffffffffffff`),
    Buffer.concat([int(used.length + 2, 2), used], 256),
    Buffer.alloc(12).fill(pdse ? 0x88 : 0, 0, 1),
  );
  return join(
    control('INMR01'),
    control('INMR02', int(1, 4), unit(0x1028, ebcdic(utility)), unit(0x8012, int(type, 1))),
    control('INMR02', int(1, 4), unit(0x1028, ebcdic('INMCOPY'))),
    control('INMR03'),
    [copyr1, copyr2, directory, join(blocks)]
      .filter((record) => record.length)
      .map((record) => segments(record)),
    control('INMR06'),
  );
}

/** The data records of an XMIT file. */
export function dataRecords(file) {
  const records = [];
  for (let at = 0; !file.subarray(at + 2, at + 8).equals(ebcdic('INMR06')); at += file[at]) {
    if (file[at + 1] & 0x20) continue;
    if (file[at + 1] & 0x80) records.push([]);
    records.at(-1).push(file.subarray(at + 2, at + file[at]));
  }
  return records.map((parts) => join(parts));
}
