import { convertArguments } from '../arguments.js';
import type { Capture } from '../../capture/capture.js';
import type { Requests } from '../http/requests.js';
import { oncePerPrototype } from '../once-per-prototype.js';
import { patchMethod, watchCalls, watchConstructor, type PatchedCall } from '../patch.js';
import { watchConnection, type Connection } from './connection.js';

const OPEN = 1;

export function captureWebSockets(capture: Capture, requests: Requests): void {
  const { scope } = capture;
  const connections = new WeakMap<WebSocket, Connection>();

  function send({ self: socket, args, proceed }: PatchedCall<WebSocket, unknown>): unknown {
    convertArguments(args);
    const result = proceed();
    if (socket.readyState === OPEN)
      scope.guard(() => connections.get(socket)?.add({ type: 'sent', data: args[0] }));
    return result;
  }

  const watchMethods = oncePerPrototype((prototype) => {
    patchMethod(scope, prototype, 'send', send);
    watchCalls<WebSocket>(scope, prototype, 'close', (socket) => connections.get(socket)?.closedByPage());
  });

  watchConstructor<WebSocket>(scope, 'WebSocket', (socket) => {
    const connection = watchConnection(capture, requests, 'websocket', socket);
    if (!connection) return;
    const closed = ({ code, reason, wasClean }: CloseEvent) => {
      connection.add({ type: 'closed', code, data: reason || undefined, isTrouble: !wasClean });
      connection.end();
    };
    watchMethods(socket);
    connections.set(socket, connection);
    scope.listen(
      'message',
      ({ data }: MessageEvent<unknown>) => connection.add({ type: 'received', data }),
      socket,
    );
    scope.listen('close', closed, socket);
  });
}
