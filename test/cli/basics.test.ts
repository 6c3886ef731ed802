import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { recfs, root, tempPath } from '../support.js';

test('seed, ls and cat run the example', () => {
  const path = tempPath();
  expect(recfs(['seed', path, join(root, 'volumes/bank.yaml')]).status).toBe(0);
  expect(recfs(['ls', path]).stdout).toMatch(/DEMO\.ACCOUNTS .*KSDS/);
  expect(recfs(['cat', path, 'demo.parmlib(go)']).stdout).toBe('MODE=TEST\nTITLE=DAILY POSTING\n');
  expect(recfs(['cat', path, 'DKA0:[REPORTS]DAILY.TXT']).stdout).toBe('nothing posted yet\n');
  expect(recfs(['cat', path, 'DEMO.PARMLIB'])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^recfs: .*name a member.*\n$/),
  });
  expect(readdirSync(dirname(path))).toEqual(['test.db']);
});

test.each([['ls'], ['cat', 'A.B'], ['seed', 'missing.yaml']])(
  'a failed %s creates no volume',
  (command, ...rest) => {
    const path = tempPath();
    expect(recfs([command, path, ...rest]).status).toBe(1);
    expect(existsSync(path)).toBe(false);
  },
);
