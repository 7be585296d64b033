import type { EffectScope } from '../../platform/effect-scope.js';
import type { Requests } from '../http/requests.js';
import { oncePerPrototype } from '../once-per-prototype.js';
import { watchCalls, watchConstructor } from '../patch.js';
import type { Emit } from '../raw-event.js';
import { watchConnection, type Connection } from './connection.js';

interface Source {
  connection: Connection;
  /** The types of event that we listen to. */
  types: Set<string>;
}

export function instrumentEventSources(scope: EffectScope, emit: Emit, requests: Requests): void {
  const sources = new WeakMap<EventSource, Source>();

  /** A named message reaches only the listeners for its name, so we listen for each that the page does. */
  function listenTo(target: EventSource, name: unknown): void {
    const source = sources.get(target);
    if (!source || typeof name !== 'string' || source.types.has(name)) return;
    source.types.add(name);
    scope.listen(
      name,
      ({ data }: MessageEvent<unknown>) => source.connection.add({ type: 'received', name }, data),
      target,
    );
  }

  function closed(target: EventSource): void {
    const connection = sources.get(target)?.connection;
    connection?.closedByPage();
    connection?.end();
  }

  // `addEventListener` is every target's, so pages without an EventSource are spared that patch.
  const watchMethods = oncePerPrototype((prototype) => {
    watchCalls(scope, prototype, 'close', closed);
    watchCalls<EventSource>(scope, prototype, 'addEventListener', (target, [name]) => listenTo(target, name));
  });

  watchConstructor<EventSource>(scope, 'EventSource', (target) => {
    const connection = watchConnection(scope, emit, requests, 'eventsource', target);
    if (!connection) return;
    watchMethods(target);
    sources.set(target, { connection, types: new Set(['open', 'error']) });
    listenTo(target, 'message');
  });
}
