// What real serialisers write must still be read by their own parsers once it is masked, with nothing lost but secrets.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { test } from 'node:test';
import * as devalue from 'devalue';
import { Decoder, Encoder } from 'socket.io-parser';
import { maskProcessor } from '../../../src/core/mask/mask-processor.js';

const require = createRequire(import.meta.url);
const processor = maskProcessor();
const masked = (text) =>
  processor({ message: '', extra: {}, http: { responseBody: { kind: 'text', text } } }).http.responseBody
    .text;

const page = (secret) => ({
  user: { name: 'Ann', accessToken: secret, password: undefined, since: new Date(0) },
  fields: [{ name: 'password', label: 'Password', required: true }],
  auth: 'ok',
  seen: new Set([1, 2]),
});

test("SvelteKit's __data.json and the result of a form action", () => {
  const data = `{"type":"data","nodes":[null,{"type":"data","data":${devalue.stringify(page('s3cr3t'))},"uses":{}}]}`;
  assert.deepEqual(devalue.unflatten(JSON.parse(masked(data)).nodes[1].data), page('[masked]'));
  const result = JSON.stringify({ type: 'success', status: 200, data: devalue.stringify(page('s3cr3t')) });
  assert.deepEqual(devalue.parse(JSON.parse(masked(result)).data), page('[masked]'));
});

test("Nuxt's _payload.json, with its reactive wrappers", () => {
  class Ref {
    constructor(value) {
      this.value = value;
    }
  }
  const state = (secret) => ({
    data: new Ref({ ...page(secret), token: new Ref(`${secret}`) }),
    prerenderedAt: 1,
  });
  const payload = devalue.stringify(state('s3cr3t'), {
    ShallowReactive: (value) => value instanceof Ref && value.value,
  });
  assert.deepEqual(
    devalue.parse(masked(payload), { ShallowReactive: (value) => new Ref(value) }),
    state('[masked]'),
  );
});

test("socket.io's packets", () => {
  function roundTrip(data) {
    const decoder = new Decoder();
    let decoded;
    decoder.on('decoded', (packet) => (decoded = packet.data));
    decoder.add(masked(new Encoder().encode({ type: 2, nsp: '/chat', id: 7, data })[0]));
    return decoded;
  }
  assert.deepEqual(roundTrip(['status', { auth: 'ok', users: ['Ann'] }]), [
    'status',
    { auth: 'ok', users: ['Ann'] },
  ]);
  assert.deepEqual(roundTrip(['authenticate', 's3cr3t']), ['authenticate', '[masked]']);
});

test('React Server Components', async () => {
  const flight = (side) => require.resolve(`next/dist/compiled/react-server-dom-webpack/${side}.edge`);
  const render = `const h = require('react').createElement;
    const tree = h('form', null, h('label', null, 'Password ', h('input', { type: 'password', name: 'password' })),
      h('article', { token: undefined, apiKey: 's3cr3t' }, 'é '.repeat(600) + 'see /a?token=s3cr3t then'), h('p', null, 'Last'));
    new Response(require(${JSON.stringify(flight('server'))}).renderToReadableStream(tree, {})).text().then((text) => process.stdout.write(text));`;
  const options = {
    cwd: new URL('..', import.meta.url),
    env: { ...process.env, NODE_ENV: 'production' },
    encoding: 'utf8',
  };
  const payload = execFileSync(process.execPath, ['--conditions=react-server', '-e', render], options);
  assert.match(payload, /:T[\da-f]+,/);

  process.env.NODE_ENV = 'production';
  const read = async (text) =>
    JSON.stringify(
      await require(flight('client')).createFromReadableStream(new Response(text).body, {
        serverConsumerManifest: {},
      }),
    );
  assert.equal(await read(masked(payload)), (await read(payload)).replaceAll('s3cr3t', '[masked]'));
});
