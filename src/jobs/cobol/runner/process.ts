// The process that runs a compiled program.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Duplex } from 'node:stream';
import { pause } from '../../../base/clock.js';
import { nodeOs } from '../../../base/lazy-node.js';
import { Abend } from '../../abend.js';
import type { Step } from '../../step.js';
import type { Executable } from './compile.js';
import { crash } from './endings.js';
import { Outbox } from './protocol.js';
import { Session } from './session.js';

/** Of standard error, only the end is kept. */
const MAX_MESSAGES = 1 << 16;

/** libcob's settings come from here alone, so that the user's cannot change a result or name a host file. */
function environment({ host }: Step, folder: string): NodeJS.ProcessEnv {
  const now = host.context.catalog.store.now().toISOString();
  const kept = Object.entries(process.env).filter(([name]) => !name.startsWith('COB_'));
  return {
    ...Object.fromEntries(kept),
    LC_ALL: 'C',
    TZ: 'UTC',
    TMPDIR: folder,
    COB_CURRENT_DATE: `${now.slice(0, 10).replaceAll('-', '/')} ${now.slice(11, 23)}000000`,
  };
}

async function supervise(step: Step, program: Executable, timeout: number, folder: string, outbox: Outbox) {
  const session = new Session(step, program);
  const child = spawn(program.path, [program.entry, folder], {
    cwd: folder,
    env: environment(step, folder),
    // Descriptors 3 to 5 are the socket, the outbox and the lifeline of runner.c.
    stdio: ['ignore', 'pipe', 'pipe', 'pipe', outbox.fd, 'pipe'],
  });
  const closed = once(child, 'close');
  const failures: unknown[] = [];
  const ended = new AbortController();
  let messages = '';
  const stop = (cause: unknown) => {
    failures.push(cause);
    child.kill('SIGKILL');
  };
  /** Nothing is passed on to a file after a call has failed, nor to a step that was cancelled. */
  const guarded = (action: () => void) => {
    let failed = false;
    return () => {
      try {
        if (!failed && !ended.signal.aborted) action();
      } catch (error) {
        failed = true;
        stop(error);
      }
    };
  };
  let waiting = true;
  const socket = child.stdio?.[3] as Duplex | undefined;
  const serve = guarded(() => {
    outbox.drain(session);
    if (waiting) socket?.write(session.answers.take());
  });
  const display = guarded(() => {
    for (let text = child.stdout?.read(); text; text = child.stdout?.read()) session.terminal.display(text);
    if (!waiting) session.terminal.flush();
  });
  const finish = () => {
    waiting = false;
    serve();
    display();
    ended.abort();
    session.selects.sorts.close();
  };
  // A socket fails only when the process has gone, and 'close' tells of that.
  for (const stream of child.stdio ?? []) stream?.on('error', () => {});
  socket?.on('data', serve);
  child.stdout?.setEncoding('latin1').on('readable', display);
  child.stderr?.setEncoding('latin1').on('data', (text) => {
    messages = (messages + text).slice(-MAX_MESSAGES);
  });
  // A cancelled job does not wait, so what the program has written is stored at once.
  const cancel = () => {
    stop(new Abend('S222', 'the job was cancelled'));
    finish();
  };
  step.signal.addEventListener('abort', cancel, { signal: ended.signal });
  void pause(timeout, ended.signal).then(() => {
    if (!ended.signal.aborted) stop(new Abend('S322', `the program ran past its timeout of ${timeout} ms`));
  });
  const [code, signal] = await closed.finally(finish);
  if (!step.signal.aborted) for (const line of messages.split('\n')) if (line) step.host.log(line);
  if (failures.length > 0) throw failures[0];
  if (session.returnCode === undefined) throw session.abend ?? crash(program, code, signal, messages);
  session.selects.close();
  return session.returnCode;
}

/** Gives the program's RETURN-CODE, or throws its abend. By then its process has ended. */
export async function run(step: Step, program: Executable, timeout: number): Promise<number> {
  step.signal.throwIfAborted();
  const folder = mkdtempSync(join(nodeOs().tmpdir(), 'recfs-step-'));
  let outbox: Outbox | undefined;
  try {
    outbox = new Outbox(join(folder, 'outbox'));
    return await supervise(step, program, timeout, folder, outbox);
  } finally {
    outbox?.close();
    rmSync(folder, { recursive: true, force: true });
  }
}
