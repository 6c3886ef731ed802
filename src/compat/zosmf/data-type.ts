import { quote } from '../../base/errors.js';
import { type Codepage, codepageOf } from '../../codec/codepage.js';
import { type Dataset, isVsam } from '../../mvs/catalog/dataset.js';
import { mvsError } from '../../mvs/errors.js';
import type { KnownFormat } from '../../transfer/formats/formats.js';
import { badRequest, ZosmfError } from './errors.js';
import type { Exchange } from './exchange.js';

/** How records travel: the host format, and for text the code page they are stored in. */
export interface DataType {
  readonly how: KnownFormat;
  readonly codepage: Codepage;
}

function parameter(header: string | undefined, name: string): string | undefined {
  const pairs = (header ?? '').split(';').map((pair) => pair.split('=').map((part) => part.trim()));
  return pairs.find(([key]) => key?.toLowerCase() === name)?.[1]?.replace(/^"|"$/g, '');
}

/** Reads X-IBM-Data-Type and the wire's character set, which is Latin-1 unless Content-Type names another. */
export function dataTypeOf(exchange: Exchange, dataset: Dataset): DataType {
  const header = exchange.header('X-IBM-Data-Type');
  const type = header?.split(';')[0]?.trim().toLowerCase() || 'text';
  const codepage = codepageOf(parameter(header, 'fileencoding') ?? dataset.codepage);
  const encoding = parameter(exchange.header('Content-Type'), 'charset') ?? 'ISO-8859-1';
  if (type === 'text') return { how: { format: 'text', encoding }, codepage };
  if (type === 'binary') return { how: { format: 'binary' }, codepage };
  if (type === 'record') return { how: { format: 'rdw', dialect: 'be32' }, codepage };
  throw badRequest(`X-IBM-Data-Type must be text, binary or record, not ${quote(type)}`);
}

/** Refuses a data set whose content z/OSMF would not read or write. */
export function checkReachable(dataset: Dataset): void {
  if (isVsam(dataset))
    throw new ZosmfError(
      500,
      `${dataset.name} is VSAM, which this interface cannot read or write; use IDCAMS`,
      { category: 6, rc: 8 },
    );
  if (dataset.attributes.password !== undefined)
    throw mvsError('EACCES', 'EACCES', `${dataset.name}: it needs a password`, { abend: '913' });
}
