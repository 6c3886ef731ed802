// The flags that make each version of GnuCOBOL read a program in the same way, and as IBM's compiler does.

const COMMON = ['-std=ibm', '-fsign=EBCDIC', '-fodoslide', '-ftab-width=4', '-debug'];

/** A cobc that was built without indexed files would refuse them, even for another handler. */
const ANY_ORGANISATION = '-Wno-unsupported';

/** `about` is what `cobc --info` prints. */
export function dialect(about: string): string[] {
  const version = Number(/\d+\.\d+/.exec(about)?.[0]);
  // Version 4 reserves a word that IBM does not.
  if (version >= 4) return [...COMMON, ANY_ORGANISATION, '-fnot-reserved=TRANSACTION'];
  // Version 3.2 would refuse text that starts too far left, and fill the fields that have no VALUE with X'00'.
  if (version >= 3.2) return [...COMMON, ANY_ORGANISATION, '-fixed', '-fdefaultbyte=init'];
  return COMMON;
}
