import type { HttpDetails } from '../../log/event.js';
import { INFO, WARN } from '../../log/priorities.js';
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

/** What a request meant to the page. */
export interface Classification {
  /** The name of the protocol, if one was recognised. */
  protocol?: string;
  operation?: string;
  priority: number;
  /** What the protocol said of a failure that the status does not show. */
  failure?: string;
  /** The protocol's code for that failure. */
  code?: string;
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

  const operation = protocol.operations(call).join() || undefined;
  const [worst] = protocol.faults(call).sort((a, b) => a.priority - b.priority);
  const named = { protocol: protocol.name, operation };
  if (!worst) return { ...named, priority };
  // A handshake may come as a 4xx. Any other failure that the status or the browser shows stands as it is.
  if (worst.priority === INFO) return { ...named, priority: priority === WARN ? INFO : priority };
  return {
    ...named,
    code: worst.code,
    priority: priority === INFO ? worst.priority : priority,
    failure: http.failure ?? worst.text,
  };
}
