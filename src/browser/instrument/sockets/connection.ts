import type { Capture } from '../../capture/capture.js';
import type { Requests } from '../http/requests.js';
import { createFrameLog, type FrameLog } from '../../capture/http/frames.js';

export interface Connection extends FrameLog {
  /** The page has closed it, perhaps before it opened. */
  closedByPage(): void;
}

const OPENING_STATUS = { websocket: 101, eventsource: 200 };

/** Logs a connection as a request when it opens or fails to. Nothing, if it is not to be recorded. */
export function watchConnection(
  capture: Capture,
  requests: Requests,
  api: keyof typeof OPENING_STATUS,
  socket: WebSocket | EventSource,
): Connection | undefined {
  const exchange = requests.track({ api, method: 'GET', url: socket.url });
  if (!exchange) return;
  const frames = createFrameLog(capture, requests.policy, exchange.id);

  const opened = () => {
    exchange.http.status = OPENING_STATUS[api];
    exchange.end({ outcome: 'complete' });
  };
  // An EventSource's server can also send a message of this type.
  const failed = ({ data }: MessageEvent<unknown>) => {
    if (exchange.http.status) frames.add({ type: 'error', data, isTrouble: true });
    exchange.end({ outcome: 'failed' });
  };
  capture.scope.listen('open', opened, socket);
  capture.scope.listen('error', failed, socket);
  return { ...frames, closedByPage: () => exchange.end({ outcome: 'aborted' }) };
}
