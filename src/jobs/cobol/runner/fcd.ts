// The file handler interface (EXTFH): its operation codes, and the FCD, the block that describes a file to a handler.
// Numbers in it are big-endian.

import type { FileDeclaration, KeyDeclaration, OpenMode, Relation } from '../declaration.js';

/** `stream` is a WRITE that waits for no answer. */
export type Operation =
  | { readonly verb: 'open'; readonly mode: OpenMode }
  | { readonly verb: 'next'; readonly backwards: boolean }
  | { readonly verb: 'start'; readonly relation?: Relation }
  | { readonly verb: 'close' | 'read' | 'write' | 'stream' | 'rewrite' | 'delete' };

export const OPERATIONS: ReadonlyMap<number, Operation> = new Map<number, Operation>([
  [0xfa00, { verb: 'open', mode: 'input' }],
  [0xfa01, { verb: 'open', mode: 'output' }],
  [0xfa02, { verb: 'open', mode: 'i-o' }],
  [0xfa03, { verb: 'open', mode: 'extend' }],
  // Only some versions give each kind of CLOSE its own code. All give the kind in `options`.
  ...[0xfa80, 0xfa81, 0xfa82, 0xfa84, 0xfa85].map((code) => [code, { verb: 'close' }] as const),
  [0xfae8, { verb: 'start', relation: '=' }],
  [0xfae9, { verb: 'start' }],
  [0xfaea, { verb: 'start', relation: '>' }],
  [0xfaeb, { verb: 'start', relation: '>=' }],
  [0xfaec, { verb: 'start', relation: 'last' }],
  [0xfaed, { verb: 'start', relation: 'first' }],
  [0xfaf3, { verb: 'write' }],
  [0xfaf4, { verb: 'rewrite' }],
  [0xfaf5, { verb: 'next', backwards: false }],
  [0xfaf6, { verb: 'read' }],
  [0xfaf7, { verb: 'delete' }],
  [0xfaf9, { verb: 'next', backwards: true }],
  [0xfafe, { verb: 'start', relation: '<' }],
  [0xfaff, { verb: 'start', relation: '<=' }],
]);

/** The `options` of a CLOSE. `cancel` is our own: the program that has the file is cancelled. */
export const CLOSE = { lock: 1, unit: 3, removal: 4, cancel: 255 };

const ORGANISATIONS = ['line', 'sequential', 'indexed', 'relative'] as const;
const ACCESS = { random: 4, dynamic: 8 };
const OPTIONAL = 0x80;

/** An FCD3 as libcob has filled it for one call. */
export class Fcd {
  constructor(
    private readonly view: DataView,
    private readonly at: number,
  ) {}

  /** What the SELECT and the FD say. */
  describe(): Pick<FileDeclaration, 'organisation' | 'access' | 'optional' | 'minLength' | 'maxLength'> {
    const { view, at } = this;
    const access = view.getUint8(at + 6);
    return {
      organisation: ORGANISATIONS[view.getUint8(at + 5)] as FileDeclaration['organisation'],
      access: access & ACCESS.dynamic ? 'dynamic' : access & ACCESS.random ? 'random' : 'sequential',
      optional: (view.getUint8(at + 21) & OPTIONAL) !== 0,
      minLength: view.getInt32(at + 92),
      maxLength: view.getInt32(at + 96),
    };
  }

  /** The key that a READ or START names: 0 for the record key, and -1 for a field that is no key. */
  get key(): number {
    return this.view.getInt16(this.at + 60);
  }

  /** How much of that key a START compares. */
  get keyLength(): number {
    return this.view.getUint16(this.at + 66);
  }

  /** The ADVANCING of a WRITE, or the kind of a CLOSE. */
  get options(): number {
    return this.view.getInt32(this.at + 84);
  }

  /** The RELATIVE KEY. */
  get slot(): number {
    return this.view.getInt32(this.at + 148);
  }
}

/** The keys in an FCD's key definition block, each as the fields that it is made of. */
export function keysIn(block: Buffer): KeyDeclaration[][] {
  return Array.from({ length: block.length > 0 ? block.readUInt16BE(6) : 0 }, (_, key) => {
    const entry = 14 + 16 * key;
    return Array.from({ length: block.readUInt16BE(entry) }, (_, part) => {
      const field = block.readUInt16BE(entry + 2) + 10 * part;
      return { offset: block.readInt32BE(field + 2), length: block.readInt32BE(field + 6) };
    });
  });
}
