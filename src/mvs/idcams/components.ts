import type { Catalog } from '../catalog/catalog.js';
import { type Dataset, isCluster } from '../catalog/dataset.js';

/** The data or index component of a cluster or alternate index. Here it is only a name in its owner's notes. */
export interface Component {
  readonly type: 'DATA' | 'INDEX';
  readonly name: string;
  readonly owner: Dataset;
}

export const NAME_NOTES = { DATA: 'dataname', INDEX: 'indexname' } as const;

/** The name that the system makes for a component that was given none. */
function generatedName({ name, id }: Dataset, type: Component['type']): string {
  if (name.endsWith('.CLUSTER')) return name.slice(0, -'CLUSTER'.length) + type;
  if (name.length <= 38) return `${name}.${type}`;
  if (name.length <= 42) return `${name}.${type[0]}`;
  return `${name.split('.').slice(0, -1).slice(0, 4).join('.')}.${type[0]}${String(id % 1e7).padStart(7, '0')}`;
}

export function componentsOf(owner: Dataset): Component[] {
  const keyed = owner.org === 'KSDS' || owner.org === 'AIX';
  const types = keyed ? (['DATA', 'INDEX'] as const) : isCluster(owner) ? (['DATA'] as const) : [];
  return types.map((type) => ({
    type,
    owner,
    name: owner.attributes.notes?.[NAME_NOTES[type]] ?? generatedName(owner, type),
  }));
}

/** Finds components by name, reading the whole catalog at most once in a run. */
export class Components {
  #owners: Map<string, number> | undefined;

  constructor(private readonly catalog: Catalog) {}

  remember(owner: Dataset): void {
    for (const { name } of componentsOf(owner)) this.#owners?.set(name, owner.id);
  }

  find(name: string): Component | undefined {
    if (!this.#owners) {
      this.#owners = new Map();
      for (const dataset of this.catalog.entries.startingWith('')) this.remember(dataset);
    }
    const id = this.#owners.get(name);
    const owner = id === undefined ? undefined : this.catalog.entries.byId(id);
    return owner && componentsOf(owner).find((component) => component.name === name);
  }
}
