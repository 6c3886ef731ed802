import type { z } from 'zod';

/** To `z.input` and `z.output`, a function that gives a schema passes for that schema. */
type Once<Value> = (() => Value) & (Value extends z.ZodType ? Pick<Value, '_zod'> : unknown);

/** A value that is made at its first use. Every schema is, so that a program that validates nothing loads no zod. */
export function once<Value extends object>(make: () => Value): Once<Value> {
  let value: Value | undefined;
  const get = () => {
    value ??= make();
    return value;
  };
  return get as Once<Value>;
}
