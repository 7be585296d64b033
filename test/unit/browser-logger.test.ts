import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { Window } from 'happy-dom';
import { registerErrorHandler, unregisterErrorHandler } from '../../src/index.js';
import { messages, watchedLogger } from './log/samples.js';

const window = new Window();
globalThis.addEventListener = (...args) => window.addEventListener(...args);
after(() => window.happyDOM.close());

function throwInPage(message) {
  const where = { filename: 'app.js', lineno: 3, colno: 9 };
  const event = new window.ErrorEvent('error', {
    message,
    error: new Error(message),
    cancelable: true,
    ...where,
  });
  window.dispatchEvent(event);
  return event;
}

test('an uncaught error is logged with its place, and passed on', (t) => {
  const { logger, events } = watchedLogger();
  registerErrorHandler(logger);
  t.after(() => unregisterErrorHandler(logger));
  assert.equal(throwInPage('no total').defaultPrevented, false);
  const [{ priority, message, extra }] = events;
  assert.deepEqual(
    [priority, message, extra],
    [3, 'Error: no total', { file: 'app.js', line: 3, column: 9 }],
  );
});

test('a logger is registered once, and unregistered apart from others', () => {
  const [one, other] = [watchedLogger(), watchedLogger()];
  assert.deepEqual([one.logger, one.logger, other.logger].map(registerErrorHandler), [true, false, true]);
  throwInPage('first');
  unregisterErrorHandler(one.logger);
  window.dispatchEvent(
    Object.assign(new window.Event('unhandledrejection'), { reason: new Error('second') }),
  );
  unregisterErrorHandler(other.logger);
  assert.deepEqual(messages(one.events), ['Error: first']);
  assert.deepEqual(messages(other.events), ['Error: first', 'Error: second']);
});
