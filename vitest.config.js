import { execFileSync } from 'node:child_process';
import { defineConfig } from 'vitest/config';

// Node parses this file at every start, and the tests start hundreds of processes that never leave the machine.
delete process.env.NODE_EXTRA_CA_CERTS;

// Tests import `recfs` as users do, and so run what is built.
execFileSync(process.execPath, ['scripts/build.js'], { cwd: import.meta.dirname, stdio: 'inherit' });

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    server: { deps: { external: [/\/dist\//] } },
    testTimeout: 60_000,
    hookTimeout: 60_000,
    // Each worker loads recfs once. Tests share nothing but the volume that `useVolume` last chose.
    isolate: false,
    maxWorkers: '100%',
  },
});
