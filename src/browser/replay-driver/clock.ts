import { nullPrototype } from '../platform/null-prototype.js';

/** Shifts the page's `Date`. Timers stay the browser's own, so that an error in one is still uncaught. */
export function shiftClock(offsetMs: () => number): void {
  const RealDate = Date;
  const realNow = RealDate.now;
  const now = () => realNow() + offsetMs();
  RealDate.now = now;
  globalThis.Date = new Proxy(
    RealDate,
    nullPrototype({
      construct: (target, args, newTarget) =>
        Reflect.construct(target, args.length ? args : [now()], newTarget) as Date,
      apply: () => new RealDate(now()).toString(),
    }),
  );
  RealDate.prototype.constructor = globalThis.Date;
}
