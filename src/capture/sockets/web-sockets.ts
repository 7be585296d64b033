import { convertArguments } from '../arguments.js';
import type { Capture } from '../capture.js';
import type { Requests } from '../http/requests.js';
import { oncePerPrototype } from '../once-per-prototype.js';
import { patchMethod, watchCalls, watchConstructor, type Call } from '../patch.js';
import { watchConnection, type Connection } from './connection.js';

const OPEN = 1;

export function captureWebSockets(capture: Capture, requests: Requests): void {
  const { page } = capture;
  const connections = new WeakMap<WebSocket, Connection>();

  function send({ self: socket, args, proceed }: Call<WebSocket, unknown>): unknown {
    convertArguments(args);
    const result = proceed();
    if (socket.readyState === OPEN)
      page.guard(() => connections.get(socket)?.add({ type: 'sent', data: args[0] }));
    return result;
  }

  const watchMethods = oncePerPrototype((prototype) => {
    patchMethod(page, prototype, 'send', send);
    watchCalls<WebSocket>(page, prototype, 'close', (socket) => connections.get(socket)?.closedByPage());
  });

  watchConstructor<WebSocket>(page, 'WebSocket', (socket) => {
    const connection = watchConnection(capture, requests, 'websocket', socket);
    if (!connection) return;
    const closed = ({ code, reason, wasClean }: CloseEvent) => {
      connection.add({ type: 'closed', code, data: reason || undefined, isTrouble: !wasClean });
      connection.end();
    };
    watchMethods(socket);
    connections.set(socket, connection);
    page.listen(
      'message',
      ({ data }: MessageEvent<unknown>) => connection.add({ type: 'received', data }),
      socket,
    );
    page.listen('close', closed, socket);
  });
}
