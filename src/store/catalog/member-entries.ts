import { damaged, rowChecksum } from '../sqlite/checksum.js';
import type { Sql, SqlValue } from '../sqlite/sql.js';

/** A row of `member_entries`; see schema.sql. */
export interface MemberEntry {
  readonly name: string;
  readonly sortKey: Buffer;
  readonly content: number;
  readonly aliasOf: string | null;
  readonly userData: Buffer;
}

export type SizedMemberEntry = MemberEntry & { readonly records: number; readonly bytes: number };

type MemberRow = SizedMemberEntry & { readonly library: number; readonly checksum: number | null };

const SELECT = `SELECT library, name, sort_key AS sortKey, content, alias_of AS aliasOf, user_data AS userData,
  m.checksum, records, bytes FROM member_entries m LEFT JOIN contents ON id = content`;
const FIND = `${SELECT} WHERE library = ? AND sort_key = ?`;
const LIST = `${SELECT} WHERE library = ? ORDER BY sort_key`;
const SHARING = `${SELECT} WHERE content = ?`;

/** The directories of libraries. Methods that change any need a transaction. */
export class MemberEntries {
  constructor(private readonly connection: Sql) {}

  #all(sql: string, ...values: SqlValue[]): SizedMemberEntry[] {
    const rows = this.connection.all<MemberRow>(sql, ...values);
    for (const { library, sortKey, name, content, aliasOf, userData, checksum, records } of rows) {
      const isSound =
        checksum === null || checksum === rowChecksum(library, sortKey, name, content, aliasOf, userData);
      if (!isSound || records === null) throw damaged(`member ${name}`, 'its directory entry');
    }
    return rows;
  }

  find(library: number, sortKey: Buffer): SizedMemberEntry | undefined {
    return this.#all(FIND, library, sortKey)[0];
  }

  /** A library's entries in directory order. */
  list(library: number): SizedMemberEntry[] {
    return this.#all(LIST, library);
  }

  /** The member and aliases that share `content`. */
  sharing(content: number): SizedMemberEntry[] {
    return this.#all(SHARING, content);
  }

  put(library: number, { sortKey, name, content, aliasOf, userData }: MemberEntry): void {
    const values = [library, sortKey, name, content, aliasOf, userData];
    const sql = 'INSERT OR REPLACE INTO member_entries VALUES (?, ?, ?, ?, ?, ?, ?)';
    this.connection.run(sql, ...values, rowChecksum(...values));
  }

  delete(library: number, sortKey: Buffer): void {
    this.connection.run('DELETE FROM member_entries WHERE library = ? AND sort_key = ?', library, sortKey);
  }
}
