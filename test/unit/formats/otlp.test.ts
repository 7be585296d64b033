import assert from 'node:assert/strict';
import { test } from 'node:test';
import { eventAttributes } from '../../../src/core/formats/otlp/otlp-attributes.js';
import { otlpFormat } from '../../../src/core/formats/otlp/otlp.js';
import { anError, anEvent, aReport, aRequest } from '../../support/uploads.js';

const TRACE = '4bf92f3577b34da6a3ce929d0e0e4736';
const SPAN = '00f067aa0ba902b7';

const encode = (events, fields) => JSON.parse(otlpFormat.encode(aReport(events, fields))).resourceLogs[0];
const records = (events, fields) => encode(events, fields).scopeLogs[0].logRecords;
const attributes = (holder) =>
  Object.fromEntries(holder.attributes.map(({ key, value }) => [key, Object.values(value)[0]]));
const traced = (header) => aRequest({ requestHeaders: [['traceparent', header]] });

test('priorities map to severities, and times to exact nanoseconds', () => {
  const all = records(
    [0, 1, 2, 3, 4, 5, 6, 7, 8].map((priority) => anEvent({ priority, timestamp: 1_800_000_000_123 })),
  );
  assert.deepEqual(
    all.map((record) => record.severityNumber),
    [21, 19, 18, 17, 13, 10, 9, 5, 1],
  );
  assert.equal(all[0].timeUnixNano, '1800000000123000000');
});

test('a report gives the resource its service, and each record its id, user and session', () => {
  const event = anEvent({ tab: 'tab-1' });
  const logs = encode([event], {
    id: 'R-1',
    url: 'https://shop.example/a',
    release: '1.2',
    user: { id: 7 },
    note: 'It broke',
  });
  assert.deepEqual(attributes(logs.resource), { 'service.name': 'shop.example', 'service.version': '1.2' });
  const [record, note] = logs.scopeLogs[0].logRecords;
  const names = ['log.record.uid', 'session.id', 'user.id', 'glowbug.report.id'];
  assert.deepEqual(
    names.map((name) => attributes(record)[name]),
    [event.id, 'tab-1', '7', 'R-1'],
  );
  assert.equal(note.body.stringValue, 'It broke');
});

test('a request follows the HTTP conventions', () => {
  const [failed, timedOut, aborted] = records([
    aRequest({ method: 'PURGE', status: 404, url: 'https://me:pw@shop.example/a?sig=abc&x=1' }),
    aRequest({ outcome: 'timeout', status: 0, url: 'http://[::1]:81/' }),
    aRequest({ outcome: 'aborted', status: 0 }),
  ]).map(attributes);
  const expected = {
    'http.request.method': '_OTHER',
    'http.request.method_original': 'PURGE',
    'url.full': 'https://REDACTED:REDACTED@shop.example/a?sig=REDACTED&x=1',
    'server.address': 'shop.example',
    'server.port': '443',
    'http.response.status_code': '404',
    'error.type': '404',
    'http.request.header.accept': { values: [{ stringValue: 'application/json' }] },
    'http.response.body.content': '{"ok":true}',
  };
  assert.deepEqual(failed, { ...failed, ...expected });
  assert.deepEqual(
    [timedOut['error.type'], timedOut['server.address'], timedOut['server.port']],
    ['timeout', '::1', '81'],
  );
  assert.deepEqual([aborted['error.type'], aborted['http.response.status_code']], [undefined, undefined]);
});

test('a URL without a port has the port of its scheme', () => {
  const events = ['http', 'https', 'ws', 'wss'].map((scheme) =>
    aRequest({ url: `${scheme}://shop.example/` }),
  );
  assert.deepEqual(
    records(events).map((record) => attributes(record)['server.port']),
    ['80', '443', '80', '443'],
  );
});

test('an uncaught error is an exception event with its place', () => {
  const [record] = records([anError('boom', [{ function: 'pay', file: 'app.js', line: 3, column: 9 }])]);
  const found = attributes(record);
  assert.equal(record.eventName, 'exception');
  assert.deepEqual(found, {
    ...found,
    'exception.type': 'TypeError',
    'exception.message': 'boom',
    'code.line.number': '3',
  });
});

test('a valid traceparent ties a request and its server lines to the trace', () => {
  const request = traced(`00-${TRACE}-${SPAN}-01`);
  for (const { traceId, spanId, flags } of records([request, anEvent({ parentId: request.id })])) {
    assert.deepEqual([traceId, spanId, flags], [TRACE, SPAN, 1]);
  }
  for (const header of [
    `ff-${TRACE}-${SPAN}-01`,
    `00-${'0'.repeat(32)}-${SPAN}-01`,
    `00-${TRACE}-${'0'.repeat(16)}-01`,
    'x',
  ]) {
    assert.equal(records([traced(header)])[0].traceId, undefined);
  }
});

test('only 429, 502, 503 and 504 are tried again', () => {
  const statuses = [400, 401, 408, 413, 429, 500, 502, 503, 504];
  assert.deepEqual(
    statuses.filter((status) => !otlpFormat.isFinal(status)),
    [429, 502, 503, 504],
  );
});

test('a call that fails inside a 200 has the names of the conventions for RPC', () => {
  const text = '[{"error":{"message":"db","code":-32603,"data":{"code":"INTERNAL_SERVER_ERROR"}}}]';
  const attributes = eventAttributes({
    extra: {},
    http: {
      method: 'GET',
      url: 'https://shop.test/trpc/cart.get?batch=1',
      outcome: 'complete',
      status: 200,
      operation: 'cart.get',
      failure: 'INTERNAL_SERVER_ERROR: db',
      requestHeaders: [],
      responseHeaders: [],
      responseBody: { kind: 'text', text, size: text.length },
    },
  });
  assert.deepEqual(
    ['rpc.system.name', 'rpc.method', 'error.type', 'graphql.operation.name'].map((name) => attributes[name]),
    ['trpc', 'cart.get', 'INTERNAL_SERVER_ERROR', undefined],
  );
});
