import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, test } from 'vitest';
import { root } from './support.js';

/** From the top down. A part may import itself and lower rows, but not its neighbours in a row. */
const LAYERS = [
  ['cli'],
  ['compat'],
  ['index'],
  ['volume'],
  ['fixture', 'inject'],
  ['transfer'],
  ['systems'],
  ['paths'],
  ['mvs', 'vms'],
  ['at-exit'],
  ['stream'],
  ['store'],
  ['codec'],
  ['validate'],
  ['errors', 'lazy', 'schema-text', 'clock'],
];

/** fields.ts counts as codec: it checks code page names, and copybook options are built from it. */
const partOf = (path) => path.split(/[/.]/)[0].replace(/^fields$/, 'codec');
const depthOf = (path) => LAYERS.findIndex((row) => row.includes(partOf(path)));

const sources = readdirSync(join(root, 'src'), { recursive: true })
  .filter((path) => path.endsWith('.ts'))
  .map((path) => path.replaceAll('\\', '/'));

/** Static, dynamic and type imports, and re-exports. */
function importsOf(path) {
  const text = readFileSync(join(root, 'src', path), 'utf8');
  const found = text.matchAll(/\b(?:from|import)[\s(]+'(\.\.?\/[^']*)'/g);
  return [...found].map((match) => posix.join(posix.dirname(path), match[1]));
}

test('every source file is in a layer', () => {
  expect(sources.filter((path) => depthOf(path) < 0)).toEqual([]);
});

test('imports point down', () => {
  const imports = sources.flatMap((from) => importsOf(from).map((to) => ({ from, to })));
  expect(imports).toContainEqual({ from: 'index.ts', to: 'volume.js' });
  const wrong = imports.filter(({ from, to }) => partOf(from) !== partOf(to) && depthOf(to) <= depthOf(from));
  expect(wrong).toEqual([]);
});
