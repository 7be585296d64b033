import type { Capture } from '../../capture/capture.js';
import type { Requests } from '../http/requests.js';
import { oncePerPrototype } from '../once-per-prototype.js';
import { watchCalls, watchConstructor } from '../patch.js';
import { watchConnection, type Connection } from './connection.js';

interface Source {
  connection: Connection;
  /** The types of event that we listen to. */
  heard: Set<string>;
}

export function captureEventSources(capture: Capture, requests: Requests): void {
  const { scope } = capture;
  const sources = new WeakMap<EventSource, Source>();

  /** A named message reaches only the listeners for its name, so we listen for each that the page does. */
  function hear(target: EventSource, name: unknown): void {
    const source = sources.get(target);
    if (!source || typeof name !== 'string' || source.heard.has(name)) return;
    source.heard.add(name);
    scope.listen(
      name,
      ({ data }: MessageEvent<unknown>) => source.connection.add({ type: 'received', name, data }),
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
    watchCalls<EventSource>(scope, prototype, 'addEventListener', (target, [name]) => hear(target, name));
  });

  watchConstructor<EventSource>(scope, 'EventSource', (target) => {
    const connection = watchConnection(capture, requests, 'eventsource', target);
    if (!connection) return;
    watchMethods(target);
    sources.set(target, { connection, heard: new Set(['open', 'error']) });
    hear(target, 'message');
  });
}
