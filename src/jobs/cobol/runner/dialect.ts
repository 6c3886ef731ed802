// The flags that make each version of GnuCOBOL read a program in the same way, and as IBM's compiler does.

const COMMON = [
  ...['-std=ibm', '-fsign=EBCDIC', '-fodoslide', '-ftab-width=4', '-debug'],
  // It gives wrong sums. quotients.ts does what it is meant for.
  '-fno-arithmetic-osvs',
  // For IBM, this word names a function only after FUNCTION.
  '-freserved=CHAR*',
];

/** A cobc that was built without indexed files would refuse them, even for another handler. */
const ANY_ORGANISATION = '-Wno-unsupported';

const V3_2 = [
  // It would refuse text that starts too far left.
  '-fixed',
  // It would fill a field that has no VALUE with X'00', and move the VALUE of a JUSTIFIED one to the right.
  '-fdefaultbyte=init',
  '-fno-init-justify',
  // It would stop a subprogram that declares a parameter longer than its caller's field.
  '-fno-ec=program-arg-mismatch',
  // It writes C for a nested program's CALL that GCC 14 refuses.
  ...['-A', '-Wno-incompatible-pointer-types'],
  // IBM does not reserve these words.
  '-fnot-reserved=BYTES,EDITING,EXAMINE,FINALLY,MESSAGE-TAG,RECEIVED,REPEATED,XOR',
];
const V4 = ['-fnot-reserved=TRANSACTION'];

/** `about` is what `cobc --info` prints. */
export const versionOf = (about: string) => Number(/\d+\.\d+/.exec(about)?.[0]);

export function dialect(version: number): string[] {
  return version >= 3.2 ? [...COMMON, ANY_ORGANISATION, ...(version >= 4 ? V4 : V3_2)] : COMMON;
}
