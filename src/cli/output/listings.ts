import type { DatasetListing } from '../../mvs/catalog/listing.js';
import type { VmsListing } from '../../vms/directory/status.js';
import type { Listing } from '../../volume.js';
import { counted, type Output, type Row } from './output.js';

const MONTHS = 'JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC'.split(' ');

function ispfDate(text: string): string {
  return text.replaceAll('-', '/');
}

function vmsDate(iso: string): string {
  const date = new Date(iso);
  const day = String(date.getUTCDate()).padStart(2);
  return `${day}-${MONTHS[date.getUTCMonth()]}-${date.getUTCFullYear()} ${iso.slice(11, 16)}`;
}

/** As the data set list of ISPF 3.4. */
export function printDatasets(output: Output, datasets: readonly DatasetListing[]): void {
  output.table([
    ['Name', 'Volume', 'Dsorg', 'Recfm', 'Lrecl', 'Blksz', 'Records', 'Bytes', 'Created'],
    ...datasets.map(({ name, volser, org, recfm, lrecl, blksize, records, bytes, created }) => [
      ...[name, org === 'ALIAS' ? '*ALIAS' : volser, org, recfm, lrecl, blksize, records, bytes],
      ispfDate(created.slice(0, 10)),
    ]),
  ]);
}

function memberRow({ member, aliasOf, records, statistics }: DatasetListing): Row {
  if (!statistics) return [member, aliasOf, records];
  const { version, level, created, changed, initialLines, modifiedLines, user } = statistics;
  const vvmm = [version, level].map((part) => String(part).padStart(2, '0')).join('.');
  return [
    member,
    aliasOf,
    records,
    vvmm,
    ispfDate(created),
    ispfDate(changed),
    initialLines,
    modifiedLines,
    user,
  ];
}

/** As the member list of ISPF. */
export function printMembers(output: Output, members: readonly DatasetListing[]): void {
  output.table([
    ['Name', 'Alias-of', 'Size', 'VV.MM', 'Created', 'Changed', 'Init', 'Mod', 'ID'],
    ...members.map(memberRow),
  ]);
}

/** As DIRECTORY. */
export function printFiles(output: Output, files: readonly VmsListing[]): void {
  const directories = new Map<string, Row[]>();
  for (const { name, org, rfm, mrs, records, bytes, created, owner, protection, target } of files) {
    // A caret escapes the character after it.
    const end = name.replace(/\^./g, '__').indexOf(']') + 1;
    const rows = directories.get(name.slice(0, end)) ?? [];
    directories.set(name.slice(0, end), rows);
    const file = name.slice(end) + (target === undefined ? '' : ` -> ${target}`);
    rows.push([file, org, rfm, mrs, records, bytes, vmsDate(created), owner, protection]);
  }
  let gap = '';
  for (const [directory, rows] of directories) {
    output.text(gap);
    output.line(`Directory ${directory}`);
    output.line();
    output.table([
      ['Name', 'Org', 'Rfm', 'Mrs', 'Records', 'Bytes', 'Created', 'Owner', 'Protection'],
      ...rows,
    ]);
    output.text(`\nTotal of ${counted(rows.length, 'file')}.\n`);
    gap = '\n';
  }
  if (directories.size > 1)
    output.text(`\nGrand total of ${directories.size} directories, ${counted(files.length, 'file')}.\n`);
}

/** What `import` and `cp` made, so that attributes which were worked out can be seen. */
export function printResult(output: Output, listing: Listing, json: boolean | undefined): void {
  const { name, org, recfm, lrecl, records } = listing;
  const layout = [org, recfm, lrecl].filter(Boolean).join(' ');
  if (json) output.json(listing);
  else output.line(org === 'DIR' ? name : `${name}: ${layout}, ${counted(records, 'record')}`);
}
