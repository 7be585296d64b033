import assert from 'node:assert/strict';
import { test } from 'node:test';
import { maskProcessor } from '../../../src/index.js';
import { eventWith, thrower } from '../log/samples.js';

const masked = (fields, options) => maskProcessor(options)(eventWith(fields));

const withSecret = (secret) =>
  eventWith({
    tab: 't',
    parentId: 'a-0',
    message: `GET /a?token=${secret}&page=2`,
    extra: { author: 'Ann', deep: [{ password: secret }], field: { name: 'apiKey', value: secret } },
    http: {
      url: `https://example.com/?access_token=${secret}`,
      requestHeaders: [
        ['authorization', secret],
        ['accept', '*/*'],
      ],
      requestBody: {
        kind: 'form',
        fields: [
          ['user', 'ann'],
          ['password', secret],
        ],
        size: 9,
      },
      responseBody: { kind: 'bytes', base64: btoa(`\0 password=${secret}`), size: 9 },
      settings: { credentials: 'include' },
    },
    frame: { type: 'sent', body: { kind: 'text', text: `{"secret":"${secret}","n":1}`, size: 9 } },
    error: { name: 'Error', message: 'no', cause: { name: 'Error', message: `/b?token=${secret}` } },
    server: {
      type: 'table',
      value: [
        ['id', 'user', 'password'],
        [1, 'ann', secret],
      ],
    },
  });

test('secrets go from every part of an event, all else stays, and the original is not changed', () => {
  const event = withSecret('hunter2');
  assert.deepEqual(maskProcessor()(event), withSecret('[masked]'));
  assert.deepEqual(event, withSecret('hunter2'));
});

test('an object under a secret name keeps its shape, and an empty value or a flag stays', () => {
  const { extra } = masked({ extra: { secret: { a: 'b', n: 1 }, apiKey: 1234, token: '', password: true } });
  assert.deepEqual(extra, { secret: { a: '[masked]', n: 1 }, apiKey: '[masked]', token: '', password: true });
});

test('a card number goes as a number and as a key', () => {
  const { extra } = masked({ extra: { paid: 4111111111111111, 4111111111111111: 'visa' } });
  assert.deepEqual(extra, { paid: '[masked]', '[masked]': 'visa' });
});

test('names add to the built-in ones', () => {
  const { extra } = masked(
    { extra: { shoe: 9, hatSize: 7, token: 'a', age: 3 } },
    { names: ['shoe', /^hat/] },
  );
  assert.deepEqual(extra, { shoe: '[masked]', hatSize: '[masked]', token: '[masked]', age: 3 });
});

test('a hook gets the masked event, and may change or drop it', () => {
  const hook = (event) => void (event.message = event.extra.token);
  assert.equal(masked({ extra: { token: 'a' } }, { hook }).message, '[masked]');
  assert.equal(masked({}, { hook: () => null }), null);
});

test('when a hook throws, the content is withheld', () => {
  assert.deepEqual(
    maskProcessor({ hook: thrower('hunter2') })(withSecret('hunter2')),
    eventWith({ tab: 't', parentId: 'a-0', message: 'Withheld: masking this event threw an error' }),
  );
});

test('a server line with a secret label loses its whole value from the message too', () => {
  const server = { protocol: 'wildfire', type: 'log', label: 'db password', value: 'two words' };
  const { message } = maskProcessor()({ message: 'db password: two words', extra: {}, server });
  assert.equal(message, 'db password: [masked]');
});

test('a console message loses what its arguments lose', () => {
  const args = ['credentials', { user: 'ann', phrase: 'hunter2' }];
  const event = masked({
    source: 'console',
    message: `credentials ${JSON.stringify(args[1])}`,
    extra: { args },
  });
  assert.equal(event.message, 'credentials {"user":"ann","phrase":"[masked]"}');
  assert.deepEqual(event.extra.args, ['credentials', { user: 'ann', phrase: '[masked]' }]);
});

test('a typed password goes under any name or none, in each spelling', () => {
  const password = '$a "b" & ü';
  const typed = [password];
  const spell = (value) => [
    JSON.stringify(['ann', value]),
    `${new URLSearchParams({ x: value, y: '1' })}`,
    `/go/${encodeURIComponent(value)}?y=1`,
    `signing in with ${value} now`,
  ];
  const { extra } = masked({ extra: { texts: spell(password) } }, { typedPasswords: () => typed });
  assert.deepEqual(
    extra.texts,
    spell('MASK').map((text) => text.replace('MASK', '[masked]')),
  );
});

test('a typed password leaves the format, JSON numbers and longer words alone', () => {
  const typed = ['text', '1234'];
  const frame = { type: 'sent', body: { kind: 'text', text: '{"text": 1234, "a": "texts"}', size: 9 } };
  assert.deepEqual(masked({ frame }, { typedPasswords: () => typed }).frame, frame);
});

test('an error stays readable after a secret-looking word', () => {
  const args = ['refresh token', { name: 'TypeError', message: 'Load timed out', stack: 'at a' }];
  assert.deepEqual(masked({ extra: { args } }).extra.args, args);
});
