import { convertArguments } from '../arguments.js';
import type { Capture } from '../capture.js';
import { createFrameLog, type FrameLog } from './frames.js';
import { patch, watchCalls } from '../patch.js';
import type { Requests } from '../http/requests.js';

type Socket = WebSocket | EventSource;

interface Connection extends FrameLog {
  /** The page closed it. */
  close(): void;
  /** Starts logging messages of this type, once. */
  hear(type: string): void;
}

/** Logs each connection when it opens or fails to, and its frames after it. */
function watchSockets(
  capture: Capture,
  requests: Requests,
  name: 'WebSocket' | 'EventSource',
  onConnection: (socket: Socket, connection: Connection) => void,
): WeakMap<object, Connection> {
  const { page } = capture;
  const connections = new WeakMap<object, Connection>();
  const isWebSocket = name === 'WebSocket';

  function watch(socket: Socket): void {
    const exchange = requests.track(isWebSocket ? 'websocket' : 'eventsource', 'GET', socket.url);
    if (!exchange) return;
    const frames = createFrameLog(capture, requests.policy, exchange.id);
    const heard = new Set(['open', 'error']);
    const connection: Connection = {
      ...frames,
      close() {
        requests.conclude(exchange, 'aborted');
        if (!isWebSocket) frames.end();
      },
      hear(type) {
        if (heard.size < heard.add(type).size) {
          page.listen(
            type,
            ({ data }: MessageEvent) =>
              frames.add({ type: 'received', name: isWebSocket ? undefined : type }, data),
            socket,
          );
        }
      },
    };
    page.listen(
      'open',
      () => {
        exchange.http.status = isWebSocket ? 101 : 200;
        requests.conclude(exchange, 'complete');
      },
      socket,
    );
    page.listen(
      'error',
      ({ data }: MessageEvent) => {
        // An EventSource's server can also send a message of this type.
        if (exchange.http.status) frames.add({ type: 'error' }, data, true);
        requests.conclude(exchange, 'failed');
      },
      socket,
    );
    connection.hear('message');
    connections.set(socket, connection);
    onConnection(socket, connection);
  }

  watchCalls<Socket, unknown>(page, globalThis[name]?.prototype, 'close', (socket) =>
    connections.get(socket)?.close(),
  );
  watchCalls<unknown, Socket>(page, globalThis, name, (_, __, socket) => watch(socket), 'constructor');
  return connections;
}

export function captureWebSockets(capture: Capture, requests: Requests): void {
  const { page } = capture;
  const connections = watchSockets(capture, requests, 'WebSocket', (socket, connection) =>
    page.listen(
      'close',
      ({ code, reason, wasClean }: CloseEvent) => {
        connection.add({ type: 'closed', code }, reason || undefined, !wasClean);
        connection.end();
      },
      socket,
    ),
  );
  patch<WebSocket>(page, globalThis.WebSocket?.prototype, 'send', (call, socket, args) => {
    convertArguments(args);
    call();
    page.guard(() => socket.readyState === 1 && connections.get(socket)?.add({ type: 'sent' }, args[0]));
  });
}

export function captureEventSources(capture: Capture, requests: Requests): void {
  let hearsListeners = false;
  const connections = watchSockets(capture, requests, 'EventSource', () => {
    if (hearsListeners) return;
    hearsListeners = true;
    // A named message reaches only listeners for its name. Pages without an EventSource are spared this patch.
    watchCalls<object, unknown>(
      capture.page,
      EventTarget.prototype,
      'addEventListener',
      (target, [type]) => typeof type === 'string' && connections.get(target)?.hear(type),
    );
  });
}
