import {
  type Dataset,
  type DatasetAttributes,
  isCluster,
  type KeyField,
  type Space,
} from '../../catalog/dataset.js';
import { defineGroup } from '../../catalog/generations.js';
import { volumeSerial } from '../../names/names.js';
import { tracksOf } from '../../space/tracks.js';
import { intervalsFor } from '../../vsam/control-intervals.js';
import { defineCluster, defineIndex, definePath } from '../../vsam/define.js';
import { componentsOf, NAME_NOTES } from '../components.js';
import { CommandFailure } from '../failures.js';
import { notesOf, PASSWORDS, RETENTION, TUNING } from '../noted-parameters.js';
import {
  CATALOG,
  type Command,
  checkUnused,
  duplicateName,
  entryName,
  requireEntry,
  type Step,
  typeOf,
} from '../step.js';
import { badValue, type Item, improper, Parameters } from '../syntax/parameters.js';

const DEFINE = `CLUSTER/CL()|ALTERNATEINDEX/AIX()|PATH()|GENERATIONDATAGROUP/GDG() DATA() INDEX/IX() ${CATALOG}`;
const UNITS = ['CYLINDERS', 'TRACKS', 'RECORDS', 'KILOBYTES', 'MEGABYTES'] as const;
const COMPONENT = `NAME() MODEL() VOLUMES/VOLUME/VOL() KEYS() RECORDSIZE/RECSZ() CONTROLINTERVALSIZE/CISZ/CNVSZ/CISIZE()
  CYLINDERS/CYLINDER/CYL()|TRACKS/TRACK/TRK/TRKS()|RECORDS/RECORD/REC()|KILOBYTES/KB()|MEGABYTES/MB()
  SHAREOPTIONS/SHAREOPTION/SHR() REUSE/RUS|NOREUSE/NRUS SPANNED/SPND|NONSPANNED/NSPND ${TUNING} ${PASSWORDS}`;
const CLUSTER = `${COMPONENT} INDEXED/IXD|NONINDEXED/NIXD|NUMBERED/NUMD|LINEAR/LIN`;
const AIX = `${COMPONENT} RELATE/REL() UNIQUEKEY/UNQK|NONUNIQUEKEY/NUNQK UPGRADE/UPG|NOUPGRADE/NUPG`;
const PATH_NOTES = `${RETENTION} UPDATE/UPD|NOUPDATE/NUPD FILE() MODEL() NORECATALOG/NRCTLG`;
const GROUP_NOTES = `${RETENTION} EXTENDED/EXT|NOEXTENDED/NEXT PURGE/PRG|NOPURGE/NPRG`;
const GROUP = `NAME() LIMIT/LIM() EMPTY/EMP|NOEMPTY/NEMP SCRATCH/SCR|NOSCRATCH/NSCR FIFO|LIFO ${GROUP_NOTES}`;

const DEFAULT_KEY = { length: 64, offset: 0 };
const DEFAULT_CI_SIZE = 4096;
const MAX_QUANTITY = 2 ** 24 - 1;
const MAX_PLAIN_LIMIT = 255;

function section(command: Parameters, keyword: string, grammar: string): Parameters {
  return new Parameters(command.list(keyword), grammar, command.given.get(keyword)?.line ?? command.line);
}

function shareOptions(given: Parameters): DatasetAttributes['shareoptions'] {
  const [region, system = 3] = given.numbers('SHAREOPTIONS');
  return region === undefined ? undefined : [region, system];
}

function keyOf(given: Parameters): KeyField | undefined {
  const keys = given.pair('KEYS');
  return keys && { length: keys[0], offset: keys[1] };
}

/** The space asked for, in tracks or cylinders. */
function spaceOf(given: Parameters, { org, blksize, lrecl }: Dataset): Space | undefined {
  const unit = given.choice(...UNITS);
  if (!unit) return undefined;
  const [primary = 0, secondary = 0] = given.numbers(unit);
  if (primary < 1 || Math.max(primary, secondary) > MAX_QUANTITY) {
    throw badValue(given.given.get(unit) as Item, `a quantity is 1 to ${MAX_QUANTITY}`);
  }
  const ciSize = blksize ?? DEFAULT_CI_SIZE;
  // A slot has a 3-byte field of its own.
  const length = (given.pair('RECORDSIZE')?.[1] ?? lrecl ?? 1) + (org === 'RRDS' ? 3 : 0);
  const amount = (quantity: number) => {
    if (unit === 'CYLINDERS' || unit === 'TRACKS') return quantity;
    const bytes = quantity * (unit === 'KILOBYTES' ? 2 ** 10 : 2 ** 20);
    const intervals = unit === 'RECORDS' ? intervalsFor(quantity, length, ciSize) : Math.ceil(bytes / ciSize);
    return tracksOf({ unit: ciSize, primary }, intervals);
  };
  return {
    unit: unit === 'CYLINDERS' ? 'CYL' : 'TRK',
    primary: amount(primary),
    secondary: amount(secondary) || undefined,
  };
}

/** What clusters and alternate indexes have in common. The DATA list overrides the main one, and both the model. */
function vsamParts(step: Step, command: Parameters, keyword: string, grammar: string) {
  const given = section(command, keyword, grammar);
  const [data, index] = [section(command, 'DATA', grammar), section(command, 'INDEX', grammar)];
  given.override(data);
  const name = entryName(given.required('NAME'));
  checkUnused(step, name);
  const model = given
    .list('MODEL', 2)
    .slice(0, 1)
    .map((item) => requireEntry(step, entryName(item)))[0];
  if (model && typeOf(model).keyword !== keyword)
    throw badValue(given.given.get('MODEL') as Item, `${model.name} is no ${keyword}`);
  const { dataname, indexname, ...inherited } = model?.attributes.notes ?? {};
  const notes = {
    ...inherited,
    ...notesOf(given, `${TUNING} RECORDSIZE`),
    ...notesOf(index, `${TUNING} CONTROLINTERVALSIZE ${UNITS.join(' ')}`, 'index.'),
  };
  for (const [note, part] of [
    [NAME_NOTES.DATA, data],
    [NAME_NOTES.INDEX, index],
  ] as const) {
    if (part.has('NAME')) notes[note] = entryName(part.required('NAME'));
  }
  const serials = given
    .list('VOLUMES')
    .filter(({ text }) => text !== '*')
    .map(({ text }) => volumeSerial(text));
  if (serials.length > 1) notes.volumes = serials.join(' ');
  const spec = {
    name,
    notes,
    volser: serials[0] ?? model?.volser,
    space: model?.attributes.space,
    shareoptions: shareOptions(given) ?? model?.attributes.shareoptions,
    reuse: given.flag('REUSE') ?? model?.attributes.reuse,
  };
  return { given, model, spec };
}

/** Checks the new entry's component names, and gives it its space, which depends on its control interval. */
function complete(step: Step, given: Parameters, dataset: Dataset): Dataset {
  const [data, index] = componentsOf(dataset);
  if (data && data.name === index?.name) throw duplicateName(data.name);
  for (const { name } of componentsOf(dataset)) {
    const rival = step.components.find(name);
    if (step.job.catalog.find(name) || (rival && rival.owner.id !== dataset.id)) throw duplicateName(name);
  }
  const space = spaceOf(given, dataset) ?? dataset.attributes.space;
  return step.job.catalog.entries.update(dataset, { attributes: { ...dataset.attributes, space } });
}

function cluster(step: Step, command: Parameters): Dataset {
  const { given, model, spec } = vsamParts(step, command, 'CLUSTER', CLUSTER);
  if (given.has('LINEAR')) throw badValue(given.given.get('LINEAR') as Item, 'recfs has no linear data sets');
  const stated = given.choice('INDEXED', 'NONINDEXED', 'NUMBERED');
  const orgs = { INDEXED: 'KSDS', NONINDEXED: 'ESDS', NUMBERED: 'RRDS' } as const;
  const org = stated
    ? orgs[stated]
    : model && isCluster(model)
      ? (model.org as 'KSDS' | 'ESDS' | 'RRDS')
      : 'KSDS';
  const spanned = given.flag('SPANNED', 'NONSPANNED') ?? model?.attributes.spanned;
  const sizes = given.pair('RECORDSIZE');
  const [average, longest] = sizes ?? (spanned ? [4086, 32600] : [4089, 4089]);
  if (average < 1 || average > longest)
    throw badValue(given.given.get('RECORDSIZE') as Item, 'the average is from 1 to the maximum');
  const shape =
    model && !sizes
      ? { lrecl: model.lrecl as number, fixed: model.recfm === 'F' }
      : { lrecl: longest, fixed: average === longest };
  const key = keyOf(given) ?? (org === 'KSDS' ? (model?.attributes.key ?? DEFAULT_KEY) : undefined);
  const cisize = given.number('CONTROLINTERVALSIZE') ?? model?.blksize ?? undefined;
  return complete(
    step,
    given,
    defineCluster(step.job.catalog, {
      ...spec,
      ...shape,
      org,
      key,
      spanned,
      cisize,
      codepage: model?.codepage,
    }),
  );
}

function alternateIndex(step: Step, command: Parameters): Dataset {
  const { given, model, spec } = vsamParts(step, command, 'ALTERNATEINDEX', AIX);
  const dataset = defineIndex(step.job.catalog, {
    ...spec,
    relate: requireEntry(step, entryName(given.required('RELATE'))).name,
    key: keyOf(given) ?? model?.attributes.key ?? DEFAULT_KEY,
    unique: given.flag('UNIQUEKEY', 'NONUNIQUEKEY') ?? model?.attributes.unique,
    upgrade: given.flag('UPGRADE') ?? model?.attributes.upgrade,
  });
  return complete(step, given, dataset);
}

function path(step: Step, command: Parameters): Dataset {
  const given = section(command, 'PATH', `NAME() PATHENTRY/PENT() ${PATH_NOTES} ${PASSWORDS}`);
  const name = entryName(given.required('NAME'));
  checkUnused(step, name);
  const entry = requireEntry(step, entryName(given.required('PATHENTRY')));
  return definePath(step.job.catalog, name, entry.name, notesOf(given, PATH_NOTES));
}

function group(step: Step, command: Parameters): Dataset {
  const given = section(command, 'GENERATIONDATAGROUP', GROUP);
  const name = entryName(given.required('NAME'));
  const stated = given.required('LIMIT');
  const limit = given.number('LIMIT') as number;
  if (limit > MAX_PLAIN_LIMIT && !given.has('EXTENDED'))
    throw badValue(stated, `a LIMIT over ${MAX_PLAIN_LIMIT} needs EXTENDED`);
  checkUnused(step, name, 12);
  const [scratch, empty, fifo] = ['SCRATCH', 'EMPTY', 'FIFO'].map((keyword) => given.has(keyword));
  return defineGroup(step.job.catalog, {
    name,
    limit,
    scratch,
    empty,
    fifo,
    notes: notesOf(given, GROUP_NOTES),
  });
}

const DEFINITIONS = {
  CLUSTER: cluster,
  ALTERNATEINDEX: alternateIndex,
  PATH: path,
  GENERATIONDATAGROUP: group,
};

export const define: Command = (step, items, line) => {
  const { job, listing, components } = step;
  const command = new Parameters(items, DEFINE, line);
  const types = Object.keys(DEFINITIONS) as (keyof typeof DEFINITIONS)[];
  const type = command.choice(...types);
  if (!type) throw command.missing(...types);
  const part = command.given.get('DATA') ?? command.given.get('INDEX');
  if (part && (type === 'PATH' || type === 'GENERATIONDATAGROUP')) throw improper(part);
  // Read the component names now, so that the new entry's cannot hide another's.
  components.find('');
  const dataset = job.catalog.store.transaction(() => {
    const defined = DEFINITIONS[type](step, command);
    if (job.catalog.isInUse(defined.name, job))
      throw new CommandFailure('IDC3009I', `** ${defined.name}: in use by another job`);
    return defined;
  });
  components.remember(dataset);
  for (const { type: kind, name } of componentsOf(dataset)) {
    listing.print(
      `${kind === 'DATA' ? 'IDC0508I' : 'IDC0509I'} ${kind} ALLOCATION STATUS FOR VOLUME ${dataset.volser} IS 0`,
    );
    if (!dataset.attributes.notes?.[NAME_NOTES[kind]])
      listing.print(`IDC0512I NAME GENERATED-(${kind[0]}) ${name}`);
  }
  return 0;
};
