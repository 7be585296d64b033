import assert from 'node:assert/strict';
import { json } from 'node:stream/consumers';
import { test } from 'node:test';
import { createLogger, otlpWriter, webhookWriter } from '../../../../src/node/index.js';
import { listen } from '../../../support/site.js';
import { until } from '../../../support/until.js';

/** A receiver that gives these statuses in turn, and then 200. */
async function receiver(t, statuses = []) {
  const posts = [];
  const site = await listen(async (request, response) => {
    const status = statuses.shift() ?? 200;
    posts.push({ status, headers: request.headers, body: await json(request) });
    response.writeHead(status).end(status === 200 ? 'ok' : 'no_service');
  });
  t.after(site.close);
  return { posts, url: `${site.url}/services/SECRET` };
}

const formatter = (event) => event.message;

test('recorded text cannot mention, link or style', async (t) => {
  const { posts, url } = await receiver(t);
  const logger = createLogger({ writers: [{ name: 'webhook', url, formatter, subject: 'Shop', delay: 1 }] });
  logger.err('<!channel> <https://example.com|click> *a* &lt;');
  const { headers, body } = await until(() => posts[0]);
  assert.equal(headers['content-type'], 'application/json');
  assert.deepEqual(body, {
    text: 'Shop (ERR=1)\n&lt;!channel&gt; &lt;https://example.com|click&gt; *a* &amp;lt;',
    mrkdwn: false,
    unfurl_links: false,
    unfurl_media: false,
  });
});

test('a storm is one message of a size that Slack keeps whole, with its most severe event', async (t) => {
  const { posts, url } = await receiver(t);
  const logger = createLogger({ writers: [{ name: 'webhook', url, formatter }] });
  for (let index = 0; index < 1000; index++) logger.warn('<'.repeat(5000));
  logger.emerg('On fire');
  await logger.shutdown();
  assert.equal(posts.length, 1);
  const { text } = posts[0].body;
  assert.match(text, /^Glowbug \(EMERG=1; WARN=1000\)\n((&lt;)+…\n){3}On fire\n… and 997 more events\.$/);
  assert.ok(text.length < 4000);
});

test('429 and 5xx are tried again; then flush rejects, and the message follows by itself', async (t) => {
  const { posts, url } = await receiver(t, [429, 500, 503]);
  const writer = webhookWriter({ url, formatter, retryDelay: 1 });
  createLogger().addWriter(writer).err('a');
  await assert.rejects(writer.flush(), /webhook writer could not send.*status 503 no_service$/);
  assert.equal(posts.length, 3);
  assert.equal((await until(() => posts[3])).body.text, 'Glowbug (ERR=1)\na');
});

test('a 404 is reported without the URL, and not tried again', async (t) => {
  const { posts, url } = await receiver(t, [404]);
  const errors = [];
  const logger = createLogger({
    writers: [{ name: 'webhook', url, delay: 1 }],
    onError: (error) => errors.push(error.message),
  });
  logger.err('a');
  assert.match(await until(() => errors[0]), /^[^/]*status 404 no_service$/);
  assert.equal(posts.length, 1);
});

for (const create of [webhookWriter, otlpWriter]) {
  test(`${create.name} sends a URL's credentials as Basic authentication`, async (t) => {
    const { posts, url } = await receiver(t);
    const logger = createLogger().addWriter(create({ url: url.replace('//', '//ann:p%40ss%@') }));
    logger.err('a');
    await logger.shutdown();
    assert.equal(posts[0].headers.authorization, `Basic ${btoa('ann:p@ss%')}`);
  });
}

test('the error for a bad URL leaves out its password', () => {
  for (const writer of [
    { name: 'webhook', url: 'ann:hunter2@localhost' },
    { name: 'otlp', url: 'http://ann:hunter2@localhost:port' },
    { name: 'db', db: 'mysql://ann:hunter2@localhost', table: 'log' },
  ]) {
    assert.throws(
      () => createLogger({ writers: [writer] }),
      ({ message }) => /…@localhost.*expected/.test(message) && !message.includes('hunter2'),
    );
  }
});

test('a bare mention or a Markdown link is broken up, and an email is not', async (t) => {
  const { posts, url } = await receiver(t);
  const logger = createLogger({ writers: [{ name: 'webhook', url, formatter }] });
  logger.err('@channel x.@ann [a](b) ann@example.com');
  await logger.shutdown();
  assert.equal(posts[0].body.text.split('\n')[1], '@\u200bchannel x.@\u200bann [a]\u200b(b) ann@example.com');
});

test('the Retry-After of a last attempt holds for the next message', async (t) => {
  const times = [];
  const site = await listen((_, response) => {
    const attempt = times.push(performance.now());
    response.writeHead(attempt <= 3 ? 429 : 200, { 'retry-after': attempt === 3 ? '1' : '0' }).end();
  });
  t.after(site.close);
  const writer = webhookWriter({ url: site.url });
  createLogger().addWriter(writer).err('a');
  await assert.rejects(writer.flush());
  await writer.flush();
  assert.ok(times[3] - times[2] > 990);
});
