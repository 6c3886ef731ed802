import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { nodeArguments, root, tempPath, testVolume } from '../../support.js';

test('the next open deletes a fop=dlt file whose process died', () => {
  const path = tempPath();
  const program = `const file = recfs.openVolume(process.argv[1]).vms.vmsopen('>WORK.TMP', 'fop=dlt');
    file.write('x\\n');
    file.flush();
    process.kill(process.pid, 'SIGKILL');`;
  spawnSync(process.execPath, nodeArguments(program, path), { cwd: root });
  const vol = testVolume(undefined, { path });
  expect(vol.vms.exists('WORK.TMP')).toBe(true);
  vol.vms.vmsopen('>OTHER.TXT').close();
  expect(vol.vms.exists('WORK.TMP')).toBe(false);
  expect(vol.check()).toEqual([]);
});
