import { quote } from '../../base/errors.js';
import { type Codepage, codepageOf } from '../../codec/codepage.js';
import { type Dataset, isVsam } from '../../mvs/catalog/dataset.js';
import { mvsError } from '../../mvs/errors.js';
import type { KnownFormat } from '../../transfer/formats/formats.js';
import { parameterized } from './content-type.js';
import { badRequest, ZosmfError } from './errors.js';
import type { Exchange } from './exchange.js';

const PARAMETERS = ['fileencoding', 'crlf', 'wrap'];

/** How records travel: the host format, and for text the code page they are stored in. */
export interface DataType {
  readonly how: KnownFormat;
  readonly codepage: Codepage;
  /** Lines end with CRLF. */
  readonly crlf: boolean;
  /** An uploaded line that is too long goes on in the next record. */
  readonly wrap: boolean;
}

/** Reads X-IBM-Data-Type. */
export function dataTypeOf(exchange: Exchange, dataset: Dataset): DataType {
  const { value, parameters } = parameterized(exchange.header('X-IBM-Data-Type'));
  const unknown = [...parameters.keys()].find((name) => !PARAMETERS.includes(name));
  if (unknown !== undefined)
    throw badRequest(`X-IBM-Data-Type takes fileEncoding, crlf and wrap, not ${quote(unknown)}`);
  const text = {
    codepage: codepageOf(parameters.get('fileencoding') ?? dataset.codepage),
    crlf: exchange.flag(parameters.get('crlf'), 'crlf', false),
    wrap: exchange.flag(parameters.get('wrap'), 'wrap', false),
  };
  if (value === 'text' || value === '') return { how: { format: 'text' }, ...text };
  if (value === 'binary') return { how: { format: 'binary' }, ...text };
  if (value === 'record') return { how: { format: 'rdw', dialect: 'be32' }, ...text };
  throw badRequest(`X-IBM-Data-Type must be text, binary or record, not ${quote(value)}`);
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
