import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parseAst } from 'rolldown/parseAst';
import { root, tempFolder } from '../support.js';

const modules = new Map();

/** What a declaration file declares, imports and exports. */
function moduleAt(path) {
  if (modules.has(path)) return modules.get(path);
  const text = readFileSync(path, 'utf8').replace(/\/\*\*[\s\S]*?\*\//g, '');
  const module = { path, text, declared: new Map(), imported: new Map(), exported: new Map(), stars: [] };
  for (const statement of parseAst(text, { lang: 'dts' }).body) {
    const from = statement.source?.value;
    if (statement.type === 'ExportAllDeclaration') module.stars.push(from);
    else if (statement.type === 'ExportDefaultDeclaration')
      module.exported.set('default', { name: statement.declaration.name });
    else if (statement.specifiers && !statement.declaration)
      for (const { local, imported, exported } of statement.specifiers) {
        if (exported) module.exported.set(exported.name, { from, name: local.name });
        else module.imported.set(local.name, { from, name: imported?.name });
      }
    else {
      const node = statement.declaration ?? statement;
      const name = (node.declarations?.[0] ?? node).id.name;
      module.declared.set(name, [...(module.declared.get(name) ?? []), node]);
      if (statement.declaration) module.exported.set(name, { name });
    }
  }
  modules.set(path, module);
  return module;
}

const neighbour = (module, from) => moduleAt(join(dirname(module.path), from.replace(/\.js$/, '.d.ts')));

function exportedNames(module) {
  return [
    ...module.exported.keys(),
    ...module.stars.flatMap((from) => exportedNames(neighbour(module, from))),
  ];
}

function findExport(module, name) {
  if (module.exported.has(name)) return find(module, module.exported.get(name));
  return module.stars.map((from) => findExport(neighbour(module, from), name)).find(Boolean);
}

/** Undefined for a global, a type parameter or another package's type. */
function find(module, { from, name }) {
  if (from) return from.startsWith('.') ? findExport(neighbour(module, from), name) : undefined;
  if (module.imported.has(name)) return find(module, module.imported.get(name));
  return module.declared.has(name) ? { module, name, id: `${name} ${module.path}` } : undefined;
}

const leftmost = (node) => (node.left ? leftmost(node.left) : node.name);

/** A type inferred from a zod schema. The schema is no part of the promise; see `expand`. */
const isInferred = (node) => node.typeName?.left?.name === 'z' && node.typeName.right.name === 'input';

/** `passed` marks the type of a parameter or result. A field's type can be named as `Owner['field']`. */
function* references(node, passed = false) {
  if (node === null || typeof node !== 'object' || isInferred(node)) return;
  if (node.type === 'TSTypeReference') yield { name: leftmost(node.typeName), passed };
  if (node.type === 'TSImportType') yield { from: node.source.value, name: node.qualifier?.name, passed };
  if (node.type === 'TSTypeQuery') yield { name: leftmost(node.exprName) };
  if (node.type === 'TSInterfaceHeritage') yield { name: node.expression.name };
  if (node.superClass) yield { name: node.superClass.name };
  for (const child of Object.values(node)) yield* references(child, passed || 'returnType' in node);
}

/** An alias such as `string | null`, which a user can write out. */
function isPlainAlias({ module, name }) {
  const [node] = module.declared.get(name);
  return node.type === 'TSTypeAliasDeclaration' && ![...references(node)].some((each) => find(module, each));
}

/** The named types of the main entry as the compiler resolves them, a field a line. */
export function expand(names) {
  const folder = tempFolder();
  const source = `import type * as recfs from ${JSON.stringify(join(root, 'dist/types/index.js'))};
    declare function expand<T>(): Deep<T>;
    type Deep<T> = unknown extends T ? T : T extends Uint8Array | recfs.Copybook ? T
      : T extends object ? { [Key in keyof T]: Deep<T[Key]> } : T;
    ${names.map((name) => `export const ${name} = expand<recfs.${name}>();`).join('\n')}`;
  writeFileSync(join(folder, 'expanded.mts'), source);
  const options = '--strict --declaration --emitDeclarationOnly --noCheck --module nodenext expanded.mts';
  const tsc = join(root, 'node_modules/typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, ...options.split(' ')], { cwd: folder });
  return readFileSync(join(folder, 'expanded.d.mts'), 'utf8')
    .replace(/^(import .*| *\/\*\*.*)\n| \| undefined/gm, '')
    .replace(/export declare const (\w+):/g, 'type $1 =');
}

/** The exports of each entry, every declaration they reach, and the types in signatures that none exports. */
export function publicDeclarations(paths) {
  const entries = paths.map(moduleAt);
  const exported = entries.flatMap((entry) => exportedNames(entry).map((name) => findExport(entry, name)));
  const reached = new Map(exported.map((each) => [each.id, each]));
  const nameable = new Set(reached.keys());
  const unnameable = new Set();
  for (const { module, name } of reached.values())
    for (const reference of references(module.declared.get(name))) {
      const found = find(module, reference);
      if (!found) continue;
      reached.set(found.id, found);
      if (reference.passed && !nameable.has(found.id) && !isPlainAlias(found)) unnameable.add(found.id);
    }
  const texts = [...reached.keys()].sort().flatMap((id) => {
    const { module, name } = reached.get(id);
    return module.declared.get(name).map((node) => module.text.slice(node.start, node.end));
  });
  return {
    names: entries.map((entry) => exportedNames(entry).sort()),
    // Which file declares a type is no part of the promise.
    text: `${texts.join('\n')}\n`.replace(/import\("\.[^"]*"\)\.|declare /g, '').replace(/\n\s*\n/g, '\n'),
    unnameable: [...unnameable],
  };
}
