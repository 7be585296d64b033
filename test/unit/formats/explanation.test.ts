import assert from 'node:assert/strict';
import { it } from 'node:test';
import { findSuspect } from '../../../src/core/formats/explanation/suspect-response.js';
import { timelineOf } from '../../../src/core/formats/explanation/timeline.js';
import { withDetails, withLateResponses } from '../../../src/core/formats/explanation/timeline-details.js';
import { toMarkdown } from '../../../src/core/formats/markdown/markdown-summary.js';

const base = { priorityName: '', extra: {} };
function response(
  body,
  { status = 200, timestamp = 9000, url = 'https://blog.test/api/posts', accept = '*/*', ...more } = {},
) {
  const text = typeof body === 'string' ? body : JSON.stringify(body);
  const responseBody = { kind: 'text', text, size: text.length };
  const http = {
    method: 'GET',
    url,
    status,
    outcome: 'complete',
    duration: 10,
    requestHeaders: [['accept', accept]],
    responseHeaders: [],
    responseBody,
    ...more,
  };
  return {
    ...base,
    id: `r-${timestamp}`,
    timestamp,
    priority: status < 400 ? 6 : 4,
    source: 'http',
    message: `GET ${url} ${status}`,
    http,
  };
}
const failure = (message, more) => ({
  ...base,
  id: 'e-1',
  timestamp: 9100,
  priority: 3,
  source: 'error',
  message,
  error: { name: 'TypeError', message, ...more },
});
const reading = (value, member) => `Cannot read properties of ${value} (reading '${member}')`;
const PAGE = '<!doctype html><title>Sign in</title>';
const POSTS = {
  next: null,
  posts: [
    { tags: ['a'], editor: null },
    { editor: null, tags: null },
  ],
};

for (const [name, message, body, line, path] of [
  ['a null among lists', reading('null', 'join'), POSTS, undefined, 'posts[1].tags'],
  [
    'a null that the source line names',
    reading('null', 'join'),
    { editor: null, tags: null },
    'a.b(post.tags.join())',
    'tags',
  ],
  [
    'a null that Firefox names',
    `can't access property "join", e.tags is null`,
    { a: null, tags: null },
    undefined,
    'tags',
  ],
  [
    'a null that Safari names',
    "null is not an object (evaluating 'e.tags.join')",
    { a: null, tags: null },
    undefined,
    'tags',
  ],
  ['the only null', reading('null', 'percent'), { discount: null }, undefined, 'discount'],
  [
    'a member that others have',
    reading('undefined', 'name'),
    [{ author: { name: 'A' } }, {}],
    undefined,
    '[1].author',
  ],
  ['an empty list', reading('undefined', 'id'), { items: [] }, 'use(data.items[0].id)', 'items'],
  ['a value of another type', 'e.items.map is not a function', { items: {} }, undefined, 'items'],
  [
    'another type among lists, in a variable',
    't.sort is not a function',
    [{ tags: [] }, { tags: 'a' }],
    undefined,
    '[1].tags',
  ],
  [
    'a list that came as an object',
    't.sort is not a function',
    { a: { b: 1 }, tags: { 0: 'a', 2: 'b' } },
    undefined,
    'tags',
  ],
  [
    'a list that came as a text',
    'e.map is not a function',
    { a: '[masked]', tags: '["a"]' },
    undefined,
    'tags',
  ],
  [
    'a list inside an object',
    'L.filter is not a function',
    { results: [{}], total: 1 },
    undefined,
    'results',
  ],
  ['a list inside a client’s data', 'e.data.map is not a function', { results: [] }, undefined, 'results'],
  [
    'broken JSON in a member',
    'Unexpected end of JSON input',
    { a: '[masked]', b: '{"n":1}', c: '{"n":' },
    undefined,
    'c',
  ],
  ['a bad date', 'Invalid time value', { format: 'x', createdAt: '31/31/2020' }, undefined, 'createdAt'],
  ['a quoted value', 'Invalid currency code : EURO', { currency: 'EURO' }, undefined, 'currency'],
  [
    'a pattern in another dialect',
    'Invalid regular expression: /^\\d++$/u: Nothing to repeat',
    { type: 'text', pattern: '^\\d++$' },
    undefined,
    'pattern',
  ],
  ['text that is not JSON', `Unexpected token '<', "<br>" is not valid JSON`, '<br>{}', undefined, undefined],
])
  it(`suspects ${name}`, () => {
    const suspect = findSuspect(failure(message), [response(body)], line);
    assert.deepEqual([suspect?.eventId, suspect?.path], ['r-9000', path]);
  });

for (const [name, message, body, line] of [
  ['an element that was not found', reading('null', 'addEventListener'), { avatar: null }],
  ['the result of a call', reading('null', 'join'), POSTS, 'text.match(word).join()'],
  ['a name that no response has', reading('null', 'join'), POSTS, 'this.labels.join()'],
  ['one of several nulls', reading('null', 'name'), { a: null, b: null }],
  ['a variable of another type, where no value is odd', 't.sort is not a function', { a: {}, b: 'x' }],
  ['one of several lists', 'L.filter is not a function', { a: [], b: [] }],
  ['a list, where the code wanted none', 'L.trim is not a function', { results: [] }],
  ['a list, where the code names another', 'this.rows.map is not a function', { results: [] }],
  ['an HTML page, where an element was not found', reading('null', 'style'), PAGE],
  ['an HTML page, where the code alone failed', 'total is not defined', PAGE],
  ['an error of the code alone', 'total is not defined', POSTS],
])
  it(`suspects nothing for ${name}`, () =>
    assert.equal(findSuspect(failure(message), [response(body)], line), undefined));

it('suspects an HTML page only if it has just come in place of JSON', () => {
  const error = failure(reading('undefined', 'version'));
  const url = 'https://blog.test/data/sidebar/stoves';
  const reasonFor = (...events) => findSuspect(error, events)?.reason;
  const earlier = (path) => response([], { url: `https://blog.test${path}`, timestamp: 1000 });
  assert.match(reasonFor(response(PAGE, { url, accept: 'application/json' })), /asked for JSON.*HTML/);
  assert.match(reasonFor(response(PAGE)), /looks like a request for JSON/);
  assert.match(reasonFor(earlier('/data/packages'), response(PAGE, { url })), /under this path/);
  assert.equal(reasonFor(earlier('/packages'), response(PAGE, { url })), undefined);
  assert.equal(reasonFor(response(PAGE, { accept: 'text/html' })), undefined);
  assert.equal(reasonFor(response(PAGE, { timestamp: 1000 })), undefined);
});

it('looks past a later response, and not past a page load', () => {
  const events = [
    response(POSTS, { timestamp: 1000 }),
    response({ ok: true }, { url: 'https://blog.test/ping' }),
  ];
  const error = failure(reading('null', 'join'));
  assert.equal(findSuspect(error, events).eventId, 'r-1000');
  const load = { ...base, id: 'n', timestamp: 2000, source: 'navigation', extra: { type: 'load' } };
  assert.equal(findSuspect(error, [...events, load]), undefined);
});

it('has the causes in the summary, and keeps the suspect value of a long body', () => {
  const body = { posts: [...Array(100).fill({ tags: ['news'] }), { tags: null }] };
  const error = failure('Cannot draw', { cause: { name: 'TypeError', message: reading('null', 'join') } });
  const markdown = toMarkdown({ events: [response(body), error] });
  assert.match(markdown, /Caused by `TypeError: Cannot read/);
  assert.match(markdown, /## Likely cause \(a guess\)[^#]*posts\[100\]\.tags[^#]*"tags": null/);
  assert.match(markdown, /## Requests[^#]*"tags": null/);
});

it('has a guess about a whole response in the summary', () => {
  const events = [response({ results: [], total: 0 }), failure('L.filter is not a function')];
  assert.match(toMarkdown({ events }), /## Likely cause \(a guess\)[^#]*an object, with a list inside it/);
});

it('shows a first route as a route, and not as a page that the user opened', () => {
  const extra = { type: 'push', url: 'https://blog.test/posts' };
  const push = {
    ...base,
    id: 'n-1',
    timestamp: 1,
    priority: 6,
    source: 'navigation',
    message: 'push',
    extra,
  };
  assert.deepEqual(
    timelineOf([push]).map(({ kind }) => kind),
    ['route'],
  );
});

it('calls a logged error an error in the timeline, and a warning a log', () => {
  const logged = (priority) => ({ ...failure('Cannot draw'), source: 'console', priority });
  assert.deepEqual(
    timelineOf([logged(3), logged(4)]).map(({ kind }) => kind),
    ['error', 'log'],
  );
});

it('gives a timeline’s row a body of some kilobytes whole, and marks the cut of a longer one', () => {
  function shown(length) {
    const events = [response('x'.repeat(length))];
    return withDetails(timelineOf(events)[0], events).received;
  }
  assert.equal(shown(6000), 'x'.repeat(6000));
  assert.match(shown(30_000), /^x{20000}…$/);
});

it('compares responses whose URLs end in their names, and not those of two resources', () => {
  const suspectAmong = (key) =>
    findSuspect(failure('e.reduce is not a function'), [
      response({ [key]: 'stoves', owners: [] }, { url: 'https://blog.test/api/stoves', timestamp: 1000 }),
      response({ [key]: 'tents', owners: { a: 1 } }, { url: 'https://blog.test/api/tents' }),
    ]);
  assert.equal(suspectAmong('name').path, 'owners');
  assert.equal(suspectAmong('type'), undefined);
});

it('says in a request’s row that it was redirected or slow, and keeps the status after a long URL', () => {
  const labelOf = (options) => timelineOf([response('', options)])[0].label;
  assert.equal(labelOf({}), 'GET https://blog.test/api/posts 200');
  assert.equal(
    labelOf({ redirectedTo: 'https://blog.test/login', duration: 4020 }),
    'GET https://blog.test/api/posts 200, redirected to https://blog.test/login, after 4.0 s',
  );
  assert.match(labelOf({ url: `https://blog.test/?${'q'.repeat(480)}`, status: 502 }), /q… 502$/);
});

it('gives a response a row of its own if the user acted while it was on its way', () => {
  const click = { ...base, id: 'c-1', timestamp: 7000, priority: 6, source: 'click', message: 'click' };
  function kinds(options) {
    const events = [response('', { timestamp: 5000, ...options }), click, failure('Cannot draw')];
    return withLateResponses(timelineOf(events), events, 9100)
      .map(({ kind }) => kind)
      .join(' ');
  }
  for (const duration of [3000, 4100, 4101]) assert.equal(kinds({ duration }), 'request step response error');
  for (const options of [{ duration: 1000 }, { duration: 5000 }, { duration: 3000, outcome: 'pending' }])
    assert.equal(kinds(options), 'request step error');
});

it('indents JSON in a timeline’s row, with its numbers as they came and its long strings cut', () => {
  function shown(text) {
    const events = [response(text)];
    return withDetails(timelineOf(events)[0], events).received;
  }
  assert.equal(
    shown(`{"id":12345678901234567890,"avatar":"${'x'.repeat(5000)}","tags":[1.0,{}]}`),
    `{\n  "id": 12345678901234567890,\n  "avatar": "${'x'.repeat(300)}…",\n  "tags": [\n    1.0,\n    {}\n  ]\n}`,
  );
  assert.match(shown(`${'['.repeat(400)}${'1,'.repeat(50_000)}1${']'.repeat(400)}`), /^[[\s]{20000}…$/);
  for (const text of ['{"a":1,}', '{"a":1}{"b":2}', '['.repeat(2000)]) assert.equal(shown(text), text);
});
