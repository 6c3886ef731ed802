// Finds the header of a CSV file, and gives the rows below it.
import type * as CsvParse from 'csv-parse';
import { codeOf, quote, RecfsError } from '../../../base/errors.js';
import { csvParse } from '../../../base/lazy.js';
import type { Column } from '../../copybook/columns.js';

const DELIMITERS = [',', ';', '\t', '|'];
const MAX_TITLE_LINES = 50;
const MAX_ROW_BYTES = 2 ** 24;

export interface Row {
  readonly cells: readonly string[];
  readonly line: number;
}

export interface Header extends Row {
  readonly delimiter: string;
  /** For each cell. */
  readonly columns: readonly (Column | undefined)[];
  /** Blanks follow the delimiters, so in the rows they are no part of a value either. */
  readonly padded: boolean;
  /** The characters of the file up to its first row of data. */
  readonly end: number;
}

export const isBlank = (cell: string) => cell.trim() === '';

function* parseRows(pieces: Iterable<string>, options: CsvParse.Options, line: number): Generator<Row> {
  const rows: Row[] = [];
  const parser = new (csvParse().Parser)({
    ...options,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    max_record_size: MAX_ROW_BYTES,
    on_record(cells: string[]) {
      rows.push({ cells, line: line++ });
      for (const cell of cells) line += cell.match(/\r\n?|\n/g)?.length ?? 0;
      return null;
    },
  });
  const check = (error?: Error | null) => {
    if (!error) return;
    const cause =
      codeOf(error) === 'CSV_QUOTE_NOT_CLOSED' || codeOf(error) === 'CSV_MAX_RECORD_SIZE'
        ? 'a quoted value or a row does not end'
        : 'a quote is out of place; put the value in quotes and double those inside it';
    throw new RecfsError('EINVAL', `line ${line}: not valid CSV: ${cause}`);
  };
  // The stream's own methods answer in a later tick, but an import is one synchronous transaction.
  for (const piece of pieces) {
    parser._transform(Buffer.from(piece), 'utf8', check);
    yield* rows.splice(0);
  }
  parser._flush(check);
  yield* rows;
}

/** Letter case, blanks, `_` for `-` and the punctuation of subscripts make no difference. */
function spelling(header: string): string {
  const words = header.toUpperCase().split(/[\s_\-,()[\]]+/);
  return `${words.filter(Boolean).join('-')}${/[)\]]$/.test(header.trim()) ? ')' : ''}`;
}

function columnFinder(columns: readonly Column[]): (cell: string) => Column | undefined {
  const exact = new Map(columns.map((column) => [column.header.toUpperCase(), column]));
  const loose = new Map<string, Column | undefined>();
  for (const column of columns)
    for (const key of new Set([spelling(column.header), spelling(column.qualified)]))
      loose.set(key, loose.has(key) ? undefined : column);
  return (cell) => exact.get(cell.trim().toUpperCase()) ?? loose.get(spelling(cell));
}

function cellsOf(text: string, delimiter: string): readonly string[] {
  try {
    return [...parseRows([text], { delimiter, trim: true }, 1)][0]?.cells ?? [];
  } catch (error) {
    if (error instanceof RecfsError) return [text];
    throw error;
  }
}

/** The first line of `start` that names a column. Only titles and empty rows may stand above it. */
export function findHeader(start: string, all: readonly Column[], given?: string): Header | undefined {
  const find = columnFinder(all);
  const above: string[] = [];
  let delimiters = given ? [given] : DELIMITERS;
  let end = 0;
  for (const [whole, text = ''] of start.matchAll(/([^\r\n]*)(?:\r\n?|\n|$)/g)) {
    end += whole.length;
    const declared = /^"?sep=(.)/i.exec(text)?.[1];
    if (declared && !given) delimiters = [declared];
    const [best] = delimiters
      .map((delimiter) => {
        const cells = cellsOf(text, delimiter);
        const columns = cells.map(find);
        return { delimiter, cells, columns, known: columns.filter(Boolean).length };
      })
      .sort((a, b) => b.known - a.known);
    if (best?.known) {
      const filled = (cells: readonly string[]) => cells.filter((cell) => !isBlank(cell)).length;
      const isTitle = (line: string) =>
        filled(cellsOf(line, best.delimiter)) < Math.max(2, filled(best.cells));
      const padded = text.includes(`${best.delimiter} `);
      return above.every(isTitle) ? { ...best, padded, end, line: above.length + 1 } : undefined;
    }
    if (above.push(text) > MAX_TITLE_LINES) break;
  }
  return undefined;
}

export function checkHeader({ cells, columns, line }: Header, all: readonly Column[]): void {
  const seen = new Set<Column>();
  for (const [index, column] of columns.entries()) {
    const cell = cells[index] as string;
    if (isBlank(cell)) continue;
    if (!column) {
      const like = all.find(({ field }) => spelling(field.name) === spelling(cell));
      const cure = like ? `write it as in ${like.header}` : 'rename or remove the column';
      throw new RecfsError(
        'EINVAL',
        `line ${line}: column ${quote(cell)} names no field of the copybook; ${cure}`,
      );
    }
    if (seen.has(column)) throw new RecfsError('EINVAL', `line ${line}: ${column.header} is given twice`);
    seen.add(column);
  }
}

function* without(count: number, pieces: Iterable<string>): Generator<string> {
  for (const piece of pieces) {
    yield piece.slice(count);
    count = Math.max(0, count - piece.length);
  }
}

/** The rows below the header that are not empty. `pieces` is the whole file. */
export function* rowsOf(pieces: Iterable<string>, { end, delimiter, padded, line }: Header): Generator<Row> {
  for (const row of parseRows(without(end, pieces), { delimiter, trim: padded }, line + 1))
    if (!row.cells.every(isBlank)) yield row;
}
