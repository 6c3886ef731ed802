// What a COBOL program says of its files, and what it may ask of one.

import type { Copybook } from '../../codec/copybook/copybook.js';

/** The ddname in an ASSIGN clause: `UT-S-INFILE` and `'infile'` are both INFILE. */
export const ddnameOf = (assigned: string) =>
  assigned.replace(/["']/g, '').replace(/^.*-/, '').trim().toUpperCase();

export interface KeyDeclaration {
  readonly offset: number;
  readonly length: number;
}

/** A field of a record that the program moves to or from groups, some of which are not all text. */
export interface FieldMove {
  /** The record that holds it: an index into `areas`, or -1 for the FD. */
  readonly area: number;
  readonly field: string;
  readonly offset: number;
  /** Each group, as the text of a copybook. */
  readonly records: readonly string[];
}

/** Bytes of a record, and the packed, binary or float field that they belong to. */
export interface BinaryField {
  readonly field: string;
  readonly start: number;
  readonly end: number;
}

/** Bytes of a record that can pass unchanged to or from a packed, binary or float field. */
export interface Reach extends BinaryField {
  /** They pass only by moves of whole items. */
  readonly plain: boolean;
  /** The statements and clauses that carry them. */
  routes(): string[];
}

/** Where the bytes of a file's records go, in all the programs of a step. */
export interface FileFlow {
  /** Traces the programs' own fields. With `lent`, it traces the fields of another file's copybook instead. */
  reaches(lent?: { readonly flow: FileFlow; readonly fields: readonly BinaryField[] }): Reach[];
}

/** What the program's source says of one file. */
export interface FileSource {
  /** The name after SELECT. */
  readonly name: string;
  /** From ASSIGN, without a prefix such as `UT-S-`. */
  readonly ddname: string;
  /** The 01 levels of its FD or SD, as the text of a copybook. */
  readonly records: string;
  /** The same for each record that READ INTO, WRITE FROM, MOVE or SORT carries to or from this file. */
  readonly areas: readonly string[];
  readonly moves?: readonly FieldMove[];
  /** The fields of the FD that a statement names. Its other text fields are only room for what `areas` describe. */
  readonly used?: readonly string[];
  /** The SELECT names of the files that whole records are carried to or from. */
  readonly peers?: readonly string[];
  readonly flow?: FileFlow;
  /** It is an SD. */
  readonly sorts?: boolean;
  /** A WRITE has ADVANCING, so each stored record starts with a control character. */
  readonly printed: boolean;
  /** What its RECORDING MODE or RECORD clause says. Without one, the lengths of its records decide. */
  readonly variable?: boolean;
  /** RECORD CONTAINS 0: it reads fixed records of any length. */
  readonly anyLength?: boolean;
}

/** A file to which the program gives no layout. `book` is its copybook, if that has fields that are not text. */
export interface OpenedFile {
  readonly ddname: string;
  readonly book?: Copybook;
}

/** A file as the running program opens it. */
export interface FileDeclaration {
  readonly ddname: string;
  readonly organisation: 'sequential' | 'line' | 'relative' | 'indexed';
  readonly access: 'sequential' | 'random' | 'dynamic';
  readonly optional: boolean;
  readonly variable: boolean;
  readonly minLength: number;
  readonly maxLength: number;
  /** The record key, and then the alternate keys. */
  readonly keys: readonly KeyDeclaration[];
  /** The largest number that the RELATIVE KEY holds. */
  readonly maxSlot?: number;
  readonly source: FileSource | undefined;
  /** Shared by a step's files, by SELECT name. `conversionFor` fills it. */
  readonly opened?: Map<string, OpenedFile>;
}

/** Between a volume's records and the program's, whose text is ISO-8859-1. Each may change its argument in place. */
export interface Conversion {
  toProgram(record: Buffer): Buffer;
  toVolume(record: Buffer): Buffer;
  /** The first `length` bytes of a key in the program's record area, whose other bytes may be anything. */
  keyToVolume(area: Buffer, key: KeyDeclaration, length: number): Buffer;
}

export type OpenMode = 'input' | 'output' | 'i-o' | 'extend';
export type Relation = '=' | '>' | '>=' | '<' | '<=' | 'first' | 'last';

export interface Advancing {
  readonly when: 'before' | 'after';
  /** A channel is one of twelve places on a printer's form. The first is the top of a new page. */
  readonly lines: number | { readonly channel: number };
}

/** What a call ends with. */
export interface Reply {
  /** IBM's two-digit file status. */
  readonly status: string;
  /** Of a read: the record as the program is to see it. */
  readonly record?: Buffer;
  /** The RELATIVE KEY after a read or write. */
  readonly slot?: number;
}

/** `area` is the program's record area, `key` an index into `keys`, and `slot` the RELATIVE KEY. */
export interface Place {
  readonly area: Buffer;
  readonly key: number;
  readonly slot: number;
}

/** One SELECT of a running program. A failure that has no status, such as a full data set, is thrown and abends the step. */
export interface CobolFile {
  /** While it is open: reading ahead, or answering a write before it is done, would change nothing that the program sees. */
  readonly streams: boolean;
  open(mode: OpenMode): Reply;
  close(): Reply;
  readNext(backwards: boolean): Reply;
  readAt(place: Place): Reply;
  /** `length` is that of the part of the key which is compared. */
  start(relation: Relation, place: Place, length: number): Reply;
  write(record: Buffer, slot: number, advancing?: Advancing): Reply;
  rewrite(record: Buffer, slot: number): Reply;
  delete(place: Place): Reply;
}
