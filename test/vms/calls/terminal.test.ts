import { expect, test } from 'vitest';
import { failure, testVolume } from '../../support.js';
import { read, write } from '../support.js';

test.each(['SYS$OUTPUT', 'sys$output:', 'TT:', 'SYS$COMMAND', '/dev/tty', 'LOG'])(
  '%s is the terminal, and no disk file',
  (spec) => {
    const vol = testVolume();
    const { vmsopen, define, terminal } = vol.vms;
    define('LOG', 'SYS$OUTPUT');
    const handle = vmsopen(`>${spec}`, 'dna=.LIS');
    handle.write('one\n');
    handle.writeRecord('two');
    expect([terminal.output, terminal.errors, vol.list()]).toEqual(['one\ntwo\n', '', []]);
  },
);

test('errors are kept apart, a subprocess shares the terminal, and another job has its own', () => {
  const vol = testVolume();
  const { terminal } = vol.vms;
  write(vol.process({ parent: vol.vms }), 'SYS$ERROR', 'bad €', 'codepage=UTF-8');
  write(vol.process(), 'SYS$OUTPUT', 'elsewhere');
  expect([terminal.output, terminal.errors]).toEqual(['', 'bad €']);
  terminal.clear();
  expect(terminal.errors).toBe('');
});

test('what is typed is read once', () => {
  const { vmsopen, terminal } = testVolume().vms;
  const input = vmsopen('SYS$INPUT');
  expect([input.eof(), input.readLine()]).toEqual([true, null]);
  terminal.type('é\n\nab');
  terminal.type(Buffer.from('cd'));
  expect([input.readLine(), input.readLine(), `${input.read(1)}`]).toEqual(['é', '', 'a']);
  expect([vmsopen('TT').readText(), input.read()]).toEqual(['bcd', null]);
  expect(failure(() => terminal.type(7)).code).toBe('EINVAL');
});

test('a definition redirects output to a file until it is deassigned', () => {
  const { vms } = testVolume();
  vms.define('SYS$OUTPUT', 'RUN.LOG');
  write(vms, 'SYS$OUTPUT', 'to a file\n');
  vms.deassign('SYS$OUTPUT');
  expect([read(vms, 'RUN.LOG'), vms.terminal.output]).toEqual(['to a file\n', '']);
  vms.file('RUN.LOG').copyTo('SYS$OUTPUT');
  vms.file('SYS$OUTPUT').spew('end');
  expect(vms.terminal.output).toBe('to a file\nend');
});

test('no disk is made in place of the terminal or the null device', () => {
  const vol = testVolume({ files: { '[]A.TXT': {} } });
  const before = vol.dump();
  const actions = [
    () => vol.vms.mkdir('SYS$OUTPUT:[A]'),
    () => vol.copy('[]A.TXT', 'SYS$OUTPUT:'),
    () => vol.copy('[]A.TXT', 'NL:'),
    () => vol.import('SYS$ERROR:A.TXT', Buffer.from('a')),
  ];
  for (const action of actions) expect(failure(action).native.condition).toBe('RMS$_DEV');
  expect(vol.dump()).toEqual(before);
});
