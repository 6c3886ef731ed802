import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileSpec, RecfsError } from 'recfs';
import { afterEach, expect, test, vi } from 'vitest';
import { failure, referenceData, testVolume } from '../../support.js';

afterEach(() => vi.unstubAllEnvs());

test.skipIf(!referenceData)("every row of Perl's File::Spec table holds", () => {
  const { cases } = JSON.parse(readFileSync(join(referenceData, 'vectors/file-spec.json'), 'utf8'));
  expect(cases.length).toBeGreaterThan(300);
  for (const { syntax, fn, args, env = {}, expected } of cases) {
    for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
    expect.soft(fileSpec[syntax][fn](...args), `${syntax}.${fn}(${args})`).toEqual(expected);
  }
});

test('a process brings its logical names and default directory', () => {
  const vms = testVolume().process();
  vms.mkdir('DKA0:[WORK]');
  vms.chdir('DKA0:[WORK]');
  vms.define('HERE', 'DKA0:[WORK]');
  vms.define('DCL$PATH', ['A:[B]', 'C:[D]']);
  const { catdir, catfile, rel2abs, abs2rel, path, file_name_is_absolute } = vms.fileSpec;
  expect(catdir('HERE:', 'a')).toBe('DKA0:[WORK.a]');
  expect(catfile('HERE:', 'f.txt')).toBe('HERE:f.txt');
  expect(rel2abs('a/f.txt')).toBe('DKA0:[WORK.a]f.txt');
  expect(abs2rel('dka0:[other]f.txt')).toBe('[-.other]f.txt');
  expect(path()).toEqual(['A:[B]', 'C:[D]']);
  expect(file_name_is_absolute('here')).toBe(true);
});

test('a number is a name', () => {
  expect(fileSpec.unix.catdir('logs', 2024)).toBe('logs/2024');
});

test('Unix report gives Unix syntax', () => {
  const { catfile, canonpath, updir } = testVolume().process({ mode: 'unix' }).fileSpec;
  expect([catfile('[.x]', 'y', 'z'), canonpath('d:[x.-.y]z'), updir()]).toEqual(['x/y/z', '/d/y/z', '..']);
});

test.each(['unix', 'vms', 'mac'])('%s answers or refuses huge and wrong arguments', (syntax) => {
  expect(failure(() => fileSpec[syntax].catdir('a', null)).code).toBe('EINVAL');
  for (const piece of ['a', '/', ':', '../', '[a.', '^', '-.']) {
    const long = piece.repeat(100_000 / piece.length);
    for (const method of Object.values(fileSpec[syntax])) {
      try {
        method(long, long, long);
      } catch (error) {
        expect(error).toBeInstanceOf(RecfsError);
      }
    }
  }
});
