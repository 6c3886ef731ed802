import type { Dataset } from '../../catalog/dataset.js';
import { generationsOf } from '../../catalog/generations.js';
import { NamePattern } from '../../names/patterns.js';
import { type Component, componentsOf } from '../components.js';
import { allocation, componentDetails, entryDetails, history, volumes } from '../entry-report.js';
import { reporting } from '../files.js';
import { CATALOG, type Command, notFound, type Step, TYPE_KEYWORDS, typeOf } from '../step.js';
import { nameText, Parameters } from '../syntax/parameters.js';

const TYPES = `${TYPE_KEYWORDS} DATA INDEX/IX`;
const LISTCAT = `${TYPES} ${CATALOG} ENTRIES/ENTRY/ENT()|LEVEL/LVL() OUTFILE/OFILE() FILE()
  NAME|HISTORY/HIST|VOLUME/VOLUMES/VOL|ALLOCATION/ALLOC|ALL`;
const TOTALS = ['AIX', 'ALIAS', 'CLUSTER', 'DATA', 'GDG', 'INDEX', 'NONVSAM', 'PATH'];

type Listed = Dataset | Component;

function headingOf(entry: Listed): string {
  return 'owner' in entry ? entry.type : typeOf(entry).heading;
}

function withComponents(dataset: Dataset): Listed[] {
  return [dataset, ...componentsOf(dataset)];
}

/** A name brings its components, and a group its generations, oldest first. */
function named({ job: { catalog }, components }: Step, name: string): Listed[] {
  const dataset = catalog.find(name);
  if (dataset?.org === 'GDG') return [dataset, ...generationsOf(catalog, dataset).reverse()];
  if (dataset) return withComponents(dataset);
  const component = components.find(name);
  return component ? [component] : [];
}

function* linesOf({ job: { catalog } }: Step, entry: Listed, given: Parameters): Generator<string> {
  const isPart = 'owner' in entry;
  const dataset = isPart ? entry.owner : entry;
  yield `${isPart ? '   ' : ''}${`${headingOf(entry)} `.padEnd(isPart ? 12 : 15, '-')} ${entry.name}`;
  const detail = given.choice('HISTORY', 'VOLUME', 'ALLOCATION', 'ALL');
  if (!detail) return;
  yield* history(dataset);
  if (detail === 'ALL') yield* isPart ? componentDetails(catalog, entry) : entryDetails(catalog, dataset);
  if (headingOf(entry) === 'DATA' && detail.startsWith('ALL')) yield* allocation(dataset);
  if (detail !== 'HISTORY' && (isPart || headingOf(entry) === 'NONVSAM')) yield* volumes(dataset);
}

export const listcat: Command = (step, items, line) => {
  const { job, listing } = step;
  const given = new Parameters(items, LISTCAT, line);
  const typed = given.choice(...TYPES.split(/[ /]/));
  const wanted = (entry: Listed) =>
    !typed || given.has('owner' in entry ? entry.type : typeOf(entry).keyword);
  const level = given.value('LEVEL');
  const names = (level ? [level] : given.list('ENTRIES')).map(nameText);
  const patterns = names.map((name) => new NamePattern(name, level !== undefined));
  let all: Listed[] | undefined;
  const everything = () => {
    all ??= job.catalog.list().flatMap(withComponents);
    return all;
  };
  let code = 0;
  const found = new Map(
    (names.length === 0 ? everything().filter(wanted) : []).map((entry) => [entry.name, entry]),
  );
  names.forEach((name, i) => {
    const matching =
      level || /[*%]/.test(name)
        ? everything().filter((entry) => patterns[i]?.matches(entry.name))
        : named(step, name);
    const entries = matching.filter(wanted);
    for (const entry of entries) found.set(entry.name, entry);
    if (entries.length > 0) return;
    listing.explain(notFound(name));
    listing.print(`IDC1566I ** ${name} NOT LISTED`);
    code = 4;
  });
  reporting(step, given, (print) => {
    const entries = [...found.values()];
    for (const entry of entries) for (const text of linesOf(step, entry, given)) print(text);
    const total = (type: string, count: number) => print(`          ${`${type} `.padEnd(22, '-')}${count}`);
    print();
    print('     THE NUMBER OF ENTRIES PROCESSED WAS:');
    for (const type of TOTALS)
      total(type, entries.filter((entry) => headingOf(entry).startsWith(type)).length);
    total('TOTAL', entries.length);
  });
  return code;
};
