import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  consoleWriter,
  createWriter,
  fingersCrossedWriter,
  memoryWriter,
  nullWriter,
  simpleFormatter,
  streamWriter,
} from '../../../src/index.js';
import { eventWith, ISO, lineStream, messages, thrower, watchedLogger } from './samples.js';

const formatter = simpleFormatter({ format: '%message%' });

test('a writer asks its filters in order, up to the first that rejects the event', () => {
  const asked = [];
  const unless = (word) => (event) => (asked.push(word), event.message !== word);
  const writer = memoryWriter({ filters: [unless('a')] }).addFilter(unless('b'));
  for (const message of 'abc') writer.write(eventWith({ message }));
  assert.deepEqual([asked.join(''), messages(writer.events)], ['aabab', ['c']]);
});

test('a writer has one formatter, the simple one until another is set', () => {
  const stream = lineStream();
  const writer = streamWriter({ stream });
  writer.write(eventWith());
  writer.setFormatter(simpleFormatter({ format: 'hello %message%' })).write(eventWith());
  assert.deepEqual(stream.lines, [`${ISO} INFO (6): there\n`, 'hello there\n']);
});

test('a sink with no shutdown is flushed instead', (t) => {
  const flush = t.mock.fn();
  createWriter({ write() {}, flush }).shutdown();
  assert.equal(flush.mock.callCount(), 1);
});

test('stream writes to a WritableStream, and at shutdown waits for it and unlocks it', async () => {
  const lines = [];
  const stream = new WritableStream({
    write: (line) => new Promise(setImmediate).then(() => lines.push(line)),
  });
  const { logger } = watchedLogger();
  logger.addWriter(streamWriter({ stream, formatter, separator: ';' }));
  logger.info('a');
  logger.info('b');
  await logger.shutdown();
  assert.deepEqual([lines, stream.locked], [['a;', 'b;'], false]);
});

test('a write that a WritableStream refuses is told once', async () => {
  const { logger, faults } = watchedLogger();
  logger.addWriter(streamWriter({ stream: new WritableStream({ write: thrower('full') }) })).info('a');
  await logger.shutdown();
  assert.deepEqual(messages(faults), ['full']);
});

test('console picks the method by priority', (t) => {
  const calls = [];
  for (const method of ['error', 'warn', 'info', 'debug']) {
    t.mock.method(console, method, (...args) => calls.push(`${method} ${args}`));
  }
  const writer = consoleWriter({ formatter: (event) => `${event.priority}` });
  for (const priority of [0, 3, 4, 5, 6, 7, 8]) writer.write(eventWith({ priority }));
  assert.deepEqual(calls, ['error 0', 'error 3', 'warn 4', 'info 5', 'info 6', 'debug 7', 'debug 8']);
});

test('memory fills the given array, and drops the oldest', () => {
  const events = [];
  const writer = memoryWriter({ events, maxEvents: 2, formatter });
  for (const message of 'abc') writer.write(eventWith({ message }));
  assert.deepEqual(
    [messages(events), writer.lines],
    [
      ['b', 'c'],
      ['b', 'c'],
    ],
  );
});

test('null does not even format', () => {
  const { logger, faults } = watchedLogger();
  logger.addWriter(nullWriter({ formatter: thrower('formatted') })).info('text');
  assert.deepEqual(faults, []);
});

function crossed(options) {
  const inner = memoryWriter();
  const writer = fingersCrossedWriter({ writer: inner, ...options });
  const { logger, faults } = watchedLogger();
  return {
    logger: logger.addWriter(writer),
    writer,
    inner,
    faults,
    written: () => messages(inner.events).join(''),
  };
}

test('fingersCrossed holds events until a warning, then passes all until it is reset', () => {
  const { logger, writer, written } = crossed();
  logger.notice('a');
  assert.equal(written(), '');
  logger.warn('b');
  logger.debug('c');
  writer.reset();
  logger.debug('d');
  assert.equal(written(), 'abc');
  logger.err('e');
  assert.equal(written(), 'abcde');
});

test('fingersCrossed counts the trigger in its buffer, and takes a filter as the trigger', () => {
  const { logger, written } = crossed({ bufferSize: 2, priority: (event) => event.message === 'c' });
  for (const message of 'abc') logger.emerg(message);
  assert.equal(written(), 'bc');
});

test('fingersCrossed discards an untriggered buffer at shutdown', async () => {
  const { logger, inner } = crossed({ priority: 'crit' });
  logger.err('a');
  await logger.shutdown();
  assert.deepEqual([inner.events, inner.isShutDown], [[], true]);
});

test('fingersCrossed writes the rest of its buffer when one write fails', async () => {
  const { logger, inner, faults, written } = crossed();
  inner.addFilter((event) => event.message !== 'a' || thrower('full')());
  logger.info('a');
  logger.warn('b');
  await new Promise(setImmediate);
  assert.deepEqual([written(), messages(faults)], ['b', ['full']]);
});
