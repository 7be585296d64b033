import type { HttpDetails } from '../../log/event.js';
import { INFO, WARN } from '../../log/priorities.js';
import { cutText } from '../../log/text.js';
import { requestPriority } from '../request-priority.js';
import { graphql } from './graphql.js';
import { connect, grpcWeb } from './grpc.js';
import { jsonRpc } from './json-rpc.js';
import { messageStream } from './message-stream.js';
import { textOf, type RpcExchange, type Protocol } from './protocol.js';
import { serverAction } from './server-action.js';
import { socketIo } from './socket-io.js';
import { trpc } from './trpc.js';

/** The first that matches a request reads it, so those that go by a header or the URL come first. */
const PROTOCOLS: Protocol[] = [
  serverAction,
  grpcWeb,
  connect,
  socketIo,
  trpc,
  jsonRpc,
  graphql,
  messageStream,
];

/** An operation is named near the start of its request, or after a query of ordinary length. */
const MAX_REQUEST_LENGTH = 32 * 1024;
const MAX_OPERATION_LENGTH = 200;
const MAX_FAILURE_LENGTH = 500;

/** What a request meant to the page. */
export interface Classification {
  operation?: string;
  priority: number;
  /** What the protocol said of a failure that the status does not show. */
  failure?: string;
}

export const isStreamOver = (text: string): boolean => PROTOCOLS.some((one) => one.isOver?.(text));

export function classify(http: HttpDetails): Classification {
  const call: RpcExchange = {
    http,
    path: http.url.replace(/[?#].*/s, ''),
    request: textOf(http.requestBody).slice(0, MAX_REQUEST_LENGTH),
    response: textOf(http.responseBody),
  };
  const priority = requestPriority(http);
  const protocol = PROTOCOLS.find((one) => one.matches(call));
  if (!protocol) return { priority };

  const operation = cutText(protocol.operations(call).join(), MAX_OPERATION_LENGTH) || undefined;
  const [worst] = protocol.faults(call).sort((a, b) => a.priority - b.priority);
  if (!worst) return { operation, priority };
  // A handshake may come as a 4xx. Any other failure that the status or the browser shows stands as it is.
  if (worst.priority === INFO) return { operation, priority: priority === WARN ? INFO : priority };
  return {
    operation,
    priority: priority === INFO ? worst.priority : priority,
    failure: http.failure ?? cutText(worst.text, MAX_FAILURE_LENGTH),
  };
}
