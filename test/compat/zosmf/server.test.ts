import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect, Server } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { serve } from 'recfs/zosmf';
import { expect, onTestFinished, test, vi } from 'vitest';
import { hasProgram, root, tempPath, testVolume } from '../../support.js';
import { basic, DS, fixture, JSON_TYPE, replyOf, served } from './support.js';

const INFO = '/zosmf/info';
const LOGIN = '/zosmf/services/authenticate';

function savedVolume() {
  const path = tempPath();
  testVolume(fixture).saveAs(path);
  return path;
}

test('the Host and CSRF headers are checked', async () => {
  const { get } = await served();
  for (const Host of ['localhost:1', '[::1]:1']) expect((await get(INFO, { Host })).status).toBe(200);
  for (const Host of ['other.invalid', '127.0.0.1.invalid'])
    expect((await get(INFO, { Host })).status).toBe(403);
  expect(await get('A.PS', { 'X-CSRF-ZOSMF-HEADER': undefined })).toMatchObject({
    status: 403,
    json: { errorID: 'IZUG846W' },
  });
});

test('every route needs the credentials, or a token until it logs out', async () => {
  const { get, call } = await served({ user: 'ibmuser', password: 'a:b' });
  for (const path of [INFO, 'A.PS', '/nowhere'])
    for (const headers of [{}, basic('ibmuser:A:B'), { Cookie: 'jwtToken=' }])
      expect(await get(path, headers)).toMatchObject({
        status: 401,
        headers: { 'www-authenticate': expect.stringMatching(/^Basic/) },
      });
  for (const [path, status, method, out] of [
    [LOGIN, 200, 'DELETE', LOGIN],
    ['/gateway/api/v1/auth/login', 204, 'POST', '/gateway/api/v1/auth/logout'],
  ]) {
    const reply = await call('POST', path, basic('IBMUSER:a:b'));
    expect(reply.status).toBe(status);
    const cookie = { Cookie: reply.headers['set-cookie'][0].split(';')[0] };
    expect((await get(INFO, cookie)).json.zosmf_version).toBe('29');
    expect((await call(method, out, cookie)).status).toBe(204);
    expect((await get(INFO, cookie)).status).toBe(401);
  }
});

test.each([
  [{ host: '0.0.0.0' }, /needs a user and a password/],
  [{ host: '::' }, /needs a user and a password/],
  [{ user: 'a' }, /both a user and a password/],
  [{ cert: 'a' }, /both a cert and a key/],
  [{ cert: 'a', key: 'b' }, /not valid PEM/],
  [{ cert: '', key: '' }, /cert/],
  [{ cert: Buffer.alloc(0), key: Buffer.alloc(0) }, /cert/],
])('%j is refused before anything listens', async (options, message) => {
  const listen = vi.spyOn(Server.prototype, 'listen').mockImplementation(() => {
    throw new Error('listened');
  });
  onTestFinished(() => listen.mockRestore());
  await expect(serve(testVolume(), options)).rejects.toThrow(message);
  expect(listen).not.toHaveBeenCalled();
});

test('a port in use is EBUSY', async () => {
  const { vol, server } = await served();
  await expect(serve(vol, { port: server.port })).rejects.toMatchObject({ code: 'EBUSY' });
});

test.skipIf(!hasProgram('openssl'))(
  'HTTPS; closing ends a connection that never shook hands',
  async () => {
    const [cert, key] = [tempPath('cert.pem'), tempPath('key.pem')];
    const words = 'req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -addext subjectAltName=IP:127.0.0.1';
    execFileSync('openssl', [...words.split(' '), '-out', cert, '-keyout', key], { stdio: 'ignore' });
    const { server, text } = await served({ cert: readFileSync(cert), key: readFileSync(key) });
    const silent = connect(server.port, '127.0.0.1').resume();
    expect(server.url).toMatch(/^https:/);
    expect(await text('A.VB')).toBe('old\n');
    await Promise.all([server.close(), once(silent, 'close')]);
  },
  15_000,
);

test('a read-only volume is read and never changed', async () => {
  const vol = testVolume(undefined, { path: savedVolume(), readonly: true });
  const { call, put, text } = await served({}, vol);
  const source = { 'from-dataset': { dsn: 'A.PS' } };
  const replies = [
    await put('A.VB', 'new'),
    await call('POST', 'A.NEW', {}, { lrecl: 80 }),
    await call('DELETE', 'A.VB'),
    await put('A.NEW', { request: 'rename', ...source }, JSON_TYPE),
    await put('A.VB', { request: 'copy', ...source }, JSON_TYPE),
    await put('/zosmf/restfiles/ams', { input: ['DELETE A.VB'] }),
    await put('/zosmf/restfiles/ams', { input: ['LISTCAT'] }),
  ];
  expect(replies.map(({ status }) => status)).toEqual([403, 403, 403, 403, 403, 500, 200]);
  expect(await text('A.VB')).toBe('old\n');
});

test('an upload over the limit stores nothing', async () => {
  const { put, call, text } = await served({ uploadBytes: 10 });
  for (const headers of [{}, { 'Transfer-Encoding': 'chunked' }])
    expect((await put('A.VB', 'x'.repeat(11), headers)).status).toBe(413);
  expect((await put('A.VB', 'x', { 'Content-Encoding': 'gzip' })).status).toBe(415);
  expect((await call('POST', 'A.NEW', {}, { like: 'x'.repeat(65536) })).status).toBe(413);
  expect(await text('A.VB')).toBe('old\n');
});

test.each([10, 1_000_000])(
  'an upload of %i lines that stalls is cut off and stores nothing',
  async (lines) => {
    const { begin, put, text } = await served({ idleMs: 1000 });
    const stalled = begin('PUT', 'A.VB');
    const cut = once(stalled, 'error');
    await new Promise((resolve) => stalled.write('new\n'.repeat(lines), resolve));
    expect((await put('A.VB', 'other')).status).toBe(204);
    await cut;
    expect(await text('A.VB')).toBe('other\n');
  },
);

test.each(['A.VB', 'A.LIB(M1)'])(
  'a stalled download of %s keeps no writer out, and stays whole',
  async (name) => {
    const { begin, put, call, vol } = await served();
    const big = `${'x'.repeat(79)}\n`.repeat(200_000);
    await put(name, big);
    const [response] = await once(begin('GET', name).end(), 'response');
    expect((await put(name, 'new')).status).toBe(204);
    expect((await call('DELETE', name.split('(')[0])).status).toBe(204);
    expect((await replyOf(response)).text === big).toBe(true);
    expect(vol.check()).toEqual([]);
  },
);

test('50 clients making 5,000 mixed requests lose no write', async () => {
  const { call, get, put, text, vol } = await served(
    {},
    testVolume(fixture, { path: tempPath(), syncCommits: false }),
  );
  await put('A.VB', '0');
  let [requests, increments] = [0, 0];
  const counted = async (pending, ...statuses) => {
    const reply = await pending;
    requests++;
    expect(statuses, reply.text).toContain(reply.status);
    return reply;
  };
  const client = async (_, id) => {
    for (let round = 0; round < 10; round++) {
      const [made, moved, member] = [`B.C${id}`, `B.D${id}`, `C${id}R${round}`];
      const from = (request, dsn) => ({ request, 'from-dataset': { dsn } });
      await counted(call('POST', made, {}, { like: 'A.PS' }), 201);
      await counted(put(made, member), 204);
      await counted(put(moved, from('rename', made), JSON_TYPE), 200);
      await counted(put(`A.LIB(${member})`, from('copy', moved), JSON_TYPE), 200);
      expect((await counted(get(moved), 200)).text).toBe(`${member}\n`);
      await counted(get(`${DS}?dslevel=B`, { 'X-IBM-Attributes': 'base' }), 200);
      await counted(call('DELETE', moved), 204);
      await counted(put('A.LIB(M1)', member), 204);
      const counter = await counted(get('A.VB'), 200);
      const next = put('A.VB', String(Number(counter.text) + 1), { 'If-Match': counter.headers.etag });
      if ((await counted(next, 204, 412)).status === 204) increments++;
    }
  };
  await Promise.all(Array.from({ length: 50 }, client));
  expect(requests).toBe(5000);
  expect(await text('A.VB')).toBe(`${increments}\n`);
  const { items } = (await get('A.LIB/member?pattern=C*')).json;
  expect(items).toHaveLength(500);
  for (const { member } of items) expect(await text(`A.LIB(${member})`)).toBe(`${member}\n`);
  expect(vol.check()).toEqual([]);
});

test('recfs serve prints a Zowe command without the password, and stops on a signal', async () => {
  const args = ['serve', savedVolume(), '--port', '0', '--user', 'me', '--readonly'];
  const env = { ...process.env, RECFS_PASSWORD: 'secret' };
  const child = spawn(process.execPath, [join(root, 'dist/cli/main.js'), ...args], { env });
  onTestFinished(() => child.kill());
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const [, url, port] = /(http:\/\/127\.0\.0\.1:(\d+))/.exec((await lines.next()).value);
  expect((await lines.next()).value).toBe(
    `zowe zos-files list data-set A --host 127.0.0.1 --port ${port} --protocol http --user me --password PASSWORD`,
  );
  const headers = { 'X-CSRF-ZOSMF-HEADER': '', ...basic('me:secret') };
  expect(await (await fetch(`${url}${DS}/A.VB`, { headers })).text()).toBe('old\n');
  expect((await fetch(`${url}${DS}/A.VB`, { headers, method: 'DELETE' })).status).toBe(403);
  child.kill('SIGTERM');
  expect(await once(child, 'exit')).toEqual([0, null]);
});
