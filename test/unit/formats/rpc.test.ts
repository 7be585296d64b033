import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { classify } from '../../../src/core/http/rpc/classify.js';
import { ERR, INFO, WARN } from '../../../src/core/log/priorities.js';

const body = (value) =>
  value && { kind: 'text', text: typeof value === 'string' ? value : JSON.stringify(value), size: 1 };

function meaning({ path = '/api', sent, got, headers = {}, gotHeaders = {}, ...others }) {
  return classify({
    api: 'fetch',
    method: 'POST',
    url: `https://shop.test${path}`,
    outcome: 'complete',
    status: 200,
    duration: 1,
    requestHeaders: Object.entries(headers),
    responseHeaders: Object.entries(gotHeaders),
    requestBody: body(sent),
    responseBody: body(got),
    ...others,
  });
}

const graphql = (error, more) => ({
  sent: { query: 'query Cart { cart }' },
  got: { errors: [error] },
  ...more,
});
const coded = (code) => ({ message: 'No', extensions: { code } });
const rpc = (error) => ({ sent: { jsonrpc: '2.0', method: 'pay', id: 1 }, got: { id: 1, error } });
const action = (got) => ({ headers: { 'next-action': '7f3a' }, got: `0:{"a":"$@1"}\n${got}\n` });
const stream = (got, more) => ({
  gotHeaders: { 'content-type': 'text/event-stream' },
  got: `data: {"a":1}\n\n${got}\n\n`,
  ...more,
});
const grpc = (type, more) => ({
  path: '/shop.v1.Cart/Get',
  headers: { 'content-type': `application/${type}` },
  ...more,
});
const upload = {
  kind: 'form',
  fields: [['operations', '{"query":"mutation Up($f: Upload) { up }"}']],
  size: 1,
};

const CASES = {
  'a REST response with errors in it': [
    { sent: { query: 'shoes' }, got: { errors: [coded('INTERNAL')] } },
    INFO,
  ],
  'a search for JSON': [{ sent: { query: '{"a":1}' }, got: { errors: [coded('INTERNAL')] } }, INFO],
  'GraphQL: a server failure': [
    graphql(coded('INTERNAL_SERVER_ERROR')),
    ERR,
    'Cart',
    'INTERNAL_SERVER_ERROR: No',
  ],
  "GraphQL: the application's own code": [graphql(coded('OUT_OF_STOCK')), WARN, 'Cart'],
  'GraphQL: a resolver threw': [graphql({ message: 'x is not a function', path: ['cart'] }), ERR, 'Cart'],
  'GraphQL: a resolver refused': [graphql({ message: 'Not authorized', path: ['cart'] }), WARN, 'Cart'],
  'GraphQL: a bad query': [graphql({ message: 'Syntax Error: Unexpected Name' }), WARN, 'Cart'],
  'GraphQL: an unknown hash': [graphql(coded('PERSISTED_QUERY_NOT_FOUND'), { status: 404 }), INFO, 'Cart'],
  'GraphQL: a 5xx stands': [graphql(coded('FORBIDDEN'), { status: 502 }), ERR, 'Cart'],
  'GraphQL: errors as data': [graphql({}, { got: { data: { errors: [coded('INTERNAL')] } } }), INFO, 'Cart'],
  'GraphQL: cut short': [
    graphql({}, { got: '{"errors":[{"message":"x","path":["a"]}],"data":{"a' }),
    ERR,
    'Cart',
  ],
  'GraphQL: an upload': [{ requestBody: upload }, INFO, 'Up'],
  'GraphQL: a GET': [{ path: '/api?query=query+Cart%7Bcart%7D' }, INFO, 'Cart'],
  'JSON-RPC: an internal error': [
    rpc({ code: -32603, message: 'Invalid state' }),
    ERR,
    'pay',
    '-32603: Invalid state',
  ],
  'JSON-RPC: bad parameters': [rpc({ code: -32602, message: 'x' }), WARN, 'pay'],
  'JSON-RPC: a caller’s mistake in the range for servers': [
    rpc({ code: -32000, message: 'insufficient funds' }),
    WARN,
    'pay',
  ],
  'JSON-RPC: a null error': [rpc(null), INFO, 'pay'],
  'tRPC: with a transformer': [
    {
      path: '/trpc/a.b',
      got: { error: { json: { message: 'db', code: -32603, data: { code: 'BAD_GATEWAY' } } } },
    },
    ERR,
    'a.b',
    'BAD_GATEWAY: db',
  ],
  'gRPC-Web: trailers among the headers': [
    grpc('grpc-web', { gotHeaders: { 'grpc-status': '14', 'grpc-message': 'no%20db' } }),
    ERR,
    'Cart/Get',
    'unavailable: no db',
  ],
  'gRPC-Web: as text': [
    grpc('grpc-web-text', { got: btoa('\0\0\0\0\0') + btoa('\x80\0\0\0\x0fgrpc-status:5\r\n') }),
    WARN,
    'Cart/Get',
  ],
  'a server action that works': [action('1:{"ok":true}'), INFO, 'action 7f3a'],
  "GraphQL: a router's failed subrequest": [graphql(coded('SUBREQUEST_HTTP_ERROR')), ERR, 'Cart'],
  'GraphQL: null for a field that cannot be': [graphql(coded('NullValueInNonNullableField')), ERR, 'Cart'],
  "GraphQL: an error in a subscription's payload": [
    graphql(null, {
      got: `--graphql\r\n\r\n${JSON.stringify({ payload: { errors: [coded('INTERNAL')] } })}\r\n--graphql--`,
    }),
    ERR,
    'Cart',
  ],
  'a server action that throws': [action('1:E{"digest":"2871"}'), ERR, 'action 7f3a', '2871'],
  'a server action that redirects': [
    action('1:E{"digest":"NEXT_REDIRECT;push;/a;307;"}'),
    INFO,
    'action 7f3a',
  ],
  'a server action that finds nothing': [
    action('1:E{"digest":"NEXT_HTTP_ERROR_FALLBACK;404"}'),
    WARN,
    'action 7f3a',
  ],
  'a stream that the client drops at its error': [
    stream('data: {"error":{"message":"Oops","type":"server_error"}}', { outcome: 'aborted' }),
    ERR,
    undefined,
    'server_error: Oops',
  ],
  'a stream with a named error': [
    stream('event: error\ndata: {"type":"error","error":{"type":"overloaded_error"}}'),
    ERR,
  ],
  'a stream with an error in words': [
    stream('event: error\ndata: upstream died'),
    ERR,
    undefined,
    'upstream died',
  ],
  'a stream that refuses its request': [stream('data: {"error":{"type":"invalid_request_error"}}'), WARN],
  'a stream with an error in a chunk': [
    stream('data: {"id":"1","error":{"code":502},"choices":[{"finish_reason":"error"}]}'),
    ERR,
  ],
  'a stream of rows about errors': [stream('data: {"job":1,"error":"x"}\n\ndata: {"error":null}'), INFO],
};

for (const [name, [call, priority, operation, failure]] of Object.entries(CASES)) {
  test(name, () => {
    const found = meaning(call);
    assert.deepEqual([found.priority, found.operation], [priority, operation]);
    if (failure || priority === INFO) assert.equal(found.failure, failure);
  });
}

test('any response gets a priority', () => {
  const key = fc.constantFrom('error', 'errors', 'code', 'message', 'extensions', 'path', 'type', 'toString');
  const { json } = fc.letrec((tie) => ({
    json: fc.oneof(
      { maxDepth: 4 },
      fc.jsonValue({ maxDepth: 0 }),
      fc.array(tie('json'), { maxLength: 2 }),
      fc.dictionary(key, tie('json'), { maxKeys: 3 }),
    ),
  }));
  const calls = fc.constantFrom(...Object.values(CASES).map(([call]) => call));
  const holds = (call, got) => [ERR, WARN, INFO].includes(meaning({ ...call, got }).priority);
  fc.assert(fc.property(calls, json, holds), { seed: 1, numRuns: 1000 });
});
