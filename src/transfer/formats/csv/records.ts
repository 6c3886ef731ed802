import { locate, quote, RecfsError } from '../../../base/errors.js';
import type { Copybook } from '../../../codec/copybook/copybook.js';
import type { CopybookRecord } from '../../../codec/copybook/field.js';
import type { RecordSink } from '../../../stream/whole-file.js';
import { type Column, columnsOf, setValue, valueAt } from '../../copybook/columns.js';
import { objectToRecord } from '../../copybook/option.js';
import { type DecimalMark, guarded, markShownBy, numberOf, textOf } from './cells.js';
import { checkHeader, findHeader, type Header, isBlank, type Row, rowsOf } from './table.js';

export interface CsvOptions {
  readonly delimiter?: string;
  readonly decimal?: DecimalMark;
}

function marksIn(rows: Iterable<Row>, { columns }: Header): Set<DecimalMark> {
  const marks = new Set<DecimalMark>();
  for (const { cells } of rows) {
    for (const [index, cell] of cells.entries()) {
      const mark = (columns[index]?.field.type ?? 'text') !== 'text' && markShownBy(cell);
      if (mark) marks.add(mark);
    }
  }
  return marks;
}

function objectOf(
  { cells }: Row,
  { columns, delimiter }: Header,
  read: (cell: string, column: Column) => string,
): CopybookRecord {
  const object: CopybookRecord = {};
  const stray = cells.find((cell, index) => !columns[index] && !isBlank(cell));
  if (stray !== undefined)
    throw new RecfsError(
      'EINVAL',
      `${quote(stray)} is under no header; put a value that holds ${quote(delimiter)} in quotes`,
    );
  for (const [index, column] of columns.entries()) {
    const cell = cells[index];
    if (!column) continue;
    if (cell === undefined) throw new RecfsError('EINVAL', `the row ends before column ${column.header}`);
    try {
      if (column.field.type === 'text' ? cell !== '' || !column.optional : !isBlank(cell))
        setValue(object, column, read(cell, column));
    } catch (error) {
      throw locate(error, column.header);
    }
  }
  return object;
}

/** Stores each row as a record. `text` gives the file's text from its start each time it is called. */
export function readCsv(
  text: () => Iterable<string>,
  sink: RecordSink,
  book: Copybook,
  { delimiter, decimal }: CsvOptions,
): void {
  const all = columnsOf(book);
  const [start = ''] = text();
  if (isBlank(start) && [...text()].every(isBlank)) return;
  const header = findHeader(start, all, delimiter);
  if (!header) {
    const names = all.slice(0, 3).map((column) => column.header);
    throw new RecfsError(
      'EINVAL',
      `no header row: the first row must name fields, such as ${names.join(', ')}`,
    );
  }
  checkHeader(header, all);
  let marks: Set<DecimalMark> | undefined;
  const read = (cell: string, { field }: Column) =>
    field.type === 'text'
      ? textOf(cell)
      : numberOf(cell, field, decimal, (digits) => {
          marks ??= marksIn(rowsOf(text(), header), header);
          if (marks.size > 0) return marks.size === 1 ? [...marks][0] : undefined;
          // Commas between values go with a decimal point, and this field has room for the decimals.
          const fits = field.type === 'float' || field.scale >= 3;
          return header.delimiter === ',' && digits.includes('.') && fits ? 'point' : undefined;
        });
  for (const row of rowsOf(text(), header)) {
    try {
      sink.put(objectToRecord(objectOf(row, header, read), book, sink.shape));
    } catch (error) {
      throw locate(error, `line ${row.line}`);
    }
  }
}

export function* csvLines(
  objects: Iterable<CopybookRecord>,
  book: Copybook,
  { decimal, delimiter = decimal === 'comma' ? ';' : ',' }: CsvOptions,
): Generator<string> {
  const columns = columnsOf(book);
  // A spreadsheet may split at another delimiter than ours, and must not find a formula behind it.
  const enclosed = (cell: string) =>
    /[",;\t\r\n]|^\s|\s$/.test(cell) || cell.includes(delimiter) ? `"${cell.replaceAll('"', '""')}"` : cell;
  const number = (text: string) => {
    const marked = decimal === 'comma' ? text.replace('.', ',') : text;
    return marked.includes(delimiter) ? `"${marked}"` : marked;
  };
  yield `${columns.map(({ header }) => enclosed(header)).join(delimiter)}\n`;
  const redefines = book.fields.some((field) => field.redefines);
  let count = 0;
  for (const object of objects) {
    count++;
    if (redefines && JSON.stringify(object).includes('#REST":'))
      throw new RecfsError(
        'EILSEQ',
        `record ${count}: no REDEFINES alternative holds all its bytes; use format json`,
      );
    const cells = columns.map((column) => {
      const value = valueAt(object, column);
      // Here an empty cell would say that the record has no such value.
      if (value === '' && column.optional) return "'";
      const text = String(value ?? '');
      return column.field.type === 'text' ? enclosed(guarded(text)) : number(text);
    });
    // An empty row would be passed over on import.
    if (cells.every(isBlank)) cells[0] = "'";
    yield `${cells.join(delimiter)}\n`;
  }
}
