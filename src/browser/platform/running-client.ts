import type { EffectScope } from './effect-scope.js';
import { natives, NATIVES, RUNNING } from './natives.js';
import { nullPrototype } from './null-prototype.js';

const holder = globalThis as Partial<Record<symbol, object>>;

/** There is nothing to record outside a page or a worker, as in server-side rendering. */
export const isInBrowser = (): boolean => 'document' in globalThis || 'importScripts' in globalThis;

/** The client that is recording this page, from whichever copy of Glowbug. */
export const runningClient = (): object | undefined => holder[RUNNING];

/** Makes `client` that one until `scope` stops. */
export function setRunningClient(client: object, scope: EffectScope): void {
  Object.defineProperty(client, NATIVES, nullPrototype({ value: natives }));
  Object.defineProperty(holder, RUNNING, nullPrototype({ value: client, configurable: true }));
  scope.onStop(() => holder[RUNNING] === client && delete holder[RUNNING]);
}
