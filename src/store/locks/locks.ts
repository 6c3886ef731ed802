import { backOff } from '../../base/clock.js';
import { type Claim, clash, EVERYTHING, type Lock } from './claim.js';
import type { LockFolder } from './lock-folder.js';

/** Who is using what on a volume, in this process and, for a volume file, in others. */
export class Locks {
  /** For each resource, its claims and their owners. */
  readonly #byResource = new Map<string, Map<Claim, object | undefined>>();

  constructor(private readonly folder: LockFolder | undefined) {}

  #localRival(claim: Claim, owner: object | undefined): Claim | undefined {
    for (const [held, heldBy] of this.#byResource.get(claim.resource) ?? []) {
      if ((owner === undefined || owner !== heldBy) && clash(claim, held)) return held;
    }
    return undefined;
  }

  /** The claim that would stop `claim` from being granted now. */
  rival(claim: Claim, owner?: object): Claim | undefined {
    return this.#localRival(claim, owner) ?? this.folder?.find((held) => clash(claim, held));
  }

  /** Whether anyone at all has a claim on `resource`. */
  isClaimed(resource: string): boolean {
    return this.rival({ resource, uses: EVERYTHING, denies: EVERYTHING, holder: '' }) !== undefined;
  }

  /**
   * Grants `request`, or throws what `refuse` makes of the rival's description.
   * Claims of one `owner` never clash with each other.
   */
  acquire(request: Claim, owner: object | undefined, refuse: (holder: string) => Error): Lock {
    const { resource, uses, denies, holder } = request;
    const claim = { resource, uses, denies, holder };
    const local = this.#localRival(claim, owner);
    if (local) throw refuse(local.holder);
    // Publish first, then look: of two rivals at least one sees the other. If both do, both retry.
    for (let tries = 1; ; tries++) {
      const lock = this.#grant(claim, owner);
      const rival = this.folder?.find((held) => clash(claim, held));
      if (!rival) return lock;
      lock.release();
      if (tries === 4) throw refuse(rival.holder);
      backOff(tries);
    }
  }

  #grant(claim: Claim, owner: object | undefined): Lock {
    const published = this.folder?.publish(claim);
    const onResource = this.#byResource.get(claim.resource) ?? new Map<Claim, object | undefined>();
    this.#byResource.set(claim.resource, onResource.set(claim, owner));
    return {
      release: () => {
        if (!onResource.delete(claim)) return;
        if (onResource.size === 0) this.#byResource.delete(claim.resource);
        published?.release();
      },
    };
  }
}
