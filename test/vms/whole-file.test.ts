// The one test of the source itself: no public call can stop halfway through a whole file.
import { expect, test } from 'vitest';
import { openVolume } from '../../src/index.js';
import { fileAttributesOf, loadBytes, loadFile, openBytes, openSource } from '../../src/vms/whole-file.js';
import { query } from '../support.js';

test.each([
  [['rfm=stm', 'ctx=stm'], (file) => file.write(`a\r\nb\nc\r\r\n${'x'.repeat(70_000)}\r`)],
  [['rfm=stmlf'], (file) => file.write('a\n\nb')],
  [['rfm=udf'], (file) => file.write(Buffer.alloc(2000, 'ab\n'))],
  [['rfm=vfc', 'fsz=1', 'rat=blk'], (file) => file.writeRecord('a', { control: Buffer.of(7) })],
  [['org=rel', 'rfm=vfc', 'mrs=9'], (file) => file.writeRecord('a', { slot: 9, control: Buffer.of(7, 8) })],
  [['key=0:1:dup:uint,1:1', 'deq=5'], (file) => ['ab', 'aa'].map((record) => file.writeRecord(record))],
])('a source and its attributes reproduce %j, even while it is locked', (options, fill) => {
  const vol = openVolume();
  const { lookup } = vol.vms.context;
  const file = vol.vms.vmsopen('>F.DAT', ...options);
  fill(file);
  file.flush();
  const { entry } = lookup.require('F.DAT');
  const source = openSource(lookup, 'F.DAT');
  const copy = loadFile(lookup, 'G.DAT', fileAttributesOf(entry), {}, (sink) => {
    for (let record = source.next(); record; record = source.next())
      sink.put(record, source.slot, source.framing);
  }).entry;
  source.close();
  const stored = ({ content }) =>
    Buffer.concat(
      query(vol, 'SELECT data FROM blocks WHERE content = ? ORDER BY start', content).map(({ data }) => data),
    );
  expect(stored(copy).toString('hex')).toBe(stored(entry).toString('hex'));
  expect({ ...copy.attributes, indexes: 0 }).toEqual({ ...entry.attributes, indexes: 0 });
});

test('the bytes of a stream file go in and out unchanged, and outlast its deletion', () => {
  const { vms } = openVolume();
  const { lookup } = vms.context;
  loadBytes(lookup, 'F', { rfm: 'stm' }, {}, (put) =>
    ['a\r', '\nb\nc'].map((part) => put(Buffer.from(part))),
  );
  const source = openBytes(lookup, 'F');
  expect(vms.unlink('F')).toBe(1);
  expect([source.next(), source.next(), source.next()].join('')).toBe('a\r\nb\nc');
  source.close();
  expect(() => loadBytes(lookup, 'G', { rfm: 'var' }, {}, () => {})).toThrow(
    expect.objectContaining({ native: expect.objectContaining({ condition: 'RMS$_RFM' }) }),
  );
});
