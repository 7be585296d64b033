import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { isReplayable } from '../../../src/core/replay/recording.js';
import {
  createRule,
  planFor,
  problemOf,
  ruleFromRequest,
  warningOf,
} from '../../../overlay/state/rules/rule.js';
import { matchesUrl } from '../../../src/browser/interception/url-pattern.js';
import { http, request, text } from './samples.js';

it('matches URLs by path, whole URL or fragment of text', () => {
  const url = 'https://shop.example/api/orders/12?token=abc&page=2#top';
  const matching = [
    '*',
    '/api/orders/12',
    '/api/*/12',
    '/api/orders/12?token=[masked]&page=2',
    '/api/*?token=%5Bmasked%5D&*',
    'https://*.example/api/*',
    'orders',
    'page=2',
  ];
  const others = [
    '/api/orders',
    '/api/orders/1',
    '/api/orders/12?page=3',
    'http://shop.example/*',
    '/api/orders/12*12',
    'top',
    '/api/order./12',
  ];
  assert.deepEqual(
    [...matching, ...others].filter((pattern) => matchesUrl(pattern, url)),
    matching,
  );
});

it('names the field of a rule that is invalid', () => {
  const problem = (fields) => problemOf(createRule({ url: '*', ...fields }));
  assert.equal(problem({}), undefined);
  assert.match(problem({ url: ' ' }), /Give a URL/);
  assert.match(problem({ status: '99' }), /from 200 to 599, not "99"/);
  assert.match(problem({ delay: 'soon' }), /delay .* not "soon"/);
  assert.match(problem({ responseHeaders: 'a: 1\nno colon' }), /"no colon" is not a header/);
});

it('makes a rule under which a request ends as it did', () => {
  const reply = (recorded) =>
    planFor([ruleFromRequest(recorded, true)], new WeakMap(), http({ url: 'http://localhost/api/cart' }), '')
      .reply;
  const responseHeaders = [
    ['content-encoding', 'gzip'],
    ['content-length', '2'],
    ['x-kept', 'yes'],
  ];
  assert.deepEqual(reply(http({ status: 503, responseHeaders, responseBody: text('busy') })), {
    status: 503,
    statusText: '',
    headers: [['x-kept', 'yes']],
    body: 'busy',
  });
  assert.equal(reply(http({ status: 0, outcome: 'failed' })), 'failed');
  assert.equal(reply(http({ status: 200, outcome: 'failed' })), 'failed');
  assert.deepEqual(
    [...reply(http({ responseBody: { kind: 'bytes', base64: 'AP8=', size: 2 } })).body],
    [0, 255],
  );
});

it('keeps recorded cookies out of a rule, which is stored', () => {
  const requestHeaders = [['cookie', 'session=hunter2']];
  const responseHeaders = [['set-cookie', 'session=hunter2']];
  const responseBody = { kind: 'bytes', base64: 'AP8=', size: 2 };
  const rule = ruleFromRequest(http({ requestHeaders, responseHeaders, responseBody }), true);
  assert.doesNotMatch(JSON.stringify(rule), /hunter2/);
});

it('matches a pattern as it was typed, whatever the browser encodes', () => {
  const url = 'https://shop.example/api/caf%C3%A9?q=red+shoes';
  for (const pattern of [
    '/api/café',
    '?q=red shoes',
    '?q=red%20shoes',
    'https://Shop.example',
    'https://shop.example:443/*',
  ])
    assert.ok(matchesUrl(pattern, url), pattern);
  assert.ok(!matchesUrl('https://shop.ex', url));
  assert.match(problemOf(createRule({ url: '/cart#top' })), /cannot match/);
});

it('makes a rule that ignores a cache buster, keeps to one operation and warns of masks', () => {
  const url = 'https://shop.example/graphql?v=1&_=';
  const rule = ruleFromRequest(
    http({
      method: 'POST',
      url: `${url}123`,
      requestBody: text('{"query":"query Cart { id }"}'),
      responseBody: text('{"token":"[masked]"}'),
    }),
    true,
  );
  const plan = (name) =>
    planFor(
      [rule],
      new WeakMap(),
      http({ method: 'POST', url: `${url}456` }),
      `{"query":"query ${name} { id }"}`,
    );
  assert.equal(plan('Cart').reply.status, 200);
  assert.equal(plan('Orders'), undefined);
  assert.match(warningOf(rule), /\[masked\]/);
});

describe('replay', () => {
  const recorded = (path, body, fields) =>
    request({ url: `https://shop.example${path}`, responseBody: text(body), ...fields });
  function replay(...events) {
    const rules = [
      createRule({
        action: 'replay',
        recording: { name: 'report', requests: events.map(({ http }) => http) },
      }),
    ];
    const used = new WeakMap();
    return (path, body = '') =>
      planFor(rules, used, http({ url: `http://localhost:3000${path}`, method: body ? 'POST' : 'GET' }), body)
        ?.reply.body;
  }

  it('gives equal requests their responses in order, then the last again', () => {
    const ask = replay(recorded('/job', 'queued'), recorded('/other', 'other'), recorded('/job', 'done'));
    assert.deepEqual(
      ['/job', '/job', '/job', '/unknown'].map((path) => ask(path)),
      ['queued', 'done', 'done', undefined],
    );
  });

  it('compares queries in any order, bar masks and cache busters', () => {
    const ask = replay(recorded('/find?q=tent&key=%5Bmasked%5D&_=1700000000000', 'found'));
    assert.equal(ask('/find?_=1800000000123&key=real&q=tent'), 'found');
    assert.equal(ask('/find?_=1800000000123&key=real&q=mug'), undefined);
  });

  it('prefers the same body, and never mixes up GraphQL operations', () => {
    const post = (body, operation) => ({ method: 'POST', requestBody: text(body), operation });
    const ask = replay(
      recorded('/login', 'first', post('user=a&password=[masked]')),
      recorded('/login', 'second', post('user=b&password=[masked]')),
      recorded('/graphql', 'cart', post('{"query":"query Cart { id }","variables":{"id":1}}', 'Cart')),
    );
    assert.equal(ask('/login', 'user=b&password=real'), 'second');
    assert.equal(ask('/login', 'user=c'), 'first');
    assert.equal(ask('/graphql', '{"query":"query Cart { id }","variables":{"id":2}}'), 'cart');
    assert.equal(ask('/graphql', '{"query":"query CartItems { id }"}'), undefined);
  });

  it('leaves to the server what it could only mock wrongly', () => {
    const cut = { responseBody: { ...text('{"a'), truncated: true } };
    const events = [
      cut,
      { responseHeaders: [['location', '/next']], status: 302 },
      { status: 0 },
      { method: '?', responseBody: { kind: 'missing', reason: 'before-start' } },
      { responseBody: { kind: 'missing', reason: 'disabled' } },
      { responseBody: { kind: 'form', fields: [['a', '1']], size: 3 } },
      { ...cut, status: 500 },
    ];
    assert.deepEqual(
      events
        .map((fields) => http(fields))
        .filter(isReplayable)
        .map(({ status }) => status),
      [500],
    );
  });
});
