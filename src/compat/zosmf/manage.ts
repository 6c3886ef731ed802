// Requests that work on the catalog: allocate, delete, rename, copy and IDCAMS.
import { z } from 'zod';
import { RecfsError } from '../../base/errors.js';
import { flag, integer, word } from '../../base/options.js';
import { validate } from '../../base/validate.js';
import { isLibrary } from '../../mvs/catalog/dataset.js';
import { noSuchMember, notCataloged } from '../../mvs/errors.js';
import { withMember } from '../../mvs/names/names.js';
import { checkReachable } from './data-type.js';
import { allocationFailure, asZosmfError, badRequest, ZosmfError } from './errors.js';
import type { Exchange } from './exchange.js';
import { datasetName } from './names.js';

const MAX_LINE_LENGTH = 255;
const MAX_DECK_LENGTH = 8192;

// Clients leak their own options into these bodies, so unknown keys are dropped.
const [number, text] = [integer(0), z.string()];
const allocation = z
  .object({
    primary: number,
    secondary: number,
    dirblk: number,
    avgblk: number,
    blksize: number,
    lrecl: number,
    dsorg: text.toUpperCase(),
    recfm: text,
    alcunit: text,
    dsntype: text.toUpperCase(),
    like: text,
    volser: text,
    unit: text,
    storclass: text,
    mgntclass: text,
    dataclass: text,
  })
  .partial();

const utility = z.object({
  request: word(['rename', 'copy', 'hmigrate', 'hrecall', 'hdelete']),
  'from-dataset': z.object({ dsn: text, member: text.optional(), volser: text.optional() }).optional(),
  replace: flag().default(false),
});

const deck = z.object({ input: z.array(text).min(1) });

export async function allocate(exchange: Exchange, path: string): Promise<void> {
  const { mvs, store } = exchange.volume.systems;
  const { dsorg, dsntype, ...given } = validate(allocation, await exchange.json(), 'the body');
  const dsname = datasetName(mvs, path);
  store.connection.checkWritable();
  const request = {
    ...(!given.like && { recfm: 'FB' }),
    ...given,
    ...(!given.avgblk && { alcunit: given.alcunit ?? 'TRK' }),
    dsorg: dsorg?.replace('-E', ''),
    dsntype: dsorg === 'PO-E' ? 'LIBRARY' : dsntype === 'LIBRARY' || dsntype === 'PDS' ? dsntype : undefined,
  };
  try {
    exchange.asJob((job) =>
      job.dynalloc({ ...request, dsname, status: 'NEW', normdisp: 'CATLG', conddisp: 'DELETE' }),
    );
  } catch (error) {
    throw error instanceof RecfsError ? allocationFailure(error) : error;
  }
  exchange.reply(201);
}

export function remove(exchange: Exchange, path: string): void {
  const { mvs, store } = exchange.volume.systems;
  const { dataset, member } = mvs.require(datasetName(mvs, path));
  const name = withMember(dataset.name, member);
  store.faults.trip(name, 'open');
  if (!exchange.asJob((job) => job.remove(`//'${name}'`)))
    throw member ? noSuchMember(dataset.name, member) : notCataloged(name);
  exchange.reply(204);
}

function copy({ volume }: Exchange, from: string, to: string, replace: boolean): void {
  const { mvs } = volume.systems;
  const [source, target] = [mvs.require(from), mvs.require(to)];
  for (const { dataset } of [source, target]) checkReachable(dataset);
  // `replace` is about members. A sequential target is always overwritten.
  volume.copy(from, to, { replace: replace || !isLibrary(target.dataset) });
}

/** The URL names the target. */
export async function runUtility(exchange: Exchange, path: string): Promise<void> {
  const { mvs } = exchange.volume.systems;
  const { request, 'from-dataset': source, replace } = validate(utility, await exchange.json(), 'the body');
  if (request !== 'rename' && request !== 'copy')
    throw new ZosmfError(501, `${request} is not supported: recfs migrates no data sets`);
  if (!source) throw badRequest(`${request} needs from-dataset`);
  const member = source.member && source.member !== '*' ? source.member : undefined;
  const [from, to] = [
    datasetName(mvs, withMember(source.dsn, member), source.volser),
    datasetName(mvs, path),
  ];
  try {
    if (request === 'copy') copy(exchange, from, to, replace);
    else exchange.asJob((job) => job.rename(`//'${from}'`, `//'${to}'`));
  } catch (error) {
    throw asZosmfError(error, request);
  }
  exchange.reply(200);
}

/** The job has no DDs, so a deck can name only data sets. */
export async function runIdcams(exchange: Exchange): Promise<void> {
  const input = validate(deck, await exchange.json(), 'the body').input.join('\n');
  if (input.length > MAX_DECK_LENGTH || input.split('\n').some((line) => line.length > MAX_LINE_LENGTH)) {
    throw badRequest(
      `IDCAMS input has at most ${MAX_LINE_LENGTH} characters a line and ${MAX_DECK_LENGTH} in all`,
    );
  }
  const { maxcc: rc, listing } = exchange.asJob((job) => job.idcams(input));
  const output = listing.replace(/\n$/, '').split('\n');
  if (rc > 4)
    throw new ZosmfError(500, `IDCAMS ended with code ${rc}`, {
      category: 9,
      rc,
      reason: 0,
      details: output,
    });
  exchange.reply(200, { rc, output, JSONversion: 1 });
}
