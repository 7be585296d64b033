import type { Page } from '../page/page.js';

/** A name, or the names that one function has. */
export type Keys = string | [string, symbol];
export type Native = (...args: never[]) => unknown;

/** Makes the call in the native's place. `call` passes it on, with `args` as they are by then. */
export type Intercept<Self, Result> = (
  call: () => Result,
  self: Self,
  args: unknown[],
  native: Native,
) => Result;

/** False for a polyfill or another tool's wrapper, which may look closer at its arguments than the browser does. */
export const isNative = (native: Native): boolean => /^function \w+\(\) \{\s+\[native code/.test(`${native}`);

/**
 * Replaces a method, a getter or a constructor with a proxy, which keeps its name, length, statics and prototype. On
 * stop the original goes back if ours is still on top; under someone else's wrapper ours stays, and does nothing.
 */
export function patch<Self = unknown, Result = unknown>(
  page: Page,
  target: object | undefined,
  keys: Keys,
  intercept: Intercept<Self, Result>,
  kind: 'method' | 'getter' | 'constructor' = 'method',
): void {
  page.guard(() => {
    const names = [keys].flat();
    const key = names[0] as string;
    // In a worker, `fetch` belongs to a prototype of the global object.
    let owner = target as Record<PropertyKey, Native>;
    while (owner && !Object.hasOwn(owner, key)) owner = Object.getPrototypeOf(owner) as typeof owner;
    const read = () => (kind === 'getter' ? Object.getOwnPropertyDescriptor(owner, key)?.get : owner[key]);
    const native = owner && read();
    if (!native) return;

    const write = (value: Native) => {
      const done =
        kind === 'getter'
          ? Reflect.defineProperty(owner, key, { get: value })
          : names.every((name) => Reflect.set(owner, name, value));
      if (done && kind === 'constructor') (native.prototype as object).constructor = value;
      return done;
    };
    const trap = (kind === 'constructor' ? 'construct' : 'apply') as 'apply';
    const proxy = new Proxy(native, {
      // A constructor's trap gets its arguments second, so its `intercept` has only the result to go by.
      [trap](_: Native, self: Self, args: unknown[]) {
        const call = () => Reflect[trap](native, self, args) as Result;
        return page.stopped ? call() : intercept(call, self, args, native);
      },
    });
    if (!write(proxy)) page.fault(`${key} is read-only, so its calls are not recorded`);
    page.onStop(() => read() === proxy && write(native));
  });
}

/** Tells `observe` of each call that the native accepted, without changing it. */
export function watchCalls<Self, Result>(
  page: Page,
  target: object | undefined,
  key: Keys,
  observe: (self: Self, args: unknown[], result: Result) => unknown,
  kind?: 'getter' | 'constructor',
): void {
  patch<Self, Result>(
    page,
    target,
    key,
    (call, self, args) => {
      const result = call();
      page.guard(() => observe(self, args, result));
      return result;
    },
    kind,
  );
}
