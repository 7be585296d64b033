import assert from 'node:assert/strict';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { describe, test } from 'node:test';
import { gunzipSync } from 'node:zlib';
import { loadSqlite } from '../../../../src/node/collector/store/database.js';
import { createLogger, withRequestLog } from '../../../../src/node/index.js';
import { requirePeer } from '../../../../src/node/platform/optional-peer.js';
import { listen } from '../../../support/site.js';
import { until } from '../../../support/until.js';
import { temporaryFolder } from '../../../support/uploads.js';

function loggerWith(writer, config) {
  const errors = [];
  return {
    errors,
    logger: createLogger({ writers: [writer], onError: (error) => errors.push(error.message), ...config }),
  };
}

test('a bad option names its key, and a missing package its install command', () => {
  assert.throws(() => loggerWith({ name: 'file' }), /writers\[0\]\.path is missing/);
  assert.throws(() => loggerWith({ name: 'syslog', facility: 'local9' }), /facility is "local9"/);
  assert.throws(() => loggerWith({ name: 'db', db: {}, table: 't' }), /db is {}; expected a pg client/);
  assert.throws(() => loggerWith({ name: 'otlp', url: 'localhost:4318' }), /expected an http or https URL/);
  assert.throws(
    () => requirePeer('./absent', 'The mail writer'),
    /The mail writer needs .* npm install \.\/absent/,
  );
});

describe('file', () => {
  test('a config gives it a filter, a formatter and a date format', () => {
    const path = join(temporaryFolder(), 'logs', 'zend.log');
    const formatter = { name: 'simple', format: '%timestamp%: %message% -- %info%' };
    const { logger } = loggerWith(
      { name: 'file', path, formatter, filters: [{ name: 'priority', priority: 4 }] },
      { timestampFormat: 'Y-m-d' },
    );
    logger.info('Informational message');
    logger.warn('Low\non disk', { info: '3% left' });
    assert.match(readFileSync(path, 'utf8'), /^\d{4}-\d\d-\d\d: Low\\non disk -- 3% left\n$/);
  });

  test('it appends or empties by mode, and follows a rotation', () => {
    const path = join(temporaryFolder(), 'app.log');
    const writer = { name: 'file', path, formatter: (event) => event.message };
    writeFileSync(path, 'old\n');
    loggerWith(writer).logger.info('a');
    assert.equal(readFileSync(path, 'utf8'), 'old\na\n');
    const { logger } = loggerWith({ ...writer, mode: 'w' });
    logger.info('b');
    renameSync(path, `${path}.1`);
    logger.info('c');
    assert.deepEqual(
      [`${path}.1`, path].map((file) => readFileSync(file, 'utf8')),
      ['b\n', 'c\n'],
    );
    assert.throws(
      () => loggerWith({ name: 'file', path: join(path, 'below') }),
      /The file writer cannot open/,
    );
  });
});

describe('syslog', () => {
  test('each event is one RFC 5424 datagram of bounded size', async (t) => {
    const lines = [];
    const socket = createSocket('udp4').on('message', (line) => lines.push(String(line)));
    t.after(() => socket.close());
    await once(socket.bind(0, '127.0.0.1'), 'listening');
    const { logger } = loggerWith({
      name: 'syslog',
      port: socket.address().port,
      application: 'my shop',
      facility: 'local3',
    });
    logger.err('a\n<0>1 forged', { n: 1 });
    logger.log(9, '日'.repeat(9000));
    logger.info('a\tb');
    await logger.shutdown();
    await until(() => lines.length === 3);
    assert.match(lines[0], /^<155>1 \d{4}-\S+\.\d{3}Z \S+ my_shop \d+ app - a\\n<0>1 forged {"n":1}$/);
    assert.match(lines[1], /^<159>1 .* - \ufeff日+\.\.\.$/);
    assert.ok(Buffer.byteLength(lines[1]) <= 8000);
    assert.match(lines[2], / app - a\tb$/);
  });

  test('over TCP a failure is reported, and the next event connects again', async (t) => {
    const received = [];
    const server = createServer((socket) => socket.on('data', (data) => received.push(String(data))));
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const { port } = server.address();
    await once(server.close(), 'close');
    const { logger, errors } = loggerWith({ name: 'syslog', protocol: 'tcp', port });
    logger.info('lost');
    assert.match(await until(() => errors[0]), /syslog writer could not deliver an event: .*ECONNREFUSED/);
    await once(server.listen(port, '127.0.0.1'), 'listening');
    t.after(() => server.close());
    logger.info('é');
    await logger.shutdown();
    const [, length, line] = /^(\d+) (.*é)$/.exec(await until(() => received[0]));
    assert.equal(Number(length), Buffer.byteLength(line));
  });
});

describe('db', () => {
  test('columnMap fills a SQLite table, and text stays text', () => {
    const db = new (loadSqlite())(':memory:');
    db.exec('CREATE TABLE "my log" (lvl, "m""sg", user, absent)');
    const columnMap = { lvl: 'priority', 'm"sg': 'message', user: 'extra.user.id', absent: 'http.status' };
    const { logger, errors } = loggerWith({ name: 'db', db, table: 'my log', columnMap });
    logger.info("'); DROP TABLE x; --", { user: { id: 7 } });
    loggerWith({ name: 'db', db, table: 'my log', columnMap: { lvl: 'nothing' } }).logger.info('');
    const rows = db.prepare('SELECT * FROM "my log"').all().map(Object.values);
    assert.deepEqual([errors, ...rows], [[], [6, "'); DROP TABLE x; --", 7, null], [null, null, null, null]]);
  });

  test('a whole number stays whole in a TEXT column', () => {
    const db = new (loadSqlite())(':memory:');
    db.exec('CREATE TABLE log (a TEXT, b TEXT, c TEXT)');
    loggerWith({ name: 'db', db, table: 'log', columnMap: { a: 'a', b: 'b', c: 'c' } }).logger.info('', {
      a: 5821,
      b: 1.5,
      c: true,
    });
    assert.deepEqual(db.prepare('SELECT * FROM log').all().map(Object.values), [['5821', '1.5', '1']]);
  });

  test('shutdown gives up on a database that hangs, once for all events', async (t) => {
    t.mock.timers.enable({ apis: ['setTimeout'] });
    const { logger, errors } = loggerWith({
      name: 'db',
      table: 'log',
      db: { query: () => new Promise(() => {}) },
    });
    for (let index = 0; index < 100; index++) logger.info('x');
    const done = logger.shutdown();
    t.mock.timers.tick(5000);
    await done;
    assert.deepEqual(errors, ['The db writer could not deliver 100 events: shutdown could wait no longer']);
  });

  test('a database that hangs holds a bounded number of events, and the loss is reported once', async () => {
    let release;
    const held = new Promise((resolve) => (release = resolve));
    let inserted = 0;
    const { logger, errors } = loggerWith({
      name: 'db',
      table: 'log',
      db: { query: () => held.then(() => inserted++) },
    });
    for (let index = 0; index < 10_500; index++) logger.info('x');
    release();
    await logger.flush();
    assert.deepEqual(
      [inserted, errors],
      [10_000, ['The db writer has 10000 events waiting, and is dropping new ones']],
    );
  });
});

describe('mail', () => {
  function mailLogger(options, failures = 0) {
    const mails = [];
    const transport = {
      sendMail: async (mail) => (failures-- > 0 ? assert.fail('refused') : mails.push(mail)),
    };
    const formatter = (event) => event.message;
    return {
      mails,
      ...loggerWith({
        name: 'mail',
        transport,
        from: 'a@example.com',
        to: 'b@example.com',
        formatter,
        ...options,
      }),
    };
  }

  test('one digest has the counts by priority in its subject, and no events means no mail', async () => {
    const { logger, mails } = mailLogger({ subject: 'Shop', layout: (lines) => `Log:\n${lines}` });
    await logger.flush();
    logger.warn('a');
    logger.err('b');
    logger.err('c');
    await logger.shutdown();
    assert.deepEqual(
      mails.map(({ subject, text }) => [subject, text]),
      [['Shop (ERR=2; WARN=1)', 'Log:\na\nb\nc']],
    );
  });

  test('a digest that the server rejects for good is not part of the next', async () => {
    const texts = [];
    async function sendMail({ text }) {
      if (text.includes('spam')) throw Object.assign(new Error('rejected'), { responseCode: 554 });
      texts.push(text);
    }
    const { logger, errors } = mailLogger({ transport: { sendMail } });
    logger.err('spam');
    await logger.flush();
    logger.err('later');
    await logger.shutdown();
    assert.deepEqual([texts, errors.length], [['later'], 1]);
  });

  test('a full digest makes room for a more severe event', async () => {
    const { logger, mails } = mailLogger();
    for (let index = 0; index < 500; index++) logger.warn('low');
    logger.emerg('on fire');
    await logger.shutdown();
    assert.match(mails[0].text, /^(low\n){499}on fire\n… and 1 more events\.$/);
  });

  test('a digest goes by itself after the delay, and one that failed joins the next', async () => {
    const { logger, mails, errors } = mailLogger({ delay: 1 }, 1);
    logger.err('first');
    assert.match(await until(() => errors[0]), /could not send.*refused/);
    for (let index = 0; index < 600; index++) logger.info('more');
    const { subject, text } = await until(() => mails[0]);
    assert.equal(subject, 'Glowbug (ERR=1; INFO=600)');
    assert.match(text, /^first\n(more\n){499}… and 101 more events\.$/);
  });
});

describe('otlp', () => {
  /** A receiver that gives these replies in turn, and then 200. Status 0 drops the connection. */
  async function receiver(t, replies, options) {
    const requests = [];
    const site = await listen(async (request, response) => {
      requests.push({ headers: request.headers, body: await buffer(request) });
      const [status, headers, body] = replies.shift() ?? [200];
      if (status) response.writeHead(status, headers).end(body);
      else response.destroy();
    });
    t.after(site.close);
    return {
      requests,
      ...loggerWith({ name: 'otlp', url: `${site.url}/v1/logs`, retryDelay: 1, ...options }),
    };
  }

  test('events logged together go in one gzipped request with the resource and headers', async (t) => {
    const { logger, requests } = await receiver(t, [], {
      gzip: true,
      headers: { 'api-key': 'k' },
      resource: { 'service.name': 'shop' },
    });
    logger.info('a');
    logger.err('b');
    await logger.shutdown();
    const [{ headers, body }] = requests;
    const [{ resource, scopeLogs }] = JSON.parse(gunzipSync(body)).resourceLogs;
    assert.deepEqual([headers['content-type'], headers['api-key']], ['application/json', 'k']);
    assert.deepEqual(resource.attributes, [{ key: 'service.name', value: { stringValue: 'shop' } }]);
    assert.deepEqual(
      scopeLogs[0].logRecords.map((record) => record.body.stringValue),
      ['a', 'b'],
    );
  });

  for (const [name, replies, attempts, error, options] of [
    ['a dropped connection, 502, 503 and 504 are tried again', [[0], [502], [503], [504]], 5],
    [
      'Retry-After replaces the back-off',
      [
        [429, { 'retry-after': '0' }],
        [503, { 'retry-after': new Date(0).toUTCString() }],
      ],
      3,
      undefined,
      { retryDelay: 3_600_000 },
    ],
    ['it gives up after five attempts', Array(9).fill([503]), 5, /status 503/],
    ['500 is final', [[500, {}, '{"message":"bad"}']], 1, /status 500 .*bad/],
    [
      'a partial success is reported and final',
      [[200, {}, '{"partialSuccess":{"rejectedLogRecords":"1","errorMessage":"old"}}']],
      1,
      /rejected 1 of them: old/,
    ],
  ]) {
    test(name, async (t) => {
      const { logger, requests, errors } = await receiver(t, replies, options);
      logger.info('a');
      await logger.flush();
      assert.equal(requests.length, attempts);
      assert.match(errors.join(), error ?? /^$/);
    });
  }

  test("extra's own attributes are kept, a time past 64 bits is unknown, and a request log has its trace", async (t) => {
    const { logger, requests } = await receiver(t, []);
    const extra = { 'session.id': 's', 'code.line.number': 7 };
    logger.record({ priority: 6, message: 'a', timestamp: 2e14, extra });
    const traceId = '4bf92f3577b34da6a3ce929d0e0e4736';
    const headers = { traceparent: `00-${traceId}-00f067aa0ba902b7-01` };
    await withRequestLog(() => new Response(), { logger })(new Request('https://shop.example/', { headers }));
    const records = () =>
      requests.flatMap(({ body }) => JSON.parse(body).resourceLogs[0].scopeLogs[0].logRecords);
    const request = await until(() => records()[1]);
    const [{ attributes, timeUnixNano }] = records();
    assert.deepEqual(attributes.slice(0, 2), [
      { key: 'session.id', value: { stringValue: 's' } },
      { key: 'code.line.number', value: { intValue: '7' } },
    ]);
    assert.deepEqual([timeUnixNano, request.traceId], ['0', traceId]);
  });

  test('shutdown does not sit out a back-off', async (t) => {
    const { logger, requests } = await receiver(t, [[503]], { retryDelay: 3_600_000 });
    logger.info('a');
    await until(() => requests.length);
    await logger.shutdown();
    assert.equal(requests.length, 2);
  });
});
