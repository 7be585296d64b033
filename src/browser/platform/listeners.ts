import { unzoned } from './unzoned.js';

const prototype = globalThis.EventTarget?.prototype;
const NATIVE = prototype && {
  add: unzoned(prototype, 'addEventListener'),
  remove: unzoned(prototype, 'removeEventListener'),
};

/** A target's own method may be the page's code. Only the global object of Node or of a DOM emulator needs its own. */
function methodsFor(target: EventTarget): Partial<typeof NATIVE> {
  if (target !== globalThis || Object.prototype.isPrototypeOf.call(prototype, target)) return NATIVE;
  return { add: globalThis.addEventListener, remove: globalThis.removeEventListener };
}

export interface Listening {
  target: EventTarget;
  type: string;
  listener: (event: Event) => void;
  capture: boolean;
}

/** Adding the same one twice does nothing. */
export function addListener({ target, type, listener, capture }: Listening): void {
  methodsFor(target).add?.call(target, type, listener, capture);
}

export function removeListener({ target, type, listener, capture }: Listening): void {
  methodsFor(target).remove?.call(target, type, listener, capture);
}
