import { natives } from './natives.js';

const prototype = globalThis.EventTarget?.prototype;

/** A target's own method may be the page's code. Only the global object of Node or of a DOM emulator needs its own. */
function methodsFor(
  target: EventTarget,
): Partial<Pick<EventTarget, 'addEventListener' | 'removeEventListener'>> {
  const isEmulated = target === globalThis && !Object.prototype.isPrototypeOf.call(prototype, target);
  return isEmulated ? globalThis : natives.unzoned;
}

export interface Listening {
  target: EventTarget;
  type: string;
  listener: (event: Event) => void;
  capture: boolean;
}

/** Adding the same one twice does nothing. */
export function addListener({ target, type, listener, capture }: Listening): void {
  methodsFor(target).addEventListener?.call(target, type, listener, capture);
}

export function removeListener({ target, type, listener, capture }: Listening): void {
  methodsFor(target).removeEventListener?.call(target, type, listener, capture);
}
