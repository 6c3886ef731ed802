const examples = new Map<unknown, object>();

/**
 * Keeps `example` in place of any earlier one of its class, and returns it. It must hold little memory.
 * When the last object of a class is collected, V8 discards the optimised code of every function that used one.
 * Between two tests that would be all of recfs, which then runs at half speed until it is compiled again.
 */
export function keepShape<T extends object>(example: T): T {
  examples.set(example.constructor, example);
  return example;
}
