import type { KeyField } from '../catalog/dataset.js';
import type { DatasetHandle } from '../stdio/handle.js';
import type { VsamAccess } from '../vsam/access.js';
import { KEY_GE, RBA_EQ } from '../vsam/position.js';
import { CommandFailure } from './failures.js';
import { badValue, type Item, type Parameters } from './syntax/parameters.js';

export const RANGE = `SKIP()|FROMKEY/FKEY()|FROMADDRESS/FADDR()|FROMNUMBER/FNUM()
  COUNT()|TOKEY/TKEY()|TOADDRESS/TADDR()|TONUMBER/TNUM()`;

/** The key that orders an open cluster or path. */
export function keyField({ opening: { sphere } }: DatasetHandle): KeyField | undefined {
  return (sphere?.index ?? sphere?.base)?.attributes.key;
}

export function keyIn(record: Buffer, { offset, length }: KeyField): Buffer {
  return record.subarray(offset, offset + length);
}

/** A key, or the start of one. Text keeps its case and takes the cluster's code page. */
function keyBytes(input: DatasetHandle, item: Item | undefined): Buffer | undefined {
  if (!item) return undefined;
  const isHex = item.kind === 'hex';
  if (item.list || (isHex && (item.text.length % 2 === 1 || /[^\dA-F]/i.test(item.text))))
    throw badValue(item, 'expected a key');
  const bytes = isHex
    ? Buffer.from(item.text, 'hex')
    : input.encode(item.kind === 'word' ? item.text.replace(/\*$/, '') : item.text);
  const most = keyField(input)?.length ?? 0;
  if (bytes.length < 1 || bytes.length > most)
    throw badValue(item, `a key of ${input.name} has 1 to ${most} bytes`);
  return bytes;
}

function checkSuits(input: DatasetHandle, given: Parameters): void {
  const org = keyField(input) ? 'KSDS' : input.opening.sphere?.base.org;
  for (const [suffix, needed] of Object.entries({ KEY: 'KSDS', ADDRESS: 'ESDS', NUMBER: 'RRDS' })) {
    const item = given.given.get(`FROM${suffix}`) ?? given.given.get(`TO${suffix}`);
    if (item && org !== needed) throw badValue(item, `${input.name} is no ${needed}`);
  }
}

/** Positions `input` at the start of the range, and returns a reader that gives `null` at its end. */
export function select(input: DatasetHandle, given: Parameters): () => Buffer | null {
  checkSuits(input, given);
  const field = keyField(input);
  const toKey = keyBytes(input, given.value('TOKEY'));
  const toNumber = given.number('TONUMBER') ?? given.number('TOADDRESS');
  let remaining = given.number('COUNT') ?? Number.POSITIVE_INFINITY;
  const address = given.number('FROMADDRESS');
  const start = keyBytes(input, given.value('FROMKEY')) ?? given.number('FROMNUMBER') ?? address;
  if (start !== undefined) {
    const length = typeof start === 'number' ? 0 : start.length;
    if (!(input.access as VsamAccess).locate(start, length, address === undefined ? KEY_GE : RBA_EQ)) {
      throw new CommandFailure(
        'IDC3006I',
        `FUNCTION TERMINATED DUE TO BEGINNING POSITIONING ERROR IN ${input.name}`,
      );
    }
  }
  for (let skip = given.number('SKIP') ?? 0; skip > 0 && input.readRecord(); ) skip--;
  return () => {
    const record = remaining-- > 0 ? input.readRecord() : null;
    if (!record) return null;
    if (toKey && field && keyIn(record, { ...field, length: toKey.length }).compare(toKey) > 0) return null;
    return toNumber !== undefined && (input.slot ?? input.rba ?? 0) > toNumber ? null : record;
  };
}
