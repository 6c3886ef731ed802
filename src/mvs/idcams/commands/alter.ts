import type { Dataset } from '../../catalog/dataset.js';
import { type DatasetName, plainName, withMember } from '../../names/names.js';
import { NamePattern } from '../../names/patterns.js';
import { checkDeletable, renameDataset } from '../../stdio/remove-rename.js';
import { componentsOf, NAME_NOTES } from '../components.js';
import { SyntaxFault } from '../failures.js';
import { notesOf, TUNING } from '../noted-parameters.js';
import { CATALOG, type Command, checkUnused, notFound, type Step } from '../step.js';
import { badValue, type Item, nameOf, nameText, Parameters } from '../syntax/parameters.js';

function annotate({ job: { catalog } }: Step, dataset: Dataset, notes: Record<string, string>): void {
  const { attributes } = dataset;
  if (Object.keys(notes).length === 0) return;
  catalog.entries.update(dataset, {
    attributes: { ...attributes, notes: { ...attributes.notes, ...notes } },
  });
}

function alterEntry(
  step: Step,
  from: DatasetName,
  to: DatasetName | undefined,
  notes: Record<string, string>,
): void {
  const { job, components } = step;
  const { catalog } = job;
  const component = catalog.find(from.dsname) || from.member ? undefined : components.find(from.dsname);
  const dataset = component?.owner ?? catalog.find(from.dsname);
  if (!dataset) throw notFound(from.dsname, 8);
  if (to && to.member === undefined) checkUnused(step, to.dsname);
  catalog.store.transaction(() => {
    // Components keep their names when their owner gets another.
    const names = to ? componentsOf(dataset) : [];
    const kept = Object.fromEntries(names.map(({ type, name }) => [NAME_NOTES[type], name]));
    if (to && component) {
      checkDeletable(job, catalog, dataset);
      kept[NAME_NOTES[component.type]] = plainName(withMember(to.dsname, to.member));
    }
    annotate(step, catalog.require(dataset.name), { ...kept, ...notes });
    if (to && !component) renameDataset(job, from, to);
  });
  components.remember(catalog.entries.byId(dataset.id) ?? dataset);
}

/** Each name that `A.*.B` matches, with the new name in which its qualifier replaces the `*`. */
function genericPairs(
  { job }: Step,
  entry: Item,
  newName: Item | undefined,
): [DatasetName, DatasetName | undefined][] {
  const [from = [], to] = (newName ? [entry, newName] : [entry]).map((item) => {
    const qualifiers = nameText(item).split('.');
    if (qualifiers.filter((qualifier) => /[*%]/.test(qualifier)).join() === '*') return qualifiers;
    throw badValue(item, 'in a generic name, one * stands for one whole qualifier');
  });
  const pattern = new NamePattern(from.join('.'), false);
  const entries = job.catalog.list().flatMap((dataset) => [dataset, ...componentsOf(dataset)]);
  const names = entries.map(({ name }) => name).filter((name) => pattern.matches(name));
  if (names.length === 0) throw notFound(from.join('.'), 8);
  return names.map((dsname) => {
    const qualifier = dsname.split('.')[from.indexOf('*')] as string;
    return [
      { dsname },
      to && { dsname: plainName(to.map((part) => (part === '*' ? qualifier : part)).join('.')) },
    ];
  });
}

export const alter: Command = (step, [entry, ...items], line) => {
  if (!entry) throw new SyntaxFault('IDC3214I', 'THE NAME OF THE ENTRY IS MISSING', line);
  const given = new Parameters(items, `NEWNAME/NEWNM() ${CATALOG} ${TUNING}`, line);
  if (given.given.size === 0) throw given.missing('NEWNAME');
  const newName = given.value('NEWNAME');
  const pairs = entry.text.includes('*')
    ? genericPairs(step, entry, newName)
    : [[nameOf(entry), newName && nameOf(newName)] as const];
  let code = 0;
  for (const [from, to] of pairs) {
    const name = withMember(from.dsname, from.member);
    try {
      alterEntry(step, from, to, notesOf(given, TUNING));
      step.listing.print(`IDC0531I ENTRY ${name} ALTERED`);
    } catch (error) {
      step.listing.explain(error);
      step.listing.print(`IDC0532I ** ENTRY ${name} NOT ALTERED`);
      code = 8;
    }
  }
  return code;
};
