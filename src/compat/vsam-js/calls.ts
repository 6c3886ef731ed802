// The two calling conventions of vsam.js: a callback, and a Sync twin that throws.
import { nextTurn } from '../../base/clock.js';
import { Closed, InvalidCall, SystemFailure } from './errors.js';

/** A call whose arguments have passed. `run` does its I/O. */
export interface Plan<Result> {
  run(): Result;
  /** The error string that a callback gets beside an empty result. */
  readonly miss?: string;
}

/** A change to one record. */
export function once(change: () => void): Plan<number> {
  const run = () => {
    change();
    return 1;
  };
  return { run };
}

function messageOf(method: string, error: unknown): string {
  if (error instanceof InvalidCall) return `${method} error: ${error.message}.`;
  if (error instanceof SystemFailure) return error.message;
  throw error;
}

export function now<Result>(method: string, plan: (method: string) => Plan<Result>): Result {
  try {
    return plan(method).run();
  } catch (error) {
    throw new (error instanceof Closed ? Error : TypeError)(messageOf(method, error));
  }
}

/**
 * A refusal reaches the callback at once. The I/O is done at once too, which keeps calls in order,
 * and its outcome is delivered later. `empty` is what the callback gets before a failure, if anything.
 */
export function later(
  method: string,
  args: readonly unknown[],
  plan: (rest: readonly unknown[]) => Plan<unknown>,
  empty: readonly unknown[],
): void {
  const callback = args.at(-1);
  if (typeof callback !== 'function')
    throw new TypeError(`${method} error: ${method}() expects arguments that end with a callback.`);
  let outcome: unknown[];
  try {
    const { run, miss = null } = plan(args.slice(0, -1));
    const result = run();
    outcome = empty.length > 0 ? [result, result ? null : miss] : [null];
  } catch (error) {
    outcome = [...empty, messageOf(method, error)];
    if (error instanceof InvalidCall) return void callback(...outcome);
  }
  void nextTurn().then(() => callback(...outcome));
}
