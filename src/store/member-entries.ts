import type { Connection } from './connection.js';

/** A row of `member_entries`; see schema.sql. */
export interface MemberEntry {
  readonly name: string;
  readonly sortKey: Buffer;
  readonly content: number;
  readonly aliasOf: string | null;
  readonly userData: Buffer;
}

export type SizedMemberEntry = MemberEntry & { readonly records: number; readonly bytes: number };

const SELECT = `SELECT name, sort_key AS sortKey, content, alias_of AS aliasOf, user_data AS userData,
  records, bytes FROM member_entries JOIN contents ON id = content`;

/** The directories of libraries. Methods that change any need a transaction. */
export class MemberEntries {
  constructor(private readonly connection: Connection) {}

  find(library: number, sortKey: Buffer): SizedMemberEntry | undefined {
    return this.connection.get(`${SELECT} WHERE library = ? AND sort_key = ?`, library, sortKey);
  }

  /** A library's entries in directory order. */
  list(library: number): SizedMemberEntry[] {
    return this.connection.all(`${SELECT} WHERE library = ? ORDER BY sort_key`, library);
  }

  /** The member and aliases that share `content`. */
  sharing(content: number): SizedMemberEntry[] {
    return this.connection.all(`${SELECT} WHERE content = ?`, content);
  }

  put(library: number, { sortKey, name, content, aliasOf, userData }: MemberEntry): void {
    const sql = 'INSERT OR REPLACE INTO member_entries VALUES (?, ?, ?, ?, ?, ?)';
    this.connection.run(sql, library, sortKey, name, content, aliasOf, userData);
  }

  delete(library: number, sortKey: Buffer): void {
    this.connection.run('DELETE FROM member_entries WHERE library = ? AND sort_key = ?', library, sortKey);
  }
}
