import assert from 'node:assert/strict';
import { json } from 'node:stream/consumers';
import { test } from 'node:test';
import { openDatabase } from '../../../../src/node/collector/store/database.js';
import { createLogger } from '../../../../src/node/index.js';
import { start, wordFor } from '../../../support/collector.js';
import { listen } from '../../../support/site.js';
import { until } from '../../../support/until.js';
import { anError, anEvent } from '../../../support/uploads.js';

/** A logger whose webhook writer posts alerts to a stand-in for Slack. */
async function startChat(t) {
  const chat = { status: 200, messages: [], errors: [] };
  const site = await listen(async (request, response) => {
    const { text } = await json(request);
    if (chat.status === 200) chat.messages.push(text);
    response.writeHead(chat.status).end();
  });
  const writers = [{ name: 'webhook', url: site.url, filters: ['alert'], retryDelay: 1 }];
  const logger = createLogger({ writers, onError: (error) => chat.errors.push(error) });
  t.after(() => logger.shutdown().then(site.close));
  return Object.assign(chat, { logger });
}

async function allSent(data) {
  const db = openDatabase(data, 'read');
  await until(() => !db.get('SELECT 1 FROM alerts')).finally(db.close);
}

test('a new failure and a regression are told, and a repeat or a muted one is not', async (t) => {
  const { logger, messages } = await startChat(t);
  const { store, list, change, data } = await start(t, {
    logger,
    alertDelay: 1,
    publicUrl: 'https://ops.example/glowbug',
  });
  const fail = () => store([anError('boom')], { url: 'https://shop.example/' }).then(() => allSent(data));
  await fail();
  await fail();
  const [{ id }] = await list('causes');
  for (const status of ['muted', 'resolved']) {
    await change('PATCH', 'cause', { id, status });
    await fail();
  }
  const rest = `on https://shop.example: TypeError: boom https://ops.example/glowbug/#cause=${id}`;
  assert.equal(messages.length, 2);
  assert.ok(messages[0].includes(`New failure ${rest}`), messages[0]);
  assert.ok(messages[1].includes(`Regression ${rest}`), messages[1]);
});

test('a storm is one message, also when the collector stopped before it was sent', async (t) => {
  const { logger, messages } = await startChat(t);
  const { store, data, close } = await start(t, { logger, alertDelay: 600_000 });
  await Promise.all(Array.from({ length: 100 }, (_, index) => store([anError(`bad ${wordFor(index)}`)])));
  await close();
  await start(t, { logger, data, alertDelay: 1 });
  await allSent(data);
  assert.equal(messages.length, 1);
  assert.match(messages[0], /New failure: TypeError: bad \w+ \| and 95 more/);
});

test('an alert that was refused is sent once when the receiver is back', async (t) => {
  const chat = Object.assign(await startChat(t), { status: 503 });
  const { store, data } = await start(t, { logger: chat.logger, alertDelay: 1 });
  await store([anError('boom')]);
  await until(() => chat.errors.length > 1);
  chat.status = 200;
  await allSent(data);
  assert.equal(chat.messages.join().match(/New failure/g).length, 1);
});

test('an alert that was refused outlives a restart', async (t) => {
  const down = Object.assign(await startChat(t), { status: 503 });
  const { store, data, close } = await start(t, { logger: down.logger, alertDelay: 1 });
  await store([anError('boom')]);
  await until(() => down.errors.length);
  await close();
  const { logger, messages } = await startChat(t);
  await start(t, { logger, data, alertDelay: 1 });
  await until(() => messages.length);
  assert.match(messages[0], /New failure: TypeError: boom/);
});

test("writers get a manual report's note, page and user agent, also when no event of it is new", async (t) => {
  const events = [];
  const { store } = await start(t, { logger: createLogger({ writers: [{ name: 'memory', events }] }) });
  const fields = { note: 'It is slow', url: 'https://shop.example/', userAgent: 'Firefox/140' };
  const event = anEvent();
  for (const id of ['A', 'B']) await store([event], { ...fields, id, reason: 'manual' });
  assert.deepEqual(
    events.map(({ extra }) => extra.report),
    ['A', 'B'].map((id) => ({ ...fields, id })),
  );
});

test('an alert that is rejected for good does not hold up later ones', async (t) => {
  const chat = Object.assign(await startChat(t), { status: 400 });
  const { store, data } = await start(t, { logger: chat.logger, alertDelay: 1 });
  await store([anError('poison')]);
  await allSent(data);
  chat.status = 200;
  await store([anError('boom')]);
  assert.doesNotMatch(await until(() => chat.messages[0]), /poison/);
  assert.match(chat.errors[0].message, /drops 1 events: status 400/);
});
