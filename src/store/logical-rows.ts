import type { Connection } from './connection.js';

/** The rows of `logicals`; see schema.sql. Methods that change any need a transaction. */
export class LogicalRows<Definition> {
  constructor(private readonly connection: Connection) {}

  get(name: string): Definition | undefined {
    const row = this.connection.get<{ definition: string }>(
      'SELECT definition FROM logicals WHERE name = ?',
      name,
    );
    return row && (JSON.parse(row.definition) as Definition);
  }

  keys(): string[] {
    return this.connection.all<{ name: string }>('SELECT name FROM logicals').map(({ name }) => name);
  }

  set(name: string, definition: Definition): void {
    this.connection.run('INSERT OR REPLACE INTO logicals VALUES (?, ?)', name, JSON.stringify(definition));
  }

  delete(name: string): boolean {
    return this.connection.run('DELETE FROM logicals WHERE name = ?', name) > 0;
  }
}
