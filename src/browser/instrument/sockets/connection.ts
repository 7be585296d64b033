import type { EffectScope } from '../../platform/effect-scope.js';
import { missing, snapshotBody } from '../http/body-snapshot.js';
import type { RequestPolicy } from '../http/request-policy.js';
import type { Requests } from '../http/requests.js';
import type { Emit, RawFrame } from '../raw-event.js';

export interface Connection {
  add(frame: RawFrame, data?: unknown): void;
  /** The page has closed it, perhaps before it opened. */
  closedByPage(): void;
  end(): void;
}

const OPENING_STATUS = { websocket: 101, eventsource: 200 };
export const maxFrameBytes = ({ maxBodyBytes }: RequestPolicy): number => Math.min(maxBodyBytes, 16 * 1024);

/** Tracks a connection as a request that ends when it opens or fails to. Returns nothing if it is not recorded. */
export function watchConnection(
  scope: EffectScope,
  emit: Emit,
  { track, policy }: Requests,
  api: keyof typeof OPENING_STATUS,
  socket: WebSocket | EventSource,
): Connection | undefined {
  const connection = track({ api, method: 'GET', url: socket.url });
  if (!connection) return;
  const keepsBodies = policy.keepsBodies(socket.url, false);
  const snapshot = (data: unknown) =>
    keepsBodies ? snapshotBody(data, maxFrameBytes(policy)) : missing('disabled');
  const add: Connection['add'] = (frame, data) =>
    emit({ type: 'frame', connection, frame, body: data === undefined ? data : snapshot(data) });

  const opened = () => {
    connection.http.status = OPENING_STATUS[api];
    connection.end({ outcome: 'complete' });
  };
  // An EventSource's server can also send a message of this type.
  const failed = ({ data }: MessageEvent<unknown>) => {
    if (connection.http.status) add({ type: 'error', isError: true }, data);
    connection.end({ outcome: 'failed' });
  };
  scope.listen('open', opened, socket);
  scope.listen('error', failed, socket);
  return {
    add,
    closedByPage: () => connection.end({ outcome: 'aborted' }),
    end: () => emit({ type: 'connection-end', connection }),
  };
}
