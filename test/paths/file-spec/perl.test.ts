import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { fileSpec } from 'recfs';
import { expect, test } from 'vitest';
import { hasProgram } from '../../support.js';

const PROGRAM = `
  use JSON::PP; use File::Spec::Unix; use File::Spec::Mac;
  local $/;
  print encode_json([map {
    my ($syntax, $method, @args) = @$_;
    [map { "$_" } ('File::Spec::' . ucfirst $syntax)->$method(@args)]
  } @{decode_json(<STDIN>)}]);`;

const text = (...pieces) => fc.array(fc.constantFrom(...pieces), { maxLength: 6 }).map((all) => all.join(''));
const some = (path) => fc.array(path, { minLength: 1, maxLength: 4 });

function calls(syntax, path, volume, base, target) {
  const kinds = {
    canonpath: fc.tuple(path),
    catdir: some(path),
    catfile: some(path),
    join: some(path),
    no_upwards: some(path),
    file_name_is_absolute: fc.tuple(path),
    splitpath: fc.tuple(path, fc.constantFrom(0, 1)),
    splitdir: fc.tuple(path),
    catpath: fc.tuple(volume, path, path),
    rel2abs: fc.tuple(path, base),
    abs2rel: fc.tuple(target, base),
  };
  return Object.entries(kinds).flatMap(([method, args]) =>
    fc.sample(args, { seed: 5, numRuns: 400 }).map((list) => [syntax, method, ...list]),
  );
}

test.skipIf(!hasProgram('perl'))(
  'fileSpec.unix and fileSpec.mac agree with Perl',
  () => {
    const unix = text('/', '/', 'a', 'b/', 'B/', '.', './', '../', ' ');
    // Bases are deep enough never to climb above the root, and Perl has no Mac working directory here.
    const unixBase = fc.oneof(
      text('a/', 'b/', './', '../').map((path) => `/a/b/a/b/a/b/${path}`),
      text('a/', 'b/', './'),
    );
    const mac = text(':', ':', 'a', 'b:', 'B:', '.', '/');
    const macBase = fc.tuple(fc.constantFrom('hd:', 'HD:', 'cd:'), mac).map((parts) => parts.join(''));
    const all = [
      ...calls('unix', unix, fc.constantFrom('', 'v'), unixBase, fc.oneof(unix, unixBase)),
      ...calls('mac', mac, fc.constantFrom('', 'hd', 'hd:'), macBase, macBase),
    ];
    const answers = JSON.parse(
      execFileSync('perl', ['-e', PROGRAM], { input: JSON.stringify(all), encoding: 'utf8' }),
    );
    const differences = all.flatMap(([syntax, method, ...args], index) => {
      const result = fileSpec[syntax][method](...args);
      const ours = JSON.stringify([result].flat());
      const perls = JSON.stringify(
        typeof result === 'boolean' ? [answers[index][0] === '1'] : answers[index],
      );
      return ours === perls ? [] : [`${syntax}.${method} ${JSON.stringify(args)}: ${ours}, not ${perls}`];
    });
    expect(differences).toEqual([]);
  },
  30_000,
);
