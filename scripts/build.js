// Builds dist/: ES and CommonJS bundles, and declarations for both. Does nothing if no input has changed.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const LIBRARIES = {
  index: 'src/index.ts',
  vsam: 'src/compat/vsam-js/index.ts',
  jcl: 'src/jobs/index.ts',
  zosmf: 'src/compat/zosmf/index.ts',
};
const TOOLS = {
  'cli/main': 'src/cli/main.ts',
  // Each beside the chunk that starts it.
  'progress-worker': 'src/cli/output/progress-worker.ts',
  'browse-child': 'src/browse/child.ts',
  // For scripts/fixture-schema.js.
  'fixture/schema': 'src/fixture/schema.ts',
};
const MIXED_TABLES = 'src/codec/codepages/mixed-tables.json';
const COBOL_RUNNER = ['runner.c', 'numbers.c'].map((name) => `src/jobs/cobol/runner/${name}`);
const STAMP = '.inputs';

const sourceNames = () => readdirSync('src', { recursive: true }).filter((name) => name.endsWith('.ts'));

function hashOfInputs() {
  const sources = sourceNames();
  const settings = ['package.json', 'package-lock.json', 'tsconfig.json', 'scripts/build.js', 'schema.sql'];
  const hash = createHash('sha256');
  for (const path of [
    ...settings.filter(existsSync),
    MIXED_TABLES,
    ...COBOL_RUNNER,
    ...sources.sort().map((name) => join('src', name)),
  ])
    hash.update(`${path}\0`).update(readFileSync(path));
  return hash.digest('hex');
}

/** One character beyond Latin-1 would make Node hold, and parse, the whole chunk at two bytes a character. */
function escapeToAscii(chunk) {
  chunk.code = chunk.code.replace(
    /[\x80-\uffff]/g,
    (each) => `\\u${each.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

const licenceOf = (name) => `/*! ${name}\n${readFileSync(`node_modules/${name}/LICENSE`, 'utf8')}*/`;

/** The libraries that load at first use, by the name of the function that loads each. */
const LAZY = { yaml: 'yaml', zod: 'zod' };

/** The functions of zod that the source calls. The rest is left out, as it would take longer to load. */
function zodCalls() {
  const text = sourceNames()
    .map((name) => readFileSync(join('src', name), 'utf8'))
    .join('\n');
  return [
    ...new Set(
      [...text.matchAll(/\bz\s*\.(?!input\b|output\b|infer\b|core\b)([a-z]\w*)/g)].map((match) => match[1]),
    ),
  ];
}

/**
 * Each lazy library becomes one file that requires nothing, as do the mixed code pages, and lazy.cjs requires those.
 * A bundler can follow that in any output format, where it cannot follow createRequire.
 */
async function bundleLazyLibraries(dir) {
  const { build } = await import('rolldown');
  const builtins = {
    name: 'builtins',
    resolveId: (id) => (isBuiltin(id) ? `\0${id}` : null),
    load: (id) =>
      isBuiltin(id.slice(1)) ? `module.exports = process.getBuiltinModule('${id.slice(1)}');` : null,
  };
  const partOfZod = {
    name: 'part-of-zod',
    resolveId: (id) => (id === 'part-of-zod' ? resolve(id) : null),
    load: (id) => (id.endsWith('part-of-zod') ? `export { ${zodCalls().join()} } from 'zod';` : null),
  };
  const require = createRequire(import.meta.url);
  for (const name of Object.values(LAZY)) {
    const output = {
      file: join(dir, `${name}.cjs`),
      format: 'cjs',
      comments: false,
      postBanner: licenceOf(name),
    };
    const input = name === 'zod' ? 'part-of-zod' : require.resolve(name);
    await build({ input, plugins: [builtins, partOfZod], output });
  }
  writeFileSync(join(dir, 'mixed-tables.cjs'), `module.exports = ${readFileSync(MIXED_TABLES, 'utf8')};`);
  const lines = Object.entries({ ...LAZY, mixedTables: 'mixed-tables' }).map(
    ([call, name]) => `exports.${call} = () => require('./${name}.cjs');\n`,
  );
  writeFileSync(join(dir, 'lazy.cjs'), lines.join(''));
}

/** Stands in for the modules that would look for files at run time, and for zod, which then loads lazily. */
const selfContained = {
  name: 'self-contained',
  resolveId(id) {
    if (id === 'zod') return '\0zod';
    return id.endsWith('/lazy.js') ? { id: './lazy.cjs', external: true } : null;
  },
  load(id) {
    if (id.endsWith('schema-text.ts'))
      return `export const schemaText = () => ${JSON.stringify(readFileSync('schema.sql', 'utf8'))};`;
    if (id.endsWith('runner-text.ts'))
      return `export const runnerTexts = () => ${JSON.stringify(COBOL_RUNNER.map((path) => readFileSync(path, 'utf8')))};`;
    if (id !== '\0zod') return null;
    const getters = zodCalls().map((call) => `get ${call}() { return (loaded ??= zod()).${call}; }`);
    return `import { zod } from './lazy.js'; let loaded; export const z = { ${getters.join()} };`;
  },
};

/** Chunks lie directly in `dir`, beside lazy.cjs. */
async function bundle(dir, input, format, extension) {
  const { build } = await import('rolldown');
  await build({
    input,
    platform: 'node',
    external: (id) => !id.startsWith('.') && !isAbsolute(id) && !id.startsWith('src/') && id !== 'zod',
    makeAbsoluteExternalsRelative: false,
    plugins: [
      selfContained,
      { name: 'ascii', generateBundle: (_, chunks) => Object.values(chunks).forEach(escapeToAscii) },
    ],
    output: {
      dir,
      format,
      exports: 'named',
      strict: true,
      minifyInternalExports: false,
      // One chunk without comments is the quickest to load; the declarations keep the comments.
      comments: false,
      codeSplitting: {
        groups: [{ name: 'core', test: /src[\\/](?!cli|browse|compat|loopback|jobs|index\.ts)|zod$/ }],
      },
      entryFileNames: `[name].${extension}`,
      chunkFileNames: `[name]-[hash].${extension}`,
    },
  });
}

/** Checking types is left to `npm run typecheck`. */
function declare(dir) {
  const options = ['--noEmit', 'false', '--noCheck', '--declaration', '--emitDeclarationOnly'];
  const tsc = ['node_modules/typescript/bin/tsc', ...options, '--outDir', join(dir, 'types')];
  execFileSync(process.execPath, tsc, { stdio: 'inherit' });
  for (const tool of ['cli', 'browse']) rmSync(join(dir, 'types', tool), { recursive: true });
  cpSync(join(dir, 'types'), join(dir, 'types-cjs'), { recursive: true });
  writeFileSync(join(dir, 'types-cjs/package.json'), '{ "type": "commonjs" }\n');
}

/** Builds aside and swaps, so that a failed build leaves the last one in place. */
async function rebuild(inputs) {
  const scratch = mkdtempSync('.build-');
  const dir = join(scratch, 'dist');
  try {
    writeFileSync(join(scratch, '.gitignore'), '*\n');
    await bundle(dir, { ...LIBRARIES, ...TOOLS }, 'esm', 'js');
    await bundle(dir, LIBRARIES, 'cjs', 'cjs');
    await bundleLazyLibraries(dir);
    declare(dir);
    chmodSync(join(dir, 'cli/main.js'), 0o755);
    writeFileSync(join(dir, STAMP), inputs);
    if (existsSync('dist')) renameSync('dist', join(scratch, 'old'));
    renameSync(dir, 'dist');
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const inputs = hashOfInputs();
const stamp = join('dist', STAMP);
if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== inputs) await rebuild(inputs);
