import { createRequire } from 'node:module';

/** Loads a dependency at its first use, so that programs that never need it start sooner. */
export function lazyModule<Module>(name: string): () => Module {
  let loaded: Module | undefined;
  return () => (loaded ??= createRequire(import.meta.url)(name) as Module);
}
