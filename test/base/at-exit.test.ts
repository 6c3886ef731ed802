import { expect, test } from 'vitest';
import { inAnotherProcess, tempPath, testVolume } from '../support.js';

test('an uncaught exception is an abend: the old member stays', () => {
  const path = tempPath();
  const vol = testVolume({ datasets: { 'A.LIB': { members: { M: { records: ['old'] } } } } }, { path });
  const program = `recfs.openVolume(process.argv[1]).mvs.mvsopen("//'A.LIB(M)'", 'w').write('half\\n');
    throw new Error('boom');`;
  expect(() => inAnotherProcess(program, path)).toThrow('boom');
  expect(vol.mvs.mvsopen("//'A.LIB(M)'").readText()).toBe('old\n');
});
