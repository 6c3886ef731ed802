import { foldCase } from '../names/spelling.js';
import type { ProcessContext } from '../process-context.js';

const DEFAULT = 'DEFAULT';

/** The process's logical names, under the rules of Perl's `%ENV`. */
export function environmentOf(process: ProcessContext): Record<string, string | undefined> {
  const { logicals } = process;
  const read = (key: string | symbol): string | undefined => {
    if (typeof key === 'symbol') return undefined;
    if (foldCase(key) === DEFAULT) return process.naming.showDefault();
    const [, name = key, index = 0] = /^(.*);(\d{1,3})$/s.exec(key) ?? [];
    // A logical name cannot be empty, so NUL stands in.
    return logicals.find(name)?.values[Number(index)]?.replace(/^\0$/, '');
  };
  const remove = (key: string | symbol): true => {
    const name = foldCase(String(key));
    const table = name === DEFAULT ? undefined : logicals.tableOf(name);
    if (table) logicals.deassign(name, table);
    return true;
  };
  return new Proxy(Object.create(null), {
    get: (_, key) => read(key),
    has: (_, key) => read(key) !== undefined,
    ownKeys: () => [...new Set([...logicals.names(), DEFAULT])],
    getOwnPropertyDescriptor(_, key) {
      const value = read(key);
      return value === undefined
        ? undefined
        : { value, enumerable: true, configurable: true, writable: true };
    },
    set(_, key, value) {
      if (value === undefined) return remove(key);
      const text = String(value ?? '');
      if (foldCase(String(key)) !== DEFAULT)
        logicals.define(String(key), { values: [text || '\0'] }, 'process');
      else if (text !== '') process.setDefault(text);
      return true;
    },
    deleteProperty: (_, key) => remove(key),
  });
}
