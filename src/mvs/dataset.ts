import { codepageOf } from '../codec/codepage.js';
import type { Entry } from '../store/entries.js';
import type { RecordShape } from '../stream/records.js';
import { type Dcb, describeDcb, maxRecordLength } from './dcb.js';

export type Organisation = 'PS' | 'PO' | 'PDSE' | 'KSDS';

export interface KeyField {
  readonly offset: number;
  readonly length: number;
}

/** A space request. `unit` is tracks, cylinders or the length of an average block. */
export interface Space {
  readonly unit: 'TRK' | 'CYL' | number;
  readonly primary: number;
  readonly secondary?: number;
  /** A PDS's directory blocks. */
  readonly directory?: number;
}

/** `entries.attributes` of a data set. */
export interface DatasetAttributes {
  readonly space?: Space;
  readonly key?: KeyField;
}

export type Dataset = Entry<DatasetAttributes, Organisation>;

export function isLibrary({ org }: Pick<Dataset, 'org'>): boolean {
  return org === 'PO' || org === 'PDSE';
}

export function isVsam({ org }: Pick<Dataset, 'org'>): boolean {
  return org === 'KSDS';
}

/** The DCB of a data set that has one. */
export function dcbOf({ recfm, lrecl, blksize }: Dataset): Dcb {
  return { recfm: recfm ?? 'U', lrecl: lrecl ?? 0, blksize: blksize ?? 0 };
}

export function shapeOf(dataset: Dataset): RecordShape {
  const dcb = dcbOf(dataset);
  const codepage = codepageOf(dataset.codepage);
  const fixed = dcb.recfm.startsWith('F');
  if (!isVsam(dataset)) {
    return { codepage, max: maxRecordLength(dcb), fixed, padsEmpty: !fixed, label: describeDcb(dcb) };
  }
  const label = `${dataset.org} ${dcb.lrecl}`;
  return { codepage, max: dcb.lrecl, fixed, takesShort: true, padsEmpty: !fixed, label };
}
