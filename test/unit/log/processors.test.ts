import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  backtraceProcessor,
  placeholderProcessor,
  referenceIdProcessor,
  requestIdProcessor,
} from '../../../src/index.js';
import { parseStack } from '../../../src/core/log/stack.js';
import { eventWith, watchedLogger } from './samples.js';

test("backtrace adds the caller's file, line, class and function, through log or a shortcut", () => {
  const { logger, events } = watchedLogger();
  const depth = Error.stackTraceLimit;
  logger.addProcessor(backtraceProcessor());
  class MyClass {
    myMethod() {
      logger.info('text');
      logger.log(6, 'text');
      return parseStack(new Error().stack)[0];
    }
  }
  const { file, line } = new MyClass().myMethod();
  assert.match(file, /processors\.test\.ts$/);
  assert.deepEqual(
    events.map((event) => event.extra),
    [line - 2, line - 1].map((line) => ({ file, line, class: 'MyClass', function: 'myMethod' })),
  );
  assert.equal(Error.stackTraceLimit, depth);
});

test('backtrace passes over ignored frames, and keeps what extra has', () => {
  for (const part of ['AppLog.', /^AppLog\b/]) {
    const { logger, events } = watchedLogger();
    logger.addProcessor(backtraceProcessor({ ignore: [part] }));
    class AppLog {
      write = (depth) => (depth ? this.write(depth - 1) : logger.info('text', { line: 0 }));
    }
    (function checkout() {
      new AppLog().write(12);
    })();
    const { extra } = events[0];
    assert.deepEqual([extra.function, extra.class, extra.line], ['checkout', undefined, 0]);
  }
});

const filled = (message, extra) => placeholderProcessor()(eventWith({ message, extra })).message;

test('placeholder fills a message from extra', () => {
  const plugin = 'My\\Plugins\\FooPlugin';
  assert.equal(filled('Invalid plugin {plugin}', { plugin }), `Invalid plugin ${plugin}`);
  assert.equal(filled('{a}|{b}|{c.d}', { a: null, b: [0], 'c.d': false }), '|[0]|false');
});

test('placeholder makes one pass, and leaves unknown names', () => {
  assert.equal(filled('{a} {b} {c} {toString}', { a: '{b}', b: '$&' }), '{b} $& {c} {toString}');
});

test('backtrace and placeholder leave captured events alone', () => {
  const event = eventWith({ source: 'http', message: 'GET /{id}', extra: { id: 1 } });
  for (const create of [backtraceProcessor, placeholderProcessor]) assert.equal(create()(event), event);
});

for (const [key, create] of Object.entries({
  referenceId: referenceIdProcessor,
  requestId: requestIdProcessor,
})) {
  const idFrom = (processor, extra = {}) => processor(eventWith({ extra })).extra[key];

  test(`${key} is given, can be changed, and does not replace an event's own`, () => {
    const processor = create({ id: 'r-1' });
    assert.equal(idFrom(processor), 'r-1');
    processor.id = 'r-2';
    assert.equal(idFrom(processor), 'r-2');
    assert.equal(idFrom(processor, { [key]: 'own' }), 'own');
  });

  test(`${key} is otherwise made once for each processor`, () => {
    const processor = create();
    assert.equal(idFrom(processor), idFrom(processor));
    assert.notEqual(idFrom(processor), idFrom(create()));
  });
}
