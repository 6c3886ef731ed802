import { expect, test } from 'vitest';
import { failure, testVolume } from '../../support.js';
import { read, write } from '../support.js';

test('a form feed or vertical tab ends an stm record, and no byte is lost', () => {
  const vol = testVolume();
  write(vol.vms, 'A.TXT', 'a\fb\v\nc\f', 'rfm=stm');
  for (const { vms } of [vol, testVolume(vol.dump())]) {
    expect([...vms.file('A.TXT').lines()]).toEqual(['a\f', 'b\v', '', 'c\f']);
    expect(read(vms, 'A.TXT')).toBe('a\fb\v\nc\f');
    expect(vms.vmsopen('A.TXT', 'ctx=stm').readText()).toBe('a\fb\v\r\nc\f');
  }
});

test('writeRecord takes a form feed only as the last byte, and overwriting with one splits a line', () => {
  const { vms } = testVolume();
  const file = vms.vmsopen('+>A.TXT', 'rfm=stm');
  file.writeRecord('abc\f');
  expect(failure(() => file.writeRecord('a\fb')).message).toContain('form feed');
  file.seek(1);
  file.write('\v');
  file.close();
  expect([...vms.file('A.TXT').lines()]).toEqual(['a\v', 'c\f']);
});

test('ctx=rec stops a read of an stmlf file at the end of a record', () => {
  const { vms } = testVolume();
  write(vms, 'A.TXT', 'ab\ncd\n');
  expect(`${vms.vmsopen('A.TXT', 'ctx=rec').read(5)}`).toBe('ab\n');
  expect(`${vms.vmsopen('A.TXT').read(5)}`).toBe('ab\ncd');
});
