import type { Body } from '../../log/event.js';
import { ERR, INFO, WARN } from '../../log/priorities.js';
import { asObject, asText } from '../../json/untrusted-json.js';
import { decoded, decodedWith } from '../../log/text.js';
import {
  errorOf,
  fault,
  headerOf,
  parsed,
  textOf,
  type RpcExchange,
  type Fault,
  type Protocol,
} from './protocol.js';

/** In the order of their numbers. */
const CODES =
  'ok canceled unknown invalid_argument deadline_exceeded not_found already_exists permission_denied resource_exhausted failed_precondition aborted out_of_range unimplemented internal unavailable data_loss unauthenticated'.split(
    ' ',
  );
/** Those that Connect sends as a 5xx. */
const SERVER_FAILURE = /^(unknown|deadline|unimpl|internal|unavail|data)/;

function faultsOf(code: string | undefined, message: unknown): Fault[] {
  if (!code || code === 'ok') return [];
  if (code === 'canceled') return [fault(INFO, code, message)];
  return [fault(SERVER_FAILURE.test(code) ? ERR : WARN, code, message)];
}

/** Enough of a binary body to find text in it. */
const framesOf = (body?: Body): string =>
  body?.kind === 'bytes' ? decodedWith(atob, body.base64) : textOf(body);
const typeOf = ({ http }: RpcExchange): string => headerOf(http.requestHeaders, 'content-type');
/** `Service/Method`, without the package. */
const operations = ({ path }: RpcExchange): string[] => [
  path.split('/').slice(-2).join('/').replace(/^.*\./, ''),
];

/** Whether the record has all of a successful response, so that what it lacks the server did not send. */
function isWhole({ outcome, status, responseBody: body }: RpcExchange['http']): boolean {
  return outcome === 'complete' && status === 200 && body?.kind !== 'missing' && !body?.truncated;
}

/** The flags of a last frame that is compressed, and the start of its length. Such a frame cannot be read here. */
const COMPRESSED_TRAILERS = '\x81\0\0';
const COMPRESSED_END_OF_STREAM = '\x03\0\0';

const MAX_TRAILERS_LENGTH = 32 * 1024;

export const grpcWeb: Protocol = {
  name: 'grpc',
  matches: (call) => typeOf(call).startsWith('application/grpc-web'),
  operations,
  faults(call) {
    const { responseBody, responseHeaders } = call.http;
    let frames = framesOf(responseBody);
    // Each frame of the text form is padded by itself.
    if (typeOf(call).includes('-text'))
      frames = frames.replace(/[^=]+=*/g, (part) => decodedWith(atob, part));
    // The trailers are the last frame, or with no message before them they are among the headers.
    const trailer = (name: string) =>
      headerOf(responseHeaders, name) || new RegExp(`^[^]*${name}: ?(.*)`, 'i').exec(frames)?.[1] || '';
    if (!trailer('grpc-status') && isWhole(call.http) && !frames.includes(COMPRESSED_TRAILERS))
      return faultsOf('internal', 'The response ended without trailers');
    return faultsOf(CODES[Number(trailer('grpc-status'))], decoded(trailer('grpc-message')));
  },
  isOver: (text) => /grpc-status: ?\d+(\r\n.+)*\r\n$/.test(text.slice(-MAX_TRAILERS_LENGTH)),
};

/** The flag of the frame that ends a stream, and the start of its length. */
const END_OF_STREAM = '\x02\0\0';

export const connect: Protocol = {
  name: 'connectrpc',
  matches: (call) =>
    typeOf(call).startsWith('application/connect+') ||
    !!headerOf(call.http.requestHeaders, 'connect-protocol-version') ||
    /[?&]connect=v1/.test(call.http.url),
  operations,
  faults(call) {
    const { http, response } = call;
    const frames = framesOf(http.responseBody);
    const end = frames.lastIndexOf(END_OF_STREAM);
    const isStream = typeOf(call).startsWith('application/connect+');
    if (isStream && end < 0 && isWhole(http) && !frames.includes(COMPRESSED_END_OF_STREAM))
      return faultsOf('internal', 'The stream ended without its last frame');
    const ending = end < 0 ? '' : frames.slice(frames.indexOf('{"', end));
    const { code, message } = http.status >= 400 ? asObject(parsed(response)) : errorOf(parsed(ending));
    return faultsOf(asText(code), message);
  },
};
