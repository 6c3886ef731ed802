import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { failure, nodeArguments, root, tempPath } from '../../support.js';
import { setUp } from '../support.js';

const generations = [{ records: ['1'] }, { records: ['2'] }];

test('relative numbers are frozen until the job ends', () => {
  const { put, text, end } = setUp({ G: { org: 'GDG', limit: 5, generations } });
  put("//'G(+1)'", 'w', '3\n');
  expect(['-1', '0', '+1'].map((n) => text(`//'G(${n})'`))).toEqual(['1\n', '2\n', '3\n']);
  end();
  expect([text("//'G(0)'"), text("//'G.G0003V00'")]).toEqual(['3\n', '3\n']);
  expect(failure(() => text("//'G(+1)'")).code).toBe('ENOENT');
});

test.each([
  [{}, '3\n2\n', 3],
  [{ fifo: true }, '2\n3\n', 3],
  [{ scratch: true }, '3\n2\n', 2],
  [{ empty: true }, '3\n', 3],
  [{ empty: true, scratch: true }, '3\n', 1],
])('past the limit with %j', (options, all, left) => {
  const { dynalloc, put, text, end, dsname_level } = setUp({
    G: { org: 'GDG', limit: 2, generations, ...options },
  });
  dynalloc({ ddname: 'OUT', dsname: 'G(+1)', normdisp: 'CATLG', recfm: 'FB', lrecl: 80 });
  put('dd:OUT', 'w', '3\n');
  end();
  expect([text("//'G'"), dsname_level('G.*').length]).toEqual([all, left]);
});

test('9999 wraps to 0001, which is newer', () => {
  const { put, getname, end } = setUp({ G: { org: 'GDG', limit: 5 }, 'G.G9999V00': {} });
  put("//'G(+1)'", 'w');
  end();
  expect([getname("//'G(0)'"), getname("//'G(-1)'")]).toEqual(["'G.G0001V00'", "'G.G9999V00'"]);
});

test('processes that each write (+1) lose no generation', async () => {
  const path = tempPath();
  const { text } = setUp({ G: { org: 'GDG', limit: 255 } }, { path });
  const program = `const { mvs } = recfs.openVolume(process.argv[1]);
    for (let i = 0; i < 10; i++) {
      mvs.mvsopen("//'G(+1)'", 'w').write(process.argv[2] + i + '\\n');
      mvs.end();
    }`;
  await Promise.all(
    [...'abc'].map((id) =>
      promisify(execFile)(process.execPath, nodeArguments(program, path, id), { cwd: root }),
    ),
  );
  expect(new Set(text("//'G'").trim().split('\n')).size).toBe(30);
}, 30_000);
