// The only code that replaces natives. Each gives way to a proxy, which keeps its name, length, statics and prototype.
// On stop the original goes back if ours is still on top; under someone else's wrapper ours stays, and does nothing.
import { nullPrototype } from '../platform/null-prototype.js';
import type { EffectScope } from '../platform/effect-scope.js';

type Native = (...args: unknown[]) => unknown;
type Owner = Record<PropertyKey, Native | undefined>;

/** One call of a patched method. */
export interface PatchedCall<Self, Result> {
  self: Self;
  args: unknown[];
  /** Makes the call, with `args` as they are by then. */
  proceed(): Result;
  /** The method that was replaced. */
  native: Native;
  /** With `tracesCaller`: its stack has one frame of ours, and then the caller's. */
  callSite?: Error;
}

/** V8's default of ten frames seldom reaches past an HTTP library's own. */
const CALLER_FRAMES = 30;

/** Where a function is kept. */
interface Slot {
  read(): Native | undefined;
  write(value: Native): boolean;
}

/** In a worker, `fetch` belongs to a prototype of the global object. */
function ownerOf(target: object | null | undefined, key: PropertyKey): Owner | undefined {
  if (!target) return;
  if (Object.getOwnPropertyDescriptor(target, key)) return target as Owner;
  const prototype = Object.getPrototypeOf(target) as object | null;
  return prototype === Object.prototype ? undefined : ownerOf(prototype, key);
}

function replace(
  scope: EffectScope,
  name: string,
  slot: Slot,
  handlerFor: (native: Native) => ProxyHandler<Native>,
): void {
  scope.guard(() => {
    const native = slot.read();
    if (typeof native !== 'function') return;
    const proxy = new Proxy(native, nullPrototype(handlerFor(native)));
    if (!slot.write(proxy)) scope.reportError(`${name} is read-only, so its calls are not recorded`);
    scope.onStop(() => {
      if (slot.read() === proxy) slot.write(native);
    });
  });
}

function valueSlot(target: object | undefined, key: string, alias?: symbol): Slot {
  const owner = ownerOf(target, key) ?? {};
  return {
    read: () => owner[key],
    write: (value) => Reflect.set(owner, key, value) && (!alias || Reflect.set(owner, alias, value)),
  };
}

interface MethodOptions {
  /** Another key of the same function. */
  alias?: symbol;
  tracesCaller?: boolean;
}

/** Has `intercept` make each call in the method's place. It must guard its own code, and never the call. */
export function patchMethod<Self = unknown, Result = unknown>(
  scope: EffectScope,
  target: object | undefined,
  key: string,
  intercept: (call: PatchedCall<Self, Result>) => Result,
  { alias, tracesCaller = false }: MethodOptions = {},
): void {
  replace(scope, key, valueSlot(target, key, alias), (native) => ({
    apply(_, self: Self, args: unknown[]) {
      const proceed = () => Reflect.apply(native, self, args) as Result;
      if (scope.isStopped) return proceed();
      if (!tracesCaller) return intercept({ self, args, proceed, native });
      const usualFrames = Error.stackTraceLimit;
      if (usualFrames) Reflect.set(Error, 'stackTraceLimit', CALLER_FRAMES);
      const callSite = new Error();
      if (usualFrames) Reflect.set(Error, 'stackTraceLimit', usualFrames);
      return intercept({ self, args, proceed, native, callSite });
    },
  }));
}

/** Tells `observe` of each call that the method accepted, without changing it. */
export function watchCalls<Self = unknown, Result = unknown>(
  scope: EffectScope,
  target: object | undefined,
  key: string,
  observe: (self: Self, args: unknown[], result: Result) => unknown,
  options?: MethodOptions,
): void {
  function intercept({ self, args, proceed }: PatchedCall<Self, Result>): Result {
    const result = proceed();
    scope.guard(() => observe(self, args, result));
    return result;
  }
  patchMethod(scope, target, key, intercept, options);
}

/** Shows `intercept` each value that a getter gives. The page gets what that returns, or else the value. */
export function patchGetter<Self, Value>(
  scope: EffectScope,
  target: object | undefined,
  key: string,
  intercept: (self: Self, value: Value) => unknown,
): void {
  const owner = ownerOf(target, key) ?? {};
  const slot: Slot = {
    read: () => Object.getOwnPropertyDescriptor(owner, key)?.get,
    write: (get) => Reflect.defineProperty(owner, key, nullPrototype({ get })),
  };
  replace(scope, key, slot, (native) => ({
    apply(_, self: Self) {
      const value = Reflect.apply(native, self, []) as Value;
      return scope.isStopped ? value : (scope.guard(() => intercept(self, value)) ?? value);
    },
  }));
}

/** Tells `observe` of each object that a global constructor makes. */
export function watchConstructor<Made extends object>(
  scope: EffectScope,
  name: string,
  observe: (made: Made) => unknown,
): void {
  const global = valueSlot(globalThis, name);
  const slot: Slot = {
    read: global.read,
    write(value) {
      const before = global.read();
      const prototype = value.prototype as { constructor?: unknown } | undefined;
      if (!global.write(value)) return false;
      if (prototype && prototype.constructor === before) prototype.constructor = value;
      return true;
    },
  };
  replace(scope, name, slot, (native) => ({
    construct(_, args: unknown[], subclass) {
      const made = Reflect.construct(native, args, subclass) as Made;
      if (!scope.isStopped) scope.guard(() => observe(made));
      return made;
    },
  }));
}
