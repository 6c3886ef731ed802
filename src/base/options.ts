import { z } from 'zod';
import { isBytes } from './bytes.js';
import { once } from './once.js';

// Schema pieces that take values as people write them. YAML and the command line give all as text.

const numeric = once(() =>
  z.union(
    [
      z.number(),
      z
        .string()
        .regex(/^\d{1,15}$/, 'expected a whole number')
        .transform(Number),
    ],
    'expected a whole number',
  ),
);

export function integer(min: number, max = 2 ** 31 - 1) {
  return z.lazy(() => numeric().pipe(z.int().min(min).max(max)));
}

/** One of `words`, in any letter case. */
export function word<const Word extends string>(words: readonly Word[]) {
  const spelt = (text: string) => words.find((known) => known.toUpperCase() === text.trim().toUpperCase());
  return z.lazy(() =>
    z
      .string()
      .meta({ examples: [...words] })
      .refine(spelt, `expected ${words.length > 1 ? 'one of ' : ''}${words.join(', ')}`)
      .transform((text) => spelt(text) as Word),
  );
}

export const flag = once(() =>
  z.union(
    [
      z.boolean(),
      word(['true', 'yes', 'false', 'no']).transform((text) => text === 'true' || text === 'yes'),
    ],
    'expected true or false',
  ),
);

/** `object` without the keys whose value is undefined, so that it can be spread over defaults. */
export function stated<T extends object>(object: T): Partial<T> {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as Partial<T>;
}

export const bytesOption = once(() => z.custom<Uint8Array<ArrayBuffer>>(isBytes, 'expected a Buffer'));

export function functionOption<Signature>() {
  return z.custom<Signature>((value) => typeof value === 'function', 'expected a function');
}
