import { sameWithRecorder } from '../frames.js';

describe('calling fetch', () =>
  sameWithRecorder({
    'names, lengths, own keys and descriptors': () => {
      const owners = [Response, Request, XMLHttpRequest, WebSocket, EventSource, Navigator, History].map(
        (type) => type.prototype,
      );
      const shape = (owner) =>
        Object.entries(Object.getOwnPropertyDescriptors(owner)).map(
          ([key, { value, get, set, ...flags }]) => {
            const method = get ?? value;
            return [
              key,
              flags,
              !!set,
              typeof method === 'function' && [
                method.name,
                method.length,
                // Firefox adds `name` and `length` in the order that they are first read.
                Reflect.ownKeys(method).sort(),
                /native code/.test(method),
              ],
            ];
          },
        );
      return [
        [...owners, console, navigator, history, WebSocket, { fetch }].map(shape),
        Object.getOwnPropertyDescriptor(window, 'fetch'),
      ];
    },
    'no new keys on a response, a request or an XHR': async () => {
      const request = new Request(reply('a'));
      const response = await fetch(request);
      const before = Reflect.ownKeys(response);
      await response.text();
      return [before, ...[response, request, response.body, await sendXhr(reply('a'))].map(Reflect.ownKeys)];
    },
    'bad arguments reject, and never throw': () =>
      Promise.all(
        [
          [],
          [Symbol('url')],
          ['http://['],
          [Object.create(null)],
          [reply('a'), 5],
          [reply('a'), { body: 'a' }],
          [reply('a'), { method: 'TRACE' }],
          [reply('a'), { method: Symbol('method') }],
          [reply('a'), { headers: null }],
          [reply('a'), { headers: [['a']] }],
          [reply('a'), { headers: ['ab'] }],
          [reply('a'), { headers: { 'a b': 'c' } }],
          [reply('a'), { headers: { a: '日' } }],
          [reply('a'), { headers: { [Symbol('name')]: 'a' } }],
          [reply('a'), { method: 'POST', body: Symbol('body') }],
          [reply('a'), { method: 'POST', body: Object.create(null) }],
          [reply('a'), { signal: {} }],
          [reply('a'), { mode: 'navigate' }],
          [{ toString: () => JSON.parse('{') }],
          [
            reply('a'),
            {
              get cache() {
                throw new RangeError('mine');
              },
            },
          ],
        ].map((args) => failure(fetch(...args))),
      ),
    'a wrong `this`': () =>
      Promise.all([
        thrown(() => fetch.call({}, reply('a'))),
        thrown(() => fetch.call(null, reply('a'))),
        thrown(() => Response.prototype.text.call({})),
      ]),
    'each argument is read and converted once, in order': async () => {
      const log = [];
      const text = (name, value) => ({ toString: () => (log.push(name), value) });
      const headers = {
        get a() {
          return (log.push('header'), text('header text', '1'));
        },
      };
      const init = new Proxy(
        { method: text('method', 'post'), body: text('body', 'hello'), headers },
        {
          get: (target, key) => (log.push(key), target[key]),
          has: (target, key) => (log.push('has'), key in target),
          ownKeys: (target) => (log.push('keys'), Reflect.ownKeys(target)),
        },
      );
      return [await (await fetch(text('url', api('echo')), init)).json(), log];
    },
    'a URL with its own toString': async () => {
      let calls = 0;
      const url = Object.assign(new URL(api('echo'), location), {
        toString: () => (calls++, reply('other')),
      });
      return [await (await fetch(url)).text(), calls];
    },
    'headers from a generator, a Map, a Headers and a frozen, inherited init': async () => {
      function* pairs() {
        yield ['x-a', '1'];
        yield new Set(['x-b', '2']);
      }
      const all = [
        pairs(),
        new Map([['x-a', 1]]),
        new Headers({ 'x-a': '1' }),
        Object.freeze({ 'x-a': [1, 2] }),
      ];
      return Promise.all(
        all.map(async (headers) =>
          (await fetch(api('echo'), Object.create(Object.freeze({ headers })))).json(),
        ),
      );
    },
    'every kind of body reaches the server as it would': async () => {
      const form = new FormData();
      form.append('a', 'b');
      form.append('file', new File(['abc'], 'a.txt'));
      const bodies = [
        'é',
        new URLSearchParams('a=b c'),
        form,
        new Blob(['x'], { type: 'a/b' }),
        new Uint16Array([1, 2, 3]).subarray(1),
        new ArrayBuffer(2),
        { a: 1 },
        [1, 2],
        5,
        null,
        document,
      ];
      const send = (...args) => fetch(...args).then((response) => response.json());
      const results = [];
      for (const body of bodies) {
        results.push(
          await send(api('echo'), { method: 'PUT', body }),
          await send(new Request(api('echo'), { method: 'POST', body })),
        );
      }
      return results;
    },
    'a Request is used up exactly when it would be': async () => {
      const make = () => new Request(api('echo'), { method: 'POST', body: 'own', referrer: '' });
      const [sent, overridden, locked] = [make(), make(), make()];
      locked.body?.getReader();
      const responses = [
        await (await fetch(sent)).json(),
        await (await fetch(overridden, { body: 'other' })).json(),
      ];
      return [
        responses,
        sent.bodyUsed,
        overridden.bodyUsed,
        await failure(fetch(sent)),
        await failure(fetch(locked)),
      ];
    },
    'a streamed upload is pulled no further': async () => {
      let pulls = 0;
      const body = new ReadableStream({ pull: (controller) => controller.enqueue(new Uint8Array(++pulls)) });
      const outcome = await thrown(() =>
        fetch(
          new Request(api('echo'), {
            method: 'POST',
            body,
            duplex: 'half',
            signal: AbortSignal.timeout(300),
          }),
        ),
      );
      await pause(100);
      return [outcome.split(':')[0], pulls < 100];
    },
    'an ignored rejection is unhandled once, and a handled one never': async () => {
      fetch(api('reset'));
      fetch('http://[');
      fetch(reply('a'), { signal: AbortSignal.abort('early') });
      (await arrived(reply('{'))).json();
      await failure(fetch(api('reset')));
      await pause(600);
      return unhandled.sort().length;
    },
    'abort gives the very reason, as early': async () => {
      const log = [];
      const reason = { mine: true };
      const early = fetch(reply('a'), { signal: AbortSignal.abort(reason) }).catch((error) =>
        log.push(error === reason),
      );
      await Promise.resolve().then(() => log.push('microtask'));
      const controller = new AbortController();
      const late = fetch(api('hang'), { signal: controller.signal }).catch((error) =>
        log.push(error === reason),
      );
      controller.abort(reason);
      await Promise.all([early, late]);
      return [log, await failure(fetch(api('hang'), { signal: AbortSignal.timeout(20) }))];
    },
    'a network error is the browser’s own': () =>
      fetch(api('reset')).catch((error) => [error instanceof TypeError, error.message, Object.keys(error)]),
    'no preflight is added': async () => {
      const id = newId();
      await fetch(OTHER + api('echo', { id }), { method: 'POST', body: 'a' });
      await sendXhr(OTHER + api('echo', { id }), { method: 'POST', body: 'a' });
      return (await seenBy(id)).map(({ method }) => method);
    },
    'the response is the browser’s own': async () => {
      const responses = [
        await fetch(api('redirect', { to: reply('a') })),
        await fetch(api('redirect', { to: reply('a') }), { redirect: 'manual' }),
        await fetch(OTHER + reply('a'), { mode: 'no-cors' }),
        await fetch(reply('', { status: 204 })),
        await fetch('data:text/plain,a'),
      ];
      await pause(500);
      return Promise.all(
        responses.map(async (one) => [
          one.type,
          one.url,
          one.redirected,
          one.status,
          one.bodyUsed,
          one.body?.locked,
          await one.text(),
        ]),
      );
    },
    'WebAssembly and the Cache API accept it': async () => {
      const url = api('reply', { hex: '0061736d01000000', type: 'application/wasm' });
      const module = await WebAssembly.compileStreaming(fetch(url));
      const cache = await caches.open(newId());
      await cache.put('/a', await fetch(reply('kept')));
      return [module instanceof WebAssembly.Module, await (await cache.match('/a')).text()];
    },
  }));
