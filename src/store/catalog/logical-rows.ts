import { attempt } from '../../base/errors.js';
import { damaged, rowChecksum } from '../sqlite/checksum.js';
import type { Sql } from '../sqlite/sql.js';

/** The rows of `logicals`; see schema.sql. Methods that change any need a transaction. */
export class LogicalRows<Definition> {
  constructor(private readonly connection: Sql) {}

  get(name: string): Definition | undefined {
    const known = this.connection.known?.of<Definition | undefined>('logicals');
    if (known?.has(name)) return known.get(name);
    const definition = this.#read(name);
    known?.set(name, definition);
    return definition;
  }

  #read(name: string): Definition | undefined {
    const sql = 'SELECT definition, checksum FROM logicals WHERE name = ?';
    const row = this.connection.get<{ definition: string; checksum: number | null }>(sql, name);
    if (!row) return undefined;
    const isSound = row.checksum === null || row.checksum === rowChecksum(name, row.definition);
    const definition = isSound ? attempt(() => JSON.parse(row.definition) as Definition) : undefined;
    if (!definition) throw damaged(name, 'this logical name');
    return definition;
  }

  /** Every name with its definition. A name that is listed but cannot be found is out of order, so damaged. */
  all(): [string, Definition][] {
    return this.names().map((name) => {
      const definition = this.get(name);
      if (!definition) throw damaged(name, 'this logical name');
      return [name, definition];
    });
  }

  /** The names as stored, unverified. */
  names(): string[] {
    return this.connection.all<{ name: string }>('SELECT name FROM logicals').map(({ name }) => name);
  }

  set(name: string, definition: Definition): void {
    this.connection.known?.of('logicals').delete(name);
    const text = JSON.stringify(definition);
    this.connection.run(
      'INSERT OR REPLACE INTO logicals VALUES (?, ?, ?)',
      name,
      text,
      rowChecksum(name, text),
    );
  }

  delete(name: string): boolean {
    this.connection.known?.of('logicals').delete(name);
    return this.connection.run('DELETE FROM logicals WHERE name = ?', name) > 0;
  }
}
