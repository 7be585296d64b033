import type { EffectScope } from '../platform/effect-scope.js';

export interface Observers<Value> {
  fulfilled(value: Value): void;
  rejected(error: unknown): void;
}

/**
 * Tells the observers how a promise settles, and returns the promise to give the page in its place. A rejection passes
 * to that one through no code of ours, so if the page ignores it the browser reports it just as it would bare: once,
 * or in the cases where it blames no script, not at all.
 */
export function follow<Value>(
  scope: EffectScope,
  promise: Promise<Value>,
  { fulfilled, rejected }: Observers<Value>,
): Promise<Value> {
  void promise.then(undefined, (error: unknown) => scope.guard(() => rejected(error)));
  return promise.then((value) => {
    scope.guard(() => fulfilled(value));
    return value;
  });
}
