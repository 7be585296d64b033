import { convertArguments } from '../arguments.js';
import type { EffectScope } from '../../platform/effect-scope.js';
import type { Requests } from '../http/requests.js';
import { oncePerPrototype } from '../once-per-prototype.js';
import { patchMethod, watchCalls, watchConstructor, type PatchedCall } from '../patch.js';
import type { Emit } from '../raw-event.js';
import { watchConnection, type Connection } from './connection.js';

const OPEN = 1;

export function instrumentWebSockets(scope: EffectScope, emit: Emit, requests: Requests): void {
  const connections = new WeakMap<WebSocket, Connection>();

  function send({ self: socket, args, proceed }: PatchedCall<WebSocket, unknown>): unknown {
    convertArguments(args);
    const result = proceed();
    if (socket.readyState === OPEN)
      scope.guard(() => connections.get(socket)?.add({ type: 'sent' }, args[0]));
    return result;
  }

  const watchMethods = oncePerPrototype((prototype) => {
    patchMethod(scope, prototype, 'send', send);
    watchCalls<WebSocket>(scope, prototype, 'close', (socket) => connections.get(socket)?.closedByPage());
  });

  watchConstructor<WebSocket>(scope, 'WebSocket', (socket) => {
    const connection = watchConnection(scope, emit, requests, 'websocket', socket);
    if (!connection) return;
    const closed = ({ code, reason, wasClean }: CloseEvent) => {
      connection.add({ type: 'closed', code, isError: !wasClean }, reason || undefined);
      connection.end();
    };
    watchMethods(socket);
    connections.set(socket, connection);
    scope.listen(
      'message',
      ({ data }: MessageEvent<unknown>) => connection.add({ type: 'received' }, data),
      socket,
    );
    scope.listen('close', closed, socket);
  });
}
