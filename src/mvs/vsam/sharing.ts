// Who may have a cluster open at the same time. Every claim is on the base cluster.
import { type Holder, type Lock, READS, WRITES } from '../../store/locks/claim.js';
import type { Catalog } from '../catalog/catalog.js';
import type { Dataset } from '../catalog/dataset.js';
import { mvsError, vsamError } from '../errors.js';

function claim(
  catalog: Catalog,
  base: Dataset,
  uses: number,
  denies: number,
  holder: Holder,
  owner?: Holder,
): Lock {
  const request = { resource: `vsam:${base.id}`, uses, denies, holder: holder.title };
  return catalog.store.locks.acquire(request, owner, (rival) =>
    vsamError('EBUSY', 'openFailed', 'sharing', `${base.name}: open in ${rival}`),
  );
}

/** Opens the cluster under its SHAREOPTIONS. One holder's own handles never clash. */
export function claimShared(catalog: Catalog, base: Dataset, writing: boolean, holder: Holder): Lock {
  const sharing = base.attributes.shareoptions?.[0] ?? 1;
  const denies = sharing === 1 || (sharing === 2 && writing) ? WRITES : 0;
  return claim(catalog, base, writing ? READS | WRITES : READS, denies, holder, holder);
}

/** Keeps every writer out, even the holder's own. */
export function claimUnchanging(catalog: Catalog, base: Dataset, holder: Holder): Lock {
  return claim(catalog, base, READS, WRITES, holder);
}

/** Keeps everyone, even the holder's own handles, from having the cluster open. */
export function claimAlone(catalog: Catalog, base: Dataset, holder: Holder): Lock {
  return claim(catalog, base, READS | WRITES, READS | WRITES, holder);
}

/** Refuses to change the records of an entry that is for reading only. */
export function checkUninhibited({ name, attributes }: Dataset): void {
  if (attributes.inhibit)
    throw mvsError('EACCES', 'openFailed', `${name}: it is for reading only; use ALTER with UNINHIBIT`);
}
