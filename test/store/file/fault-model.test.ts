// Two writers meet kills, copies, restores, renames, links and a full disk, in a seeded order.
// RECFS_FAULTS sets how many, and RECFS_SEED the order. Only the moment of a kill is left to chance.
import {
  copyFileSync,
  cpSync,
  existsSync,
  linkSync,
  mkdirSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { openVolume, RecfsError } from 'recfs';
import { expect, test } from 'vitest';
import { tempFolder } from '../../support.js';
import { anotherProcess, fillDisk, mountDisk, NEEDS_MOUNT, opening } from './support.js';

const FAULTS = Number(process.env.RECFS_FAULTS ?? 60);
const SEED = Number(process.env.RECFS_SEED ?? 1);
const KEYS = 40;
const keyed = (key, n) => `${key}`.padStart(4, '0') + `${n}`.padEnd(996);

const fixture = {
  datasets: {
    SEQ: { recfm: 'VB', lrecl: 20 },
    LIB: { recfm: 'VB', lrecl: 20, members: { M: { records: ['0'] } } },
    KS: {
      org: 'KSDS',
      lrecl: 1000,
      key: { offset: 0, length: 4 },
      records: Array.from({ length: KEYS }, (_, key) => keyed(key, 0)),
    },
    AX: { org: 'AIX', relate: 'KS', key: { offset: 4, length: 8 } },
  },
};

/** Change number `n`, which is acknowledged when this returns. It runs in both processes. */
function change(vol, n) {
  const { mvsopen, vsamupdate } = vol.mvs;
  // One in five is too large for SQLite's cache, so the file changes long before the commit.
  const bytes = n % 20 === 3 ? 3e6 : 1000;
  if (n % 4 === 3)
    return void vol.import('BULK', Buffer.alloc(bytes, n % 251), { format: 'fixed', lrecl: 1000 });
  const [name, mode] = [
    ['SEQ', 'a'],
    ['LIB(M)', 'w'],
    ['KS', 'rb+,type=record'],
  ][n % 4];
  const file = mvsopen(`//'${name}'`, mode);
  if (name !== 'KS') file.write(`${n}\n`);
  else
    for (const record of file.records())
      vsamupdate(file, file.decode(record).slice(0, 4) + `${n}`.padEnd(996));
  file.close();
}

function after(model, n) {
  const bulk = [n % 20 === 3 ? 3e6 : 1000, n % 251];
  return {
    ...model,
    ...[{ lines: [...model.lines, `${n}`] }, { member: `${n}` }, { keyed: n }, { bulk }][n % 4],
  };
}

/** What a volume file holds, in the model's terms. */
function stateOf(path) {
  const vol = openVolume(path, { readonly: true });
  try {
    const problems = vol.check();
    if (problems.length > 0) throw new RecfsError('EIO', problems.join());
    const lines = (name) => vol.export(name).toString().split('\n').slice(0, -1);
    const values = [...new Set(lines('KS').map((line) => Number(line.slice(4))))];
    const bulk = vol.list('BULK').length > 0 ? vol.export('BULK', { format: 'fixed' }) : undefined;
    return {
      lines: lines('SEQ'),
      member: lines('LIB(M)').join(),
      keyed: values.length === 1 && vol.stat('KS').records === KEYS ? values[0] : values,
      bulk: bulk ? [bulk.length, bulk.equals(Buffer.alloc(bulk.length, bulk[0])) && bulk[0]] : [],
    };
  } finally {
    vol.close();
  }
}

function outcomeOf(action) {
  try {
    return action() ?? null;
  } catch (error) {
    if (error instanceof RecfsError) return { code: error.code, message: error.message };
    throw error;
  }
}

class World {
  model = { lines: [], member: '0', keyed: 0, bulk: [] };
  /** The change that a killed writer may or may not have finished. */
  doubtful = undefined;
  count = 0;
  names = 0;

  constructor(disk, elsewhere) {
    mkdirSync(join(disk, 'volumes'));
    this.path = join(disk, 'volumes/v0.db');
    this.filler = join(disk, 'filler');
    this.elsewhere = elsewhere;
    this.vol = openVolume(this.path).seed(fixture);
    this.backup();
  }

  async child() {
    this.other ??= anotherProcess({ prelude: `const change = ${change};` });
    if (!this.otherHasIt) expect(await this.other.ask(opening(this.path))).toBe(null);
    this.otherHasIt = true;
    return this.other;
  }

  /** Makes the next change in one of the processes. A failure must match `allowed`, and change nothing. */
  async write(inChild, allowed = undefined) {
    const n = ++this.count;
    const error = inChild ? await this.other.ask(`change(vol, ${n})`) : outcomeOf(() => change(this.vol, n));
    if (!error) this.model = after(this.model, n);
    else expect(error.message).toMatch(allowed ?? /no failure was expected/);
    return error;
  }

  verify(path = this.path) {
    const state = stateOf(path);
    const finished = this.doubtful && after(this.model, this.doubtful);
    if (isDeepStrictEqual(state, finished)) this.model = finished;
    this.doubtful = undefined;
    expect(state).toEqual(this.model);
  }

  async closeAll() {
    outcomeOf(this.vol.close);
    if (this.otherHasIt) await this.other.ask('vol.close()');
    this.otherHasIt = false;
  }

  backup() {
    copyFileSync(this.path, join(this.elsewhere, 'backup.db'));
    this.backedUp = this.model;
  }

  newName() {
    return join(dirname(this.path), `v${++this.names}.db`);
  }

  /** Kills the other process in a change: at once, or when its journal has grown. */
  async kill(luck) {
    const other = await this.child();
    const n = ++this.count;
    let answered = false;
    const answer = other.ask(`change(vol, ${n})`).finally(() => {
      answered = true;
    });
    const journalled = () =>
      statSync(`${this.path}-journal`, { throwIfNoEntry: false })?.size > (luck % 7) * 16384;
    for (let spins = 0; luck % 5 > 0 && !answered && !journalled(); )
      if (++spins % 500 === 0) await setTimeout(0);
    await other.kill();
    if ((await answer) === null) this.model = after(this.model, n);
    else this.doubtful = n;
    [this.other, this.otherHasIt] = [undefined, false];
  }

  /** Puts the backup in the volume's place, and does what any refusal says. */
  async restore(byRename) {
    const [backup, draft] = [join(this.elsewhere, 'backup.db'), `${this.path}.new`];
    copyFileSync(backup, byRename ? draft : this.path);
    if (byRename) renameSync(draft, this.path);
    [this.model, this.doubtful] = [this.backedUp, undefined];
    await this.write(false, /overwritten while open|replaced while open|-journal was left by a crash/);
    await this.closeAll();
    const refusal = outcomeOf(() => openVolume(this.path).close());
    if (refusal) {
      expect(refusal.message).toMatch(/-journal was left by a crash/);
      rmSync(`${this.path}-journal`);
    }
    this.vol = openVolume(this.path);
  }

  /** Moves the file, and then its journal too, as the error for a torn file says. */
  async rename() {
    const [from, to] = [this.path, this.newName()];
    renameSync(from, to);
    expect(await this.write(false, /moved, deleted or replaced/)).not.toBe(null);
    await this.closeAll();
    const alone = outcomeOf(() => stateOf(to));
    if (!alone.code)
      expect([this.model, this.doubtful && after(this.model, this.doubtful)]).toContainEqual(alone);
    if (existsSync(`${from}-journal`)) renameSync(`${from}-journal`, `${to}-journal`);
    this.path = to;
    this.vol = openVolume(to);
  }
}

const faults = {
  kill: (world, luck) => world.kill(luck),
  async 'kill, then restore'(world, luck) {
    await world.kill(luck);
    await world.restore(luck % 2);
  },
  async 'kill, then rename'(world, luck) {
    await world.kill(luck);
    await world.rename();
  },
  restore: (world, luck) => world.restore(luck % 2),
  rename: (world) => world.rename(),
  'copy the file'(world) {
    world.backup();
    world.verify(join(world.elsewhere, 'backup.db'));
  },
  async 'copy the folder in mid-member'(world) {
    const [copy, member] = [join(world.elsewhere, 'folder'), world.vol.mvs.mvsopen("//'LIB(M)'", 'w')];
    member.write('copied\n');
    member.flush();
    cpSync(dirname(world.path), copy, { recursive: true });
    world.verify(join(copy, basename(world.path)));
    rmSync(copy, { recursive: true });
    await (await world.child()).ask(`vol.close(); ${opening(world.path)}`);
    const failed = outcomeOf(() => void member.close());
    if (!failed) world.model = { ...world.model, member: 'copied' };
  },
  async link(world, luck) {
    const [other, link] = [await world.child(), world.newName()];
    linkSync(world.path, link);
    await other.ask(`vol.close(); ${opening(link)}`);
    for (const turn of [luck, luck >> 1, luck >> 2]) await world.write(turn % 2, /by another name/);
    await other.ask(`vol.close(); ${opening(world.path)}`);
    rmSync(link);
  },
  async 'full disk'(world, luck) {
    await world.child();
    fillDisk(world.filler);
    truncateSync(world.filler, Math.max(0, statSync(world.filler).size - (luck % 40) * 4096));
    for (const turn of [luck, luck >> 1]) await world.write(turn % 2, /disk is full/);
    world.verify();
    rmSync(world.filler);
  },
};

test('no fault loses an acknowledged change in silence', {
  timeout: 60_000 + FAULTS * 1000,
}, async (context) => {
  const disk = tempFolder();
  const canFill = mountDisk(disk, '16m');
  if (!canFill) await context.annotate(`the full disk is left out: it ${NEEDS_MOUNT}`, 'notice');
  const kinds = Object.keys(faults).filter((kind) => canFill || kind !== 'full disk');
  const world = new World(disk, tempFolder());
  const plan = fc.sample(fc.tuple(fc.constantFrom(...kinds), fc.nat(1023), fc.nat(3)), {
    seed: SEED,
    numRuns: FAULTS,
    unbiased: true,
  });
  try {
    for (const [step, [kind, luck, writes]] of plan.entries()) {
      for (let i = 0; i < writes; i++) await world.write(world.otherHasIt && (luck >> i) % 2);
      try {
        await faults[kind](world, luck);
        world.verify();
      } catch (cause) {
        throw new Error(`fault ${step + 1}, ${kind} with luck ${luck}`, { cause });
      }
    }
  } finally {
    outcomeOf(world.vol.close);
  }
});
