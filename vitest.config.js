import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const source = (path) => fileURLToPath(new URL(`src/${path}`, import.meta.url));

// Node parses this file at every start, and the tests start hundreds of processes that never leave the machine.
delete process.env.NODE_EXTRA_CA_CERTS;

export default defineConfig({
  resolve: {
    alias: [
      { find: /^recfs$/, replacement: source('index.ts') },
      { find: 'recfs/vsam', replacement: source('compat/vsam-js/index.ts') },
      { find: 'recfs/zosmf', replacement: source('compat/zosmf/index.ts') },
    ],
  },
  test: {
    include: ['test/**/*.test.ts'],
    testTimeout: 60_000,
    hookTimeout: 60_000,
    // Each worker loads the source once. Tests share nothing but the volume that `useVolume` last chose.
    isolate: false,
    maxWorkers: '100%',
  },
});
