import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createLogger, memoryWriter } from '../../../src/index.js';
import { eventWith, lineStream, messages } from './samples.js';

test('each writer gets its own filters and formatter, and the shared timestampFormat', () => {
  const [file, screen] = [lineStream(), lineStream()];
  const logger = createLogger({
    timestampFormat: 'Y-m-d',
    writers: [
      {
        name: 'stream',
        stream: file,
        formatter: { name: 'simple', format: '%timestamp%: %message% -- %info%' },
        filters: [{ name: 'priority', priority: 4 }],
      },
      { name: 'stream', stream: screen, filters: ['info'], timestampFormat: 'H:i' },
    ],
  });
  logger.record(eventWith({ priority: 4, priorityName: 'WARN', extra: { info: 'disk' } }));
  logger.record(eventWith());
  logger.debug('neither');
  assert.deepEqual(file.lines, ['2016-09-07: there -- disk\n']);
  assert.deepEqual(screen.lines, ['13:58 WARN (4): there {"info":"disk"}\n', '13:58 INFO (6): there\n']);
});

test("plain JSON names built-in plug-ins and users' own of every kind", () => {
  const lines = [];
  const config = JSON.parse(`{
    "processors": ["placeholder", { "name": "tag", "tag": "eu", "order": 2 }],
    "writers": ["null", {
      "name": "fingersCrossed", "priority": "err",
      "writer": {
        "name": "list", "bullet": "*", "formatter": "shout",
        "filters": [{ "name": "longer", "than": 2 }, { "name": "message", "regexp": "^db" }, "suppress",
          { "name": "sample", "rate": 1 }, { "name": "timestamp", "value": "2001-01-01", "operator": ">" }]
      }
    }]
  }`);
  const plugins = {
    writers: {
      list:
        ({ bullet }) =>
        (event, format) =>
          lines.push(bullet + format(event)),
    },
    filters: {
      longer:
        ({ than }) =>
        (event) =>
          event.message.length > than,
    },
    formatters: { shout: () => (event) => event.message.toUpperCase() },
    processors: {
      tag:
        ({ tag }) =>
        (event) => ({ ...event, extra: { tag } }),
    },
  };
  const logger = createLogger({ ...config, plugins });
  for (const message of ['db', 'cache cold', 'db {tag} slow']) logger.info(message);
  assert.deepEqual(lines, []);
  logger.err('db down');
  assert.deepEqual(lines, ['*DB EU SLOW', '*DB DOWN']);
  assert.throws(() => createLogger({ writers: ['list'] }), /is "list"/, 'names belong to one logger');
});

test('addWriter and addProcessor take a name, options and an order', () => {
  const stream = lineStream();
  const logger = createLogger()
    .addWriter('stream', { stream, formatter: { name: 'xml', elementMap: { id: 'referenceId' } } })
    .addWriter('stream', { stream, formatter: { name: 'simple', format: '%function%' } }, 2)
    .addProcessor('referenceId', { id: 'second' })
    .addProcessor('referenceId', { id: 'first' }, 2)
    .addProcessor('backtrace', { ignore: ['wrapper'] });
  const wrapper = () => logger.info('text');
  (function caller() {
    wrapper();
  })();
  assert.deepEqual(stream.lines, ['caller\n', '<logEntry><id>first</id></logEntry>\n']);
});

test('a writer may be an instance, a sink or a function', () => {
  const memory = memoryWriter();
  const lines = [];
  const write = (event, format) => lines.push(format(event));
  createLogger({ writers: [memory, { write, formatter: 'json' }, write] }).info('text');
  assert.deepEqual(messages(memory.events), ['text']);
  assert.equal(JSON.parse(lines[0]).message, 'text');
  assert.match(lines[1], /INFO \(6\): text$/);
});

test('priorities below DEBUG get names, in that logger only', () => {
  const events = [];
  const writers = [{ name: 'memory', events }];
  const logger = createLogger({ priorities: { trace: 8 }, writers }).addPriority('spam', 12);
  logger.log('TRACE', 'text');
  logger.log(12, 'text');
  createLogger({ writers }).log(8, 'text');
  assert.deepEqual(
    events.map((event) => `${event.priorityName} ${event.priority}`),
    ['TRACE 8', 'SPAM 12', 'LEVEL8 8'],
  );
});

test('a logged Error gives the event its details, wherever it was passed', () => {
  const events = [];
  const logger = createLogger({ writers: [{ name: 'memory', events }] });
  const thrown = Object.assign(new AggregateError([new TypeError('one')], 'all', { cause: 7 }), {
    code: 'E',
  });
  logger.err(thrown);
  logger.err('failed', thrown);
  logger.err('failed', { thrown });
  assert.equal(events.length, 3);
  for (const { error } of events) {
    assert.deepEqual([error.message, error.errors[0].name, error.cause.value], ['all', 'TypeError', 7]);
    assert.deepEqual(error.value, { code: 'E' });
    assert.match(error.frames[0].file, /factory\.test\.ts$/);
  }
});

const writer = (options) => ({ writers: [{ name: 'null', ...options }] });
const filter = (spec) => writer({ filters: [spec] });

for (const [config, message] of [
  [null, 'config is null; expected an object'],
  [{ writer: [] }, 'config.writer is []; expected no such key: the keys are writers, processors'],
  [{ writers: 'console' }, 'config.writers is "console"; expected a list'],
  [
    { writers: [null] },
    'config.writers[0] is null; expected an instance, or one of these names: console, stream',
  ],
  [{ writers: ['toString'] }, 'config.writers[0] is "toString"; expected an instance'],
  [{ writers: ['stream'] }, 'config.writers[0].stream is missing; expected something with a write method'],
  [writer({ order: 'first' }), 'config.writers[0].order is "first"; expected a number'],
  [
    writer({ formatter: 'yaml' }),
    'config.writers[0].formatter is "yaml"; expected an instance, or one of these names: simple, json, xml',
  ],
  [writer({ name: 'fingersCrossed', writer: 'nul' }), 'config.writers[0].writer is "nul"'],
  [
    filter({ name: 'priority', priority: 'loud' }),
    'config.writers[0].filters[0].priority is "loud"; expected a priority',
  ],
  [
    filter({ name: 'priority', priority: 3, operator: '=<' }),
    'config.writers[0].filters[0].operator is "=<"; expected "<" or',
  ],
  [
    filter({ name: 'sample', rate: 50 }),
    'config.writers[0].filters[0].rate is 50; expected a number from 0 to 1',
  ],
  [
    filter({ name: 'message', regexp: '(' }),
    'config.writers[0].filters[0] is {"name":"message","regexp":"("}; expected valid syntax',
  ],
  [{ processors: [{ name: 'requestId', id: 1 }] }, 'config.processors[0].id is 1; expected text'],
  [{ priorities: { trace: 7 } }, 'config.priorities.trace is 7; expected a whole number above 7'],
  [{ plugins: { writers: { own: {} } } }, 'config.plugins.writers.own is {}; expected a function'],
]) {
  test(`a bad config is told: ${message}`, () => {
    assert.throws(
      () => createLogger(config),
      (error) => error instanceof TypeError && error.message.startsWith(`Glowbug: ${message}`),
    );
  });
}
