import type { FrameDetails, Json } from '../../core/log/event.js';
import type { BodySnapshot } from './http/body-snapshot.js';
import type { Exchange } from './http/exchange.js';
import type { StorageSnapshot } from './steps/storage-snapshot.js';
import type { UiEvent } from './steps/ui-events.js';

export interface RawFrame extends Omit<FrameDetails, 'body'> {
  isError?: boolean;
}

/**
 * What the instrumentation saw, with a copy of whatever could change or vanish. None of it is masked. The captures
 * turn it into events, at once or, behind the loader, when they have arrived.
 */
export type Observation =
  /** The instrumentation is in place. */
  | { type: 'start'; storage?: StorageSnapshot }
  /** A request has started. Its exchange goes on being filled in. */
  | { type: 'request'; exchange: Exchange }
  | { type: 'frame'; connection: Exchange; frame: RawFrame; body?: BodySnapshot | Promise<BodySnapshot> }
  | { type: 'connection-end'; connection: Exchange }
  | { type: 'console'; method: string; value: Json[]; callSite?: Error }
  | { type: 'error'; event: ErrorEvent | PromiseRejectionEvent; value: Json }
  | { type: 'resource'; element: Element; url: string }
  | { type: 'csp'; event: SecurityPolicyViolationEvent }
  | { type: 'navigation'; kind: string; url: string; isLate?: boolean }
  | UiEvent
  | { type: 'dialog'; kind: string; isAccepted: boolean }
  | { type: 'document-open' }
  /** A fault of Glowbug's own. */
  | { type: 'diagnostic'; error: unknown }
  /** A call to the loader's client, which has to keep its place among the events. `value` is what it logs. */
  | { type: 'call'; run: () => unknown; value?: Json };

export type RawEvent = Observation & {
  timestamp: number;
  /** What `config.user` gave at that time. */
  user: unknown;
};

export type Raw<Type extends RawEvent['type']> = Extract<RawEvent, { type: Type }>;

export type Emit = (observation: Observation) => void;
