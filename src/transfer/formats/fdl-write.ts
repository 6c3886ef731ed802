// A VMS file's description in the File Definition Language, laid out as ANALYZE/RMS_FILE/FDL does.

import { layoutOf, type VmsEntry } from '../../vms/directory/entry.js';
import { MAX_SLOT } from '../../vms/rms/attributes.js';
import { type FileKey, segmentsOf } from '../../vms/rms/keyed/keys.js';
import { CONTROLS, KEY_TYPES, ORGANISATIONS, RECORD_FORMATS } from './fdl-keywords.js';

const VALUE_COLUMN = 24;

const quoted = (text: string) => `"${text.replaceAll('"', '""')}"`;
const answer = (yes: boolean | undefined) => (yes ? 'yes' : 'no');

function section(heading: string, attributes: Readonly<Record<string, string | number | undefined>>): string {
  const lines = Object.entries(attributes).map(([name, value]) =>
    value === undefined ? '' : `\t${name.padEnd(VALUE_COLUMN)}${value}\n`,
  );
  return `${heading}\n${lines.join('')}`;
}

function keySection(key: FileKey, number: number): string {
  const { type, length, dup, chg, desc, nullValue, name = '' } = key;
  const segments = segmentsOf(key).flatMap((segment, n) => [
    [`SEG${n}_LENGTH`, segment.length],
    [`SEG${n}_POSITION`, segment.offset],
  ]);
  return section(`KEY ${number}`, {
    CHANGES: answer(chg),
    DUPLICATES: answer(dup),
    NAME: quoted(name),
    NULL_KEY: answer(nullValue !== undefined),
    NULL_VALUE: nullValue,
    ...Object.fromEntries(segments),
    TYPE: `${desc ? 'd' : ''}${KEY_TYPES[type]}${type.endsWith('int') ? length : ''}`,
  });
}

export function fdlOf(entry: VmsEntry): string {
  const { org, rfm, rat, blk, mrs, fsz, mrn = MAX_SLOT, keys = [] } = layoutOf(entry);
  return [
    section('SYSTEM', { SOURCE: 'OpenVMS' }),
    section('FILE', {
      MAX_RECORD_NUMBER: org === 'REL' ? mrn : undefined,
      NAME: quoted(entry.name),
      ORGANIZATION: ORGANISATIONS[org],
    }),
    section('RECORD', {
      BLOCK_SPAN: answer(!blk),
      CARRIAGE_CONTROL: CONTROLS[rat],
      CONTROL_FIELD_SIZE: fsz,
      FORMAT: RECORD_FORMATS[rfm],
      SIZE: mrs,
    }),
    ...keys.map(keySection),
  ].join('\n');
}
