import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const source = (path) => fileURLToPath(new URL(`src/${path}`, import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^recfs$/, replacement: source('index.ts') },
      { find: 'recfs/vsam', replacement: source('compat/vsam-js/index.ts') },
      { find: 'recfs/zosmf', replacement: source('compat/zosmf/index.ts') },
    ],
  },
  test: { include: ['test/**/*.test.ts'], testTimeout: 60_000, hookTimeout: 60_000 },
});
