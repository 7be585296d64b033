import assert from 'node:assert/strict';
import { test } from 'node:test';
import express from 'express';
import fc from 'fast-check';
import { decodeServerLogs } from '../../../../src/core/formats/server-logs/server-logs.js';
import { createLogger, loggerFor, serverLogs, withServerLogs } from '../../../../src/node/index.js';
import { headerBytes } from '../../../../src/node/middleware/header-budget.js';
import { logHeaders } from '../../../../src/node/middleware/log-headers.js';
import { listen } from '../../../support/site.js';
import { send } from '../../../support/uploads.js';

const yes = () => true;
const linesOf = (headers) => decodeServerLogs([...new Headers(headers)]).map((draft) => draft.server);

/** One request to a node:http server whose handler is `handle(log, response)`. */
async function exchange(options, handle, headers) {
  const middleware = serverLogs(options);
  const site = await listen((request, response) =>
    middleware(request, response, () => {
      handle(loggerFor(request), response);
      if (!response.writableEnded) response.end('{"ok":true}');
    }),
  );
  const reply = await send(site.url, { headers }).finally(site.close);
  return { ...reply, lines: linesOf(reply.headers) };
}

for (const protocol of ['wildfire', 'chromelogger']) {
  test(`${protocol}: a message travels in the headers with its place, and the body is untouched`, async () => {
    const { lines, text } = await exchange({ authorize: yes, protocol }, (log) =>
      log.debug('This is a log message'),
    );
    assert.equal(text, '{"ok":true}');
    const [{ file, line, ...rest }] = lines;
    assert.deepEqual(rest, { protocol, type: 'log', value: 'This is a log message' });
    assert.match(file, /^test.unit.*server-logs\.test\.ts$/);
    assert.ok(line > 0);
  });

  test(`${protocol}: a flood fits the budget, keeps the error and says what is missing`, async () => {
    const { lines, rawHeaders } = await exchange({ authorize: yes, protocol }, (log, response) => {
      response.setHeader('set-cookie', `session=${'s'.repeat(1000)}`);
      log.warn('x'.repeat(50_000));
      for (let index = 0; index < 2000; index++) log.info(`line ${index}`);
      log.err('the one that matters');
    });
    assert.ok('HTTP/1.1 200 OK\r\n\r\n'.length + rawHeaders.join('..').length + 2 <= 4096);
    assert.match(lines[0].value, /^x+…$/);
    assert.equal(lines.at(-2).value, 'the one that matters');
    assert.match(
      lines.at(-1).value,
      new RegExp(`Of 2002 lines, ${2003 - lines.length} left out and 1 shortened`),
    );
  });
}

test('nothing is sent unless authorize says true', async () => {
  const errors = [];
  const fail = () => assert.fail('no session store');
  const settings = { FirePHP: 'Disabled' };
  for (const authorize of [
    undefined,
    () => settings.FirePHP === 'Enabled',
    () => 'yes',
    async () => false,
    fail,
    async () => fail(),
  ]) {
    const options = { authorize, debugOptions: { A: 'a' }, onError: (error) => errors.push(error.message) };
    const { headers, status } = await exchange(options, (log) => log.err('private'), {
      'x-firephp-version': '0.7.4',
    });
    assert.equal(status, 200);
    assert.deepEqual(Object.keys(headers).sort(), ['connection', 'content-length', 'date', 'keep-alive']);
  }
  assert.deepEqual(errors, ['no session store', 'no session store']);
});

test('groups, tables, dumps, traces and exceptions with their causes arrive as such', async () => {
  const { lines } = await exchange(
    { authorize: async () => true, maxHeaderBytes: 16_000 },
    function handle(log) {
      log.group('Order', { collapsed: true });
      log.table('Queries', [{ sql: 'SELECT 1', ms: 2 }]);
      log.dump('cart', { items: 2 });
      log.trace('Here');
      log.err('Not paid', { order: 7, error: new RangeError('declined', { cause: new Error('no funds') }) });
      log.groupEnd();
    },
  );
  assert.deepEqual(
    lines.map(({ type, label, value }) => [type, label, value]),
    [
      ['group', 'Order', undefined],
      [
        'table',
        'Queries',
        [
          ['sql', 'ms'],
          ['SELECT 1', 2],
        ],
      ],
      ['dump', 'cart', { items: 2 }],
      ['trace', undefined, 'Here'],
      ['error', undefined, { message: 'Not paid', context: { order: 7 } }],
      ['exception', 'RangeError', 'declined'],
      ['exception', 'Error', 'no funds'],
      ['groupEnd', undefined, undefined],
    ],
  );
  assert.match(lines[1].file, /server-logs\.test/);
  assert.deepEqual([lines[3].frames[0].function, lines[5].frames[0].function], ['handle', 'handle']);
});

test('secrets are masked, and a line break cannot start a header', async () => {
  const { lines, headers } = await exchange({ authorize: yes }, (log) => {
    log.info('a\r\nx-forged: 1', { password: 'hunter2' });
    log.dump('apiKey', 'hunter2');
    log.table('Users', [{ name: 'a', password: 'hunter2' }]);
  });
  assert.equal(lines[0].value.message, 'a\r\nx-forged: 1');
  assert.equal(headers['x-forged'], undefined);
  assert.doesNotMatch(JSON.stringify(headers), /hunter2/);
});

test('a debug option is on only if declared, switched on and authorised', async () => {
  const debugOptions = { DisableCache: 'Skip the cache ✓', Other: 'x' };
  const handle = (log, response) => {
    if (log.debugOption('DisableCache')) log.info('Cache has been disabled!');
    response.end(['DisableCache', 'Other', 'Undeclared'].filter((name) => log.debugOption(name)).join());
  };
  const cookie = 'a=1; glowbug_debug=Undeclared|DisableCache; not_glowbug_debug=Other';
  const on = await exchange({ authorize: yes, debugOptions }, handle, { cookie });
  assert.deepEqual([on.text, on.lines[0].value], ['DisableCache', 'Cache has been disabled!']);
  assert.deepEqual(JSON.parse(on.headers['x-glowbug-debug-options'])[0], {
    name: 'DisableCache',
    description: 'Skip the cache ✓',
  });
  assert.equal((await exchange({ authorize: yes, debugOptions }, handle)).text, '');
  assert.equal((await exchange({ authorize: () => false, debugOptions }, handle, { cookie })).text, '');
});

test("the application's headers stand, shared caches are kept out, and other origins may read the lines", async () => {
  const given = [
    'set-cookie',
    'a=1',
    'Set-Cookie',
    'b=2',
    'cache-control',
    'public, s-maxage=60, max-age=5',
    'access-control-allow-origin',
    '*',
    'access-control-expose-headers',
    'etag',
  ];
  const { status, headers } = await exchange({ authorize: yes }, (log, response) => {
    log.info('before');
    response.writeHead(201, 'Made', given).write('a');
    log.info('too late');
  });
  assert.deepEqual(
    [status, headers['set-cookie'], headers['cache-control']],
    [201, ['a=1', 'b=2'], 'private, max-age=5, no-store'],
  );
  assert.match(headers['access-control-expose-headers'], /^etag,.*x-wf-1-1-1-1$/);
});

test('with no room at all, a Server-Timing metric says so', async () => {
  const { lines } = await exchange({ authorize: yes }, (log, response) => {
    response.setHeader('link', 'x'.repeat(4000));
    log.info('a');
  });
  assert.match(lines[0].value.description, /No room for 1 lines/);
});

test('any lines fit any budget, with their groups closed', () => {
  const line = fc.oneof(
    fc
      .record({
        type: fc.constantFrom('log', 'error', 'dump', 'table'),
        value: fc
          .tuple(fc.string({ unit: 'binary' }), fc.nat(300))
          .map(([text, times]) => text.repeat(times)),
      })
      .map((one) => [one]),
    fc.constant([{ type: 'group', label: 'g' }, { type: 'warn', value: 'in' }, { type: 'groupEnd' }]),
  );
  const protocols = fc.constantFrom('wildfire', 'chromelogger');
  const property = fc.property(
    fc.array(line, { size: 'medium' }),
    fc.integer({ min: 500, max: 40_000 }),
    protocols,
    (lines, maxHeaderBytes, protocol) => {
      const existing = [['access-control-allow-origin', '*']];
      const headers = logHeaders(existing, lines.flat(), 0, { maxHeaderBytes, protocol });
      assert.ok(headerBytes([...existing, ...headers]) <= maxHeaderBytes - 200);
      const count = (wanted) => linesOf(headers).filter(({ type }) => type === wanted).length;
      assert.deepEqual([count('group'), count('invalid')], [count('groupEnd'), 0]);
    },
  );
  fc.assert(property, { seed: 9, numRuns: 60 });
});

test('under Express, concurrent requests keep their own lines, and a permanent logger gets them all', async (t) => {
  const events = [];
  const logger = createLogger({ writers: [{ name: 'memory', events, filters: ['warn'] }] });
  const app = express()
    .use(serverLogs({ authorize: async (request) => request.query.n !== '0', logger }), express.json())
    .post('/', async (request, response) => {
      await new Promise(setImmediate);
      loggerFor(request).warn(`request ${request.body.n}`);
      response.json(request.body);
    });
  const site = await listen(app);
  t.after(site.close);
  const post = (n) =>
    send(`${site.url}/?n=${n}`, { body: `{"n":${n}}`, headers: { 'content-type': 'application/json' } });
  const replies = await Promise.all([0, 1, 2].map(post));
  assert.deepEqual(
    replies.map(({ headers }) => linesOf(headers).map((line) => line.value)),
    [[], ['request 1'], ['request 2']],
  );
  assert.equal(events.length, 3);
});

test('a fetch-style handler keeps its arguments, its body and a Response that it shares', async () => {
  const shared = Response.redirect('https://shop.example/', 302);
  const handler = withServerLogs(
    (request, body) => (
      loggerFor(request).info('hello'),
      body ? new Response(body, { status: 201 }) : shared
    ),
    { authorize: (request) => request.headers.has('x-developer') },
  );
  const request = () => new Request('https://shop.example/', { headers: { 'x-developer': '1' } });
  const made = await handler(request(), 'body');
  assert.deepEqual([made.status, await made.text(), linesOf(made.headers)[0].value], [201, 'body', 'hello']);
  assert.equal(linesOf((await handler(request())).headers).length, 1);
  assert.equal(await handler(new Request('https://shop.example/')), shared);
  assert.deepEqual(linesOf(shared.headers), []);
});

test('without the middleware the calls do nothing, and bad options name their key', () => {
  const log = loggerFor(new Request('https://shop.example/'));
  log.table('t', []);
  assert.equal(log.debugOption('DisableCache'), false);
  assert.throws(() => serverLogs({ authorize: true }), /options\.authorize is true; expected a function/);
  assert.throws(() => serverLogs({ debugOptions: { 'a|b': '' } }), /options\.debugOptions/);
});
