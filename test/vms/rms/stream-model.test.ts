import fc from 'fast-check';
import { expect, test } from 'vitest';
import { query, tempPath, testVolume } from '../../support.js';

const size = fc.oneof(fc.nat(20), fc.nat(3000), fc.nat(150_000), fc.integer({ min: 32765, max: 32769 }));
const step = fc.record({
  action: fc.constantFrom(
    'write',
    'write',
    'write',
    'seek',
    'seek',
    'end',
    'gap',
    'read',
    'line',
    'flush',
    'reopen',
  ),
  size,
  /** The distance between newlines in what is written. */
  every: fc.constantFrom(1, 7, 80, 81, 5000, 32768, 1e9),
  where: fc.nat(1000),
});

function data({ size, every, where }) {
  const bytes = Buffer.alloc(every === 1 ? size % 5000 : size);
  return bytes.map((_, i) => ((i + 1) % every === 0 ? 10 : 65 + ((i + where) % 50)));
}

/** In record mode, one read stops at the end of a record. */
function readFully(file, length) {
  let text = '';
  while (text.length < length && !file.eof()) text += file.read(length - text.length).toString('latin1');
  return text;
}

function run(rfm, steps, path) {
  const vol = testVolume(undefined, { path });
  let file = vol.vms.vmsopen('+>f.dat', `rfm=${rfm}`);
  let model = Buffer.alloc(0);
  let position = 0;
  const grow = (length) => {
    if (length > model.length) model = Buffer.concat([model], length);
  };
  const seek = (target) => {
    file.seek(target);
    grow(target);
    position = target;
  };
  for (const each of steps) {
    const { action, size, where } = each;
    if (action === 'write') {
      const bytes = data(each);
      expect(file.write(bytes)).toBe(bytes.length);
      grow(position + bytes.length);
      position += bytes.copy(model, position);
    } else if (action === 'read') {
      const wanted = model.subarray(position, position + size + 1);
      expect(readFully(file, size + 1)).toBe(wanted.toString('latin1'));
      position += wanted.length;
    } else if (action === 'line') {
      const found = model.indexOf(10, position);
      const end = found < 0 ? model.length : found;
      expect(file.readLine()).toBe(position < model.length ? model.toString('latin1', position, end) : null);
      position = Math.min(end + 1, model.length);
    } else if (action === 'reopen') {
      file.close();
      file = vol.vms.vmsopen('+<f.dat');
      position = 0;
    } else if (action === 'flush') file.flush();
    else if (action === 'seek') seek(Math.floor((model.length * where) / 1000));
    else seek(model.length + (action === 'gap' ? size : 0));
    expect(file.tell()).toBe(position);
  }
  seek(0);
  const text = model.toString('latin1');
  expect(file.readText()).toBe(text);
  file.close();

  const lines = text === '' ? [] : text.replace(/\n$/, '').split('\n');
  const stored = query(vol, 'SELECT length(data) AS n FROM records ORDER BY number').map(({ n }) => n);
  // Each line is one record, unless it is too long for one.
  let next = 0;
  for (const { length } of lines) {
    let total = stored[next++];
    while (length > 32767 && total < length) total += stored[next++];
    expect(total).toBe(length);
  }
  expect(next).toBe(stored.length);
  expect(stored.every((length) => length <= 32767)).toBe(true);
  vol.close();
}

test.each([
  ['stmlf', false],
  ['stmcr', false],
  ['stmlf', true],
])('a %s file behaves as an array of bytes (on disk: %s)', (rfm, onDisk) => {
  const property = fc.property(fc.array(step, { minLength: 10, maxLength: 40 }), (steps) =>
    run(rfm, steps, onDisk ? tempPath() : undefined),
  );
  fc.assert(property, { seed: 1977 + rfm.charCodeAt(3) + Number(onDisk), numRuns: 10, endOnFailure: true });
});
