/** The usual kinds of use. A system may define further bits of its own. */
export const READS = 1;
export const WRITES = 2;
export const EVERYTHING = 0xff;

/** A claim on a resource: the kinds of use it makes and those it denies to others, as bit sets. */
export interface Claim {
  readonly resource: string;
  readonly uses: number;
  readonly denies: number;
  /** Who holds it, for the message a rival gets. */
  readonly holder: string;
}

/** Whoever makes claims: a job, or the volume's own methods. */
export interface Holder {
  /** How a rival's error names it: `job USER1`. */
  readonly title: string;
}

export interface Lock {
  /** Gives the claim up. A second call does nothing. */
  release(): void;
}

export function clash(a: Claim, b: Claim): boolean {
  return a.resource === b.resource && ((a.uses & b.denies) !== 0 || (b.uses & a.denies) !== 0);
}
