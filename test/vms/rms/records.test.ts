import { expect, test } from 'vitest';
import { failure, query, testVolume } from '../../support.js';
import { read, write } from '../support.js';

const texts = (vol, name) =>
  query(vol, 'SELECT text FROM records WHERE name = ?', name).map(({ text }) => text);

test.each([
  ['stmlf', 9],
  ['stm', 12],
  ['stmcr', 9],
  ['var', 6],
])('rfm=%s holds lines as records, in %i bytes', (rfm, bytes) => {
  const vol = testVolume();
  const { vmsopen, rewind, getname } = vol.vms;
  const file = vmsopen('+>f.txt', `rfm=${rfm}`);
  file.write('on');
  file.write('é\n\n');
  file.writeRecord('two');
  rewind(file);
  expect(file.readText()).toBe('oné\n\ntwo\n');
  rewind(file);
  expect([file.readLine(), file.readRecord(), ...file.lines()]).toEqual(['oné', Buffer.alloc(0), 'two']);
  expect(texts(vol, getname(file))).toEqual(['oné', '', 'two']);
  expect(vol.stat(file.name).bytes).toBe(bytes);
});

test.each([
  ['stmlf', ['half a line']],
  ['stm', ['half a line']],
  ['var', ['half', ' a', ' line']],
])('what a flush does to an unfinished line of rfm=%s', (rfm, records) => {
  const vol = testVolume();
  const file = vol.vms.vmsopen('>f.txt', `rfm=${rfm}`);
  file.write('half');
  vol.vms.flush();
  expect(texts(vol, file.name)).toEqual(['half']);
  file.write(' a');
  file.close();
  write(vol.vms, '>f.txt', ' line\n');
  expect(texts(vol, file.name)).toEqual(records);
});

test('mrs wraps a line of a var file and refuses a record', () => {
  const { vms } = testVolume();
  const file = vms.vmsopen('+>f.txt', 'rfm=var', 'mrs=4');
  file.write('abcdef\n');
  expect(failure(() => file.writeRecord('abcde')).native.condition).toBe('RMS$_RSZ');
  vms.rewind(file);
  expect(failure(() => file.writeRecord('x')).native.condition).toBe('RMS$_RSZ');
  file.writeRecord('ABCD');
  vms.rewind(file);
  expect([String(file.read(100)), String(file.read(100))]).toEqual(['ABCD\n', 'ef\n']);
});

test('without carriage control, a newline stays in the record that it ends', () => {
  const { vms } = testVolume();
  write(vms, 'f.dat', 'a\nb', 'rfm=var', 'rat=none');
  expect([...vms.vmsopen('f.dat').records()].map(String)).toEqual(['a\n', 'b']);
});

test('a stream record cannot hold its terminator', () => {
  const vol = testVolume();
  expect(failure(() => vol.seed({ files: { '[A]F.TXT': { records: ['a\nb'] } } })).code).toBe('EINVAL');
  expect(vol.list()).toEqual([]);
  expect(failure(() => vol.vms.vmsopen('>f', 'rfm=stmcr').writeRecord('a\rb')).code).toBe('EINVAL');
});

test('a line longer than a record is stored in pieces and read whole', () => {
  const long = 'x'.repeat(70_000);
  const vol = testVolume({ files: { '[A]F.TXT': { records: [long, 'y'.repeat(32767)] } } });
  const lengths = query(vol, 'SELECT length(data) AS n FROM records').map(({ n }) => n);
  expect(lengths).toEqual([32767, 32767, 4466, 32767]);
  expect(vol.vms.vmsopen('[A]F.TXT').readLine()).toBe(long);
});

test('text is Latin-1 unless the file has a code page', () => {
  const { vms } = testVolume();
  expect(failure(() => write(vms, 'f.txt', '€')).code).toBe('EILSEQ');
  write(vms, 'g.txt', '€\n', 'codepage=utf8');
  expect(read(vms, 'g.txt')).toBe('€\n');
});

test('the wrong direction is FAC', () => {
  const file = testVolume().vms.vmsopen('>f.txt');
  expect(failure(() => file.readLine()).native).toEqual({ condition: 'RMS$_FAC', value: 99604 });
});
