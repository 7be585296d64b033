import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import fc from 'fast-check';
import validate from 'har-validator';
import { toHar } from '../../../src/core/formats/har/har-export.js';
import { fromHar } from '../../../src/core/formats/har/har-import.js';
import { event, foreignHars, NO_FOREIGN_HARS, request, text } from '../overlay/samples.js';

const plain = (value) => JSON.parse(JSON.stringify(value));
const timing = { redirect: 0, blocked: 1, dns: 2, connect: 5, tls: 3, wait: 20, receive: 2, protocol: 'h2' };
const file = { fileName: 'a.png', type: 'image/png', size: 9 };

const REQUESTS = [
  request({
    method: 'POST',
    url: 'https://shop.example/pay?token=[masked]&q=a%20b',
    status: 500,
    statusText: 'Oops',
    duration: 30,
    timing,
    requestHeaders: [['content-type', 'application/json']],
    requestBody: text('{"id":9007199254740993}'),
    responseHeaders: [['content-type', 'text/plain']],
    responseBody: { ...text('é'), size: 900, truncated: true },
    settings: { credentials: 'include' },
    operation: 'Pay',
  }),
  request({
    api: 'xhr',
    method: 'PUT',
    requestBody: { kind: 'bytes', base64: 'AAEC/w==', size: 4 },
    responseBody: { kind: 'bytes', base64: 'AP8=', size: 2 },
  }),
  request({
    method: 'POST',
    requestHeaders: [['content-type', 'multipart/form-data']],
    requestBody: {
      kind: 'form',
      fields: [
        ['a', '1'],
        ['picture', file],
      ],
      size: 10,
    },
  }),
  request({ outcome: 'failed', status: 0, failure: 'Failed to fetch' }),
  request({ method: 'POST', requestBody: text(''), responseBody: text('') }),
  request({
    responseBody: { kind: 'missing', reason: 'unread', size: 70 },
    redirectedTo: 'https://shop.example/new',
  }),
];

describe('HAR export', () => {
  it('validates, whatever the bodies and outcomes', async () => {
    const har = toHar([event(), ...REQUESTS, request({ outcome: 'pending', status: 0 })]);
    await validate.har(har);
    assert.equal(har.log.entries.length, REQUESTS.length + 1);
  });

  it('parses the query, drops the fragment and makes the phases add up', () => {
    const [entry] = toHar([request({ url: 'https://shop.example/?q=a%20b#top', duration: 40, timing })]).log
      .entries;
    assert.equal(entry.request.url, 'https://shop.example/?q=a%20b');
    assert.deepEqual(entry.request.queryString, [{ name: 'q', value: 'a b' }]);
    const { ssl, ...phases } = entry.timings;
    assert.equal(ssl, 3);
    assert.equal(
      Object.values(phases).reduce((a, b) => a + b),
      entry.time,
    );
  });

  it('is read back as the same requests', () => {
    const read = fromHar(toHar(REQUESTS));
    for (const [index, { http, timestamp }] of REQUESTS.entries()) {
      assert.equal(read[index].timestamp, timestamp);
      for (const key of Object.keys(http))
        assert.deepEqual(plain(read[index].http[key]), http[key], `${index}: ${key}`);
    }
  });

  it('carries the frames of a socket that is still open', () => {
    const socket = request(
      { api: 'websocket', url: 'wss://shop.example/', outcome: 'pending', status: 101 },
      { id: 's-1.pending' },
    );
    const frames = [
      { type: 'sent', body: text('ping') },
      { type: 'received', body: { kind: 'bytes', base64: 'AAE=', size: 2 } },
    ];
    const [parent, ...read] = fromHar(
      toHar([socket, ...frames.map((frame) => event({ source: 'frame', parentId: 's-1', frame }))]),
    );
    assert.deepEqual(plain(read.map(({ frame }) => frame)), frames);
    assert.ok(read.every(({ parentId }) => parentId === parent.id));
  });
});

describe('HAR import', () => {
  const entry = (fields) => ({
    startedDateTime: '2024-01-02T03:04:05.1234567+01:00',
    request: { url: 'http://a.example/' },
    response: { status: 200 },
    ...fields,
  });
  const read = (...entries) => fromHar({ log: { pages: null, entries } });

  it('decodes base64 text in its charset', () => {
    const content = { mimeType: 'text/html; charset=iso-8859-1', encoding: 'base64', text: 'Y2Fm6Q==' };
    assert.deepEqual(read(entry({ response: { status: 200, content } }))[0].http.responseBody, {
      kind: 'text',
      text: 'café',
      size: 4,
    });
  });

  it('tells an absent body from one that was not exported', () => {
    const [{ http }] = read(
      entry({
        request: { url: 'http://a.example/', postData: { text: '', params: [] } },
        response: { status: 200, content: { size: 5 } },
      }),
    );
    assert.equal(http.requestBody, undefined);
    assert.deepEqual(http.responseBody, { kind: 'missing', reason: 'not-exported', size: 5 });
  });

  it('reads socket messages whose time is in seconds or in milliseconds', () => {
    const _webSocketMessages = [
      { type: 'send', time: 1_800_000_000, opcode: 1, data: 'ping' },
      { type: 'Send', time: 1_800_000_000_500, opcode: '2', data: 'AAE=' },
    ];
    const [, ...frames] = read(entry({ _webSocketMessages }));
    assert.deepEqual(
      frames.map(({ timestamp, frame }) => [timestamp, frame.type, frame.body.kind]),
      [
        [1_800_000_000_000, 'sent', 'text'],
        [1_800_000_000_500, 'sent', 'bytes'],
      ],
    );
  });

  it('tells failures apart', () => {
    const failures = ['net::ERR_ABORTED', 'net::ERR_TIMED_OUT', undefined].map((_error) =>
      entry({ response: { status: 0, _error } }),
    );
    assert.deepEqual(
      read(...failures).map(({ http }) => http.outcome),
      ['aborted', 'timeout', 'failed'],
    );
  });

  it('sorts by time, and keeps an undated entry after the one before it', () => {
    const at = (startedDateTime, path) => entry({ startedDateTime, request: { url: path } });
    const events = read(at('2024-01-02T00:00:02Z', '/b'), at('', '/c'), at('2024-01-02T00:00:01Z', '/a'));
    assert.deepEqual(
      events.map(({ http }) => http.url),
      ['/a', '/b', '/c'],
    );
  });

  it('names what is wrong', () => {
    assert.throws(() => fromHar({ log: {} }), /no list of "entries"/);
    assert.throws(() => read(entry({}), null), /entry 2 has no "request"/);
    assert.throws(
      () => read(entry({ startedDateTime: '01/02/2024' })),
      /entry 1, "01\/02\/2024", is not an ISO 8601 date/,
    );
  });

  it('exports valid HAR again from entries with fields of any shape', async () => {
    const any = fc.jsonValue({ maxDepth: 2 });
    const shape = (keys, fixed = {}) =>
      fc.record({ ...Object.fromEntries(keys.split(' ').map((key) => [key, any])), ...fixed });
    const body = shape('text params encoding mimeType size _missing');
    const entries = shape('time timings _glowbug _webSocketMessages', {
      request: shape('method headers bodySize', { url: fc.webUrl(), postData: body }),
      response: shape('statusText headers _error', { content: body }),
    });
    await fc.assert(
      fc.asyncProperty(entries, async (fields) => void (await validate.har(toHar(read(fields))))),
      { seed: 1, numRuns: 150 },
    );
  });

  it('reads every entry that other tools exported', { skip: NO_FOREIGN_HARS }, async () => {
    for (const { name, json } of foreignHars) {
      const har = JSON.parse(json);
      const events = fromHar(har);
      assert.deepEqual(
        events.flatMap(({ http }) => (http ? `${http.status} ${http.url}` : [])).sort(),
        har.log.entries.map(({ request, response }) => `${response.status} ${request.url}`).sort(),
        name,
      );
      await validate.har(toHar(events));
    }
  });
});
