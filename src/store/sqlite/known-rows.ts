const LIMIT = 512;

/**
 * Rows lately read or written, while nobody else can change them: in a volume that is no file, or within one
 * transaction. It spares most of the statements that a small file would cost.
 */
export class KnownRows {
  readonly #tables = new Map<string, Map<string | number, unknown>>();

  /** The known rows of a table, by key. Whoever changes a row must set or delete it here. */
  of<Row>(table: string): Map<string | number, Row> {
    let rows = this.#tables.get(table);
    if (!rows || rows.size > LIMIT) {
      rows = new Map();
      this.#tables.set(table, rows);
    }
    return rows as Map<string | number, Row>;
  }

  clear(): void {
    this.#tables.clear();
  }
}
