import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as glowbug from '../../../src/index.js';
import { messages, thrower, watchedLogger } from './samples.js';

const { Logger, memoryWriter } = glowbug;

['EMERG', 'ALERT', 'CRIT', 'ERR', 'WARN', 'NOTICE', 'INFO', 'DEBUG'].forEach((name, priority) => {
  test(`${name} is ${priority} by constant, by name and by its own method`, () => {
    const { logger, events } = watchedLogger();
    const method = logger[name.toLowerCase()];
    logger.log(glowbug[name], 'text');
    logger.log(name, 'text');
    logger.log(name.toLowerCase(), 'text');
    method('text');
    assert.deepEqual(
      events.map((event) => [event.priority, event.priorityName]),
      Array(4).fill([priority, name]),
    );
  });
});

test('error is another name for err', () => {
  const { logger, events } = watchedLogger();
  logger.error('text');
  logger.log('error', 'text');
  assert.deepEqual(
    events.map((event) => event.priorityName),
    ['ERR', 'ERR'],
  );
});

test('an event has the standard fields, and a copy of the extra', (t) => {
  t.mock.method(Date, 'now', () => 1234);
  const { logger, events } = watchedLogger();
  const extra = { cart: [1] };
  logger.info('Informational message', extra);
  extra.cart.push(2);
  const { id, ...fields } = events[0];
  assert.match(id, /^[a-z\d]+-1$/);
  assert.deepEqual(fields, {
    timestamp: 1234,
    priority: 6,
    priorityName: 'INFO',
    message: 'Informational message',
    extra: { cart: [1] },
    source: 'app',
  });
});

test('loggers share neither writers nor ids', () => {
  const [one, other] = [watchedLogger(), watchedLogger()];
  one.logger.info('one');
  other.logger.info('other');
  assert.deepEqual([messages(one.events), messages(other.events)], [['one'], ['other']]);
  assert.notEqual(one.events[0].id, other.events[0].id);
});

test('a priority below DEBUG is kept', () => {
  const { logger, events } = watchedLogger();
  logger.log(9, 'detail');
  assert.deepEqual([events[0].priority, events[0].priorityName], [9, 'LEVEL9']);
});

test('an unknown priority is logged as WARN, and onError is told', () => {
  const { logger, events, faults } = watchedLogger();
  for (const priority of ['loud', -1, 1.5, NaN, undefined, Symbol()]) logger.log(priority, 'text');
  assert.deepEqual(
    events.map((event) => event.priority),
    Array(6).fill(4),
  );
  assert.equal(faults.length, 6);
  assert.match(faults[0].message, /priority loud/);
});

test('any value is a message', () => {
  const { logger, events } = watchedLogger();
  for (const message of [{ a: [1] }, 5n, undefined, { stack: ['home', 'cart'] }]) logger.info(message);
  assert.deepEqual(messages(events), ['{"a":[1]}', '5', 'null', '{"stack":["home","cart"]}']);
});

test('an Error as the message is also kept whole', () => {
  const { logger, events } = watchedLogger();
  logger.err(new RangeError('too far', { cause: 'wind' }), { lap: 2 });
  const [{ message, extra }] = events;
  assert.deepEqual([message, extra.lap, extra.error.cause], ['RangeError: too far', 2, 'wind']);
});

test('extra is always an object', () => {
  const { logger, events } = watchedLogger();
  for (const extra of [0, 'text', [1], null, new Date(NaN)]) logger.info('text', extra);
  assert.deepEqual(
    events.map((event) => event.extra),
    [{ value: 0 }, { value: 'text' }, { value: [1] }, {}, {}],
  );
});

test('processors run before writers, the larger order first and ties as added', () => {
  const calls = [];
  const logger = new Logger();
  for (const [name, order] of [['b'], ['d', -1], ['a', 5], ['c', 1]]) {
    logger.addWriter({ write: () => calls.push(name.toUpperCase()) }, order);
    logger.addProcessor((event) => (calls.push(name), event), order);
  }
  logger.info('text');
  assert.equal(calls.join(''), 'abcdABCD');
});

test("a processor gets the previous one's result, and null drops the event", () => {
  const { logger, events, faults } = watchedLogger();
  logger.addProcessor((event) => (event.message === 'noise' ? null : { ...event, message: 'one' }));
  logger.addProcessor(() => {});
  logger.addProcessor((event) => ({ ...event, message: `${event.message} two` }));
  logger.info('noise');
  logger.info('text');
  assert.deepEqual([messages(events), faults], [['one two'], []]);
});

test('a failing processor, filter, formatter or writer stops neither the others nor the caller', async () => {
  const { logger, events, faults } = watchedLogger();
  logger.addProcessor(thrower('processor'));
  logger.addWriter(memoryWriter({ filters: [thrower('filter')] }), 2);
  logger.addWriter(memoryWriter({ formatter: thrower('formatter') }), 2);
  logger.addWriter({ write: thrower('writer') }, 2);
  logger.addWriter({ write: () => Promise.reject(new Error('later')) }, 2);
  logger.info('text');
  await logger.flush();
  assert.deepEqual(messages(events), ['text']);
  assert.deepEqual(messages(faults), ['processor', 'filter', 'formatter', 'writer', 'later']);
});

test('faults go to the console by default, and an onError that throws is contained', (t) => {
  const printed = t.mock.method(console, 'error', () => {}).mock;
  for (const options of [undefined, { onError: thrower('again') }]) {
    new Logger(options).addWriter({ write: thrower('full') }).info('text');
  }
  assert.deepEqual(
    printed.calls.map((call) => call.arguments.join(' ')),
    ['Glowbug: Error: full'],
  );
});

for (const [kind, add] of Object.entries({
  writer: (logger) => logger.addWriter({ write: () => logger.debug('inner') }, 2),
  processor: (logger) => logger.addProcessor((event) => (logger.debug('inner'), event)),
})) {
  test(`a ${kind} that logs is heard once, and cannot loop`, () => {
    const { logger, events } = watchedLogger();
    add(logger);
    logger.info('first');
    logger.info('second');
    assert.deepEqual(messages(events), ['inner', 'first', 'inner', 'second']);
  });
}

test('record passes on an event of another logger unchanged', () => {
  const [from, to] = [watchedLogger(), watchedLogger()];
  from.logger.addWriter({ write: (event) => to.logger.record(event) }).warn('text', { a: 1 });
  assert.deepEqual(to.events, from.events);
});

for (const method of ['flush', 'shutdown']) {
  test(`${method} waits for every writer, even when one fails`, async () => {
    const { logger, faults } = watchedLogger();
    let done = false;
    logger.addWriter({ write() {}, [method]: thrower('stuck') });
    logger.addWriter({ write() {}, [method]: () => new Promise(setImmediate).then(() => (done = true)) });
    await logger[method]();
    assert.deepEqual([done, messages(faults)], [true, ['stuck']]);
  });
}

test('after shutdown the logger has no writers, and logging does nothing', async () => {
  const { logger, writer, faults } = watchedLogger();
  await logger.shutdown();
  logger.emerg('late');
  assert.deepEqual([writer.isShutDown, writer.events, faults], [true, [], []]);
});
