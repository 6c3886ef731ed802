import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { hasProgram, recfs, root, tempFolder, tempPath, testVolume } from '../support.js';

function folderWith(statement) {
  const folder = tempFolder();
  const lines = ['IDENTIFICATION DIVISION.', 'PROGRAM-ID. P.', 'PROCEDURE DIVISION.', statement];
  writeFileSync(join(folder, 'P.cbl'), lines.map((line) => `       ${line}\n`).join(''));
  return folder;
}

function submit(statement) {
  const folder = folderWith(statement);
  writeFileSync(join(folder, 'job.jcl'), '//J JOB\n//S EXEC PGM=P\n');
  const { path } = testVolume(undefined, { path: tempPath() });
  const { stdout } = recfs(['submit', path, join(folder, 'job.jcl'), '--cobol', folder]);
  return String(stdout).split('--- S P failed\n')[1];
}

afterEach(() => vi.unstubAllEnvs());

test('a missing cobc is told with no stack', () => {
  vi.stubEnv('PATH', tempFolder());
  expect(submit('GOBACK.')).toMatch(/^COBOL programs need GnuCOBOL.*\n--- J ended/);
});

describe.skipIf(!hasProgram('cobc'))('submit --cobol', () => {
  test('a compile error is told with no stack', () => {
    expect(submit('MOVE 1 TO NOWHERE.')).toMatch(/^the COBOL does not compile:\n.*P\.cbl:4: .*\n--- J ended/);
  });

  test('the advice for a missing subprogram names the flag', () => {
    expect(submit("CALL 'ABSENT'.")).toMatch(/no subprogram ABSENT; .*--cobol/);
  });
});

test.skipIf(!hasProgram('cobc'))('serve --cobol runs a submitted job', async () => {
  const { path } = testVolume(undefined, { path: tempPath() });
  const args = ['serve', path, '--port', '0', '--cobol', folderWith('MOVE 7 TO RETURN-CODE.')];
  const child = spawn(process.execPath, [join(root, 'dist/cli/main.js'), ...args]);
  onTestFinished(() => child.kill());
  const [url] = /http:\/\/127\.0\.0\.1:\d+/.exec(await once(createInterface(child.stdout), 'line'));
  const headers = { 'X-CSRF-ZOSMF-HEADER': '' };
  const body = '//J JOB\n//S EXEC PGM=P\n';
  const job = await (await fetch(`${url}/zosmf/restjobs/jobs`, { method: 'PUT', headers, body })).json();
  const retcode = async () => (await (await fetch(job.url, { headers })).json()).retcode;
  await expect.poll(retcode, { timeout: 30_000 }).toBe('CC 0007');
});
