// The text that Fortran and print-file records stand for.
import { NO_BYTES } from '../../../base/bytes.js';
import type { Codepage } from '../../../codec/codepage.js';

/** What goes before and after the text, by the record's first character. */
const FORTRAN = new Map<string, readonly [string, string]>([
  ['0', ['\n\n', '\r']],
  ['1', ['\f', '\r']],
  ['+', ['', '\r']],
  ['$', ['\n', '']],
  ['\0', ['', '']],
]);

export function fortranText(record: Buffer, codepage: Codepage): Buffer {
  const control = record.length > 0 ? codepage.decode(record, 0, 1, true) : ' ';
  const [before, after] = FORTRAN.get(control) ?? ['\n', '\r'];
  return Buffer.concat([codepage.encode(before), record.subarray(1), codepage.encode(after)]);
}

/** `text` with a control character before each line. A form feed that starts a line becomes its control. */
export function withFortranControls(text: Buffer, codepage: Codepage, midLine: boolean): Buffer {
  const [formFeed, single, page] = [codepage.encode('\f')[0], codepage.encode(' '), codepage.encode('1')];
  const parts: Buffer[] = [];
  for (let start = 0; start < text.length; ) {
    const end = text.indexOf(codepage.newline, start) + 1 || text.length;
    const control = midLine && start === 0 ? NO_BYTES : text[start] === formFeed ? page : single;
    parts.push(control, text.subarray(start + Number(control === page), end));
    start = end;
  }
  return Buffer.concat(parts);
}

function motion(control: number, codepage: Codepage): Buffer {
  if (control < 0x80) return Buffer.alloc(control, codepage.newline);
  return control < 0xa0 ? codepage.encode(String.fromCharCode(control & 0x1f)) : NO_BYTES;
}

export function printText(record: Buffer, [before = 0, after = 0]: Buffer, codepage: Codepage): Buffer {
  return Buffer.concat([motion(before, codepage), record, motion(after, codepage)]);
}
