import { expect, test } from 'vitest';
import { setUp } from '../support.js';

const statistics = {
  version: 1,
  level: 2,
  created: '1999-02-01',
  changed: '2024-12-31 23:59:58',
  lines: 3,
  initialLines: 4,
  modifiedLines: 5,
  user: 'AB',
};

test('statistics lie in the directory as ISPF lays them out', () => {
  const { mvsopen } = setUp({ L: { members: { A: { statistics } } } });
  const block = mvsopen("//'L'", 'rb').read(256);
  expect([block.length, block.readUInt16BE(0), block[13]]).toEqual([256, 2 + 42 + 12, 15]);
  expect(block.toString('hex', 14, 44)).toBe('010200580099032f0124366f2359000300040005c1c24040404040404040');
});

test.each([3, 70_000])('statistics of %i lines outlast a rename, but not a rewrite', (lines) => {
  const { setStatistics, getStatistics, rename, put } = setUp({ L: { members: { A: {} } } });
  setStatistics("//'L(A)'", { ...statistics, lines });
  rename("//'L(A)'", "//'L(B)'");
  expect(getStatistics("//'L(B)'")).toEqual({ ...statistics, lines });
  put("//'L(B)'", 'w', 'x\n');
  expect(getStatistics("//'L(B)'")).toBeUndefined();
});
