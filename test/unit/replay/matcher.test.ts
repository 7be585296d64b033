import assert from 'node:assert/strict';
import { it } from 'node:test';
import { createResponseSequencer } from '../../../src/core/replay/response-sequencer.js';
import { createMatcher } from '../../../src/core/replay/matcher.js';
import { pacedStream } from '../../../src/core/replay/paced-stream.js';
import { recordingOf } from '../../../src/core/replay/recording.js';
import { request, text } from '../overlay/samples.js';

const recorded = (path, response, fields = {}) =>
  request({ url: `https://shop.example${path}`, responseBody: text(response), ...fields });
const posted = (path, body, response, fields = {}) =>
  recorded(path, response, { method: 'POST', requestBody: text(body), ...fields });

function replay(...events) {
  const matcher = createMatcher(recordingOf(events));
  return (path, { body = '', method = body ? 'POST' : 'GET', headers = [] } = {}) =>
    matcher.match({ method, url: `http://localhost:5173${path}`, headers, body })?.reply;
}

const [OLD_ID, NEW_ID] = ['3f2b8c1e-9a4d-4e6f-8b1a-0c5d7e9f2a4b', 'b7e1d2c3-1111-4a2b-9c3d-4e5f6a7b8c9d'];

it('responds to a write to an id that the page made, and names the new id', () => {
  const send = replay(recorded(`/drafts/${OLD_ID}`, `{"id":"${OLD_ID}"}`, { method: 'PUT' }));
  assert.equal(send(`/drafts/${NEW_ID}`, { method: 'PUT' }).body, `{"id":"${NEW_ID}"}`);
});

it('does not take an id that the server gave for a random one', () => {
  const send = replay(recorded('/drafts', `["${OLD_ID}"]`), recorded(`/drafts/${OLD_ID}`, 'draft'));
  assert.equal(send(`/drafts/${NEW_ID}`), undefined);
});

for (const [before, now, isSame] of [
  ['since=2026-03-01T10:11:12.345Z', 'since=2026-04-02T08:09:10.111Z', true],
  ['state=k3J9xQ2mZp7L', 'state=Ab8dT1vY5nRw', true],
  ['r=0.123456789', 'r=0.98765432', true],
  ['a=1&1767268800000', 'a=1&1767355200000', true],
  ['at=lte.2026-03-01T10:11:12Z', 'at=lte.2026-04-02T08:09:10Z', true],
  ['at=lte.2026-03-01T10:11:12Z', 'at=gte.2026-04-02T08:09:10Z', false],
  ['day=2026-03-01', 'day=2026-03-02', false],
  ['page=1', 'page=2', false],
  ['sort=newest', 'sort=cheapest', false],
]) {
  it(`takes ${now} for ${isSame ? 'the same as' : 'another request than'} ${before}`, () => {
    assert.equal(
      replay(recorded(`/list?${before}`, 'list'))(`/list?${now}`)?.body,
      isSame ? 'list' : undefined,
    );
  });
}

it('lets a placeholder, and the page’s own address, stand for what was recorded', () => {
  const matcher = createMatcher(
    recordingOf([recorded('/find?filter=name:TENTS&from=https://shop.example/a', '')]),
    ['stand'],
  );
  const match = (query) =>
    matcher.match({ method: 'GET', url: `http://localhost/find?${query}`, headers: [], body: '' });
  assert.ok(match('filter=name:STAND&from=http://localhost:5173/a'));
  assert.equal(match('filter=city:STAND&from=http://localhost:5173/a'), undefined);
});

it('never gives one procedure the response to another', () => {
  const call = (method) => JSON.stringify({ jsonrpc: '2.0', id: 1, method });
  const action = (name) => [['next-action', name]];
  const send = replay(
    posted('/rpc', call('list'), 'listed'),
    posted('/cart', '[]', 'added', { requestHeaders: action('a1') }),
  );
  assert.equal(send('/rpc', { body: call('remove') }), undefined);
  assert.equal(send('/cart', { body: '[]', headers: action('b2') }), undefined);
  assert.equal(send('/cart', { body: '[]', headers: action('a1') }).body, 'added');
});

it('gives a JSON-RPC batch its new ids, and leaves those inside a result', () => {
  const batch = (...ids) => JSON.stringify(ids.map((id) => ({ jsonrpc: '2.0', id, method: 'get' })));
  const send = replay(posted('/rpc', batch(1, 2), '[{"id":2,"result":{"id":1}},{"id":1,"result":0}]'));
  assert.equal(
    send('/rpc', { body: batch('x', 'y') }).body,
    '[{"id":"y","result":{"id":1}},{"id":"x","result":0}]',
  );
});

it('lets a request hang that the page gave up on, and fails one that failed', () => {
  const ended = (outcome) => recorded(`/${outcome}`, '', { outcome, status: 0, responseBody: undefined });
  const outcomes = ['aborted', 'timeout', 'pending', 'failed'];
  const send = replay(...outcomes.map(ended));
  assert.deepEqual(
    outcomes.map((outcome) => send(`/${outcome}`)),
    ['hang', 'hang', 'hang', 'failed'],
  );
});

it('gives a stream a message at a time, without the mark of what was left out', async () => {
  const responseBody = {
    ...text('data: 1\n\n\n[… 90 bytes left out …]\n\ndata: 9\n\n'),
    truncated: true,
    omitted: 90,
  };
  const responseHeaders = [['content-type', 'text/event-stream']];
  const { body, stream } = replay(recorded('/chat', '', { responseBody, responseHeaders }))('/chat');
  const chunks = [];
  for await (const chunk of pacedStream(body, stream)) chunks.push(Buffer.from(chunk).toString().trim());
  assert.deepEqual(chunks.filter(Boolean), ['data: 1', 'data: 9']);
});

it('keeps the order in which responses arrived', async () => {
  const recording = recordingOf([
    request({ duration: 60 }, { timestamp: 0 }),
    request({ duration: 1 }, { timestamp: 50 }),
  ]);
  const sequencer = createResponseSequencer(recording);
  const order = [];
  const send = (index) =>
    sequencer.whenDue({ recorded: recording[index], reply: 'failed' }).then(() => order.push(index));
  await Promise.all([send(0), new Promise((resolve) => setTimeout(resolve, 100)).then(() => send(1))]);
  assert.deepEqual(order, [1, 0]);
});

it('matches a server action of another build by its arguments', () => {
  const action = (digit) => [['next-action', digit.repeat(42)]];
  const send = replay(
    posted('/cart', '[{"sku":7}]', 'added', { requestHeaders: action('a') }),
    posted('/cart', '[{"code":"X"}]', 'applied', { requestHeaders: action('b') }),
  );
  assert.equal(send('/cart', { body: '[{"code":"X"}]', headers: action('c') }).body, 'applied');
  assert.equal(send('/cart', { body: '[{"note":"X"}]', headers: action('c') }), undefined);
});
