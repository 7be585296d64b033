import { sameWithRecorder } from '../frames.js';

describe('XMLHttpRequest', () =>
  sameWithRecorder({
    'the order of events, for each ending': async () => {
      const run = (url, { timeout = 0, aborts } = {}) =>
        new Promise((resolve) => {
          const xhr = new XMLHttpRequest();
          const log = [];
          for (const type of [
            'readystatechange',
            'loadstart',
            'load',
            'error',
            'abort',
            'timeout',
            'loadend',
          ]) {
            xhr.addEventListener(type, () => log.push(`${type} ${xhr.readyState} ${xhr.status}`));
            xhr.upload.addEventListener(type, () => log.push(`upload ${type}`));
          }
          xhr.onloadend = () => setTimeout(resolve, 0, log);
          xhr.open('POST', url);
          xhr.timeout = timeout;
          xhr.send('a');
          if (aborts) xhr.abort();
        });
      return [
        await run(reply('a')),
        (await run(api('reset'))).slice(-2),
        await run(api('hang'), { aborts: true }),
        (await run(api('hang'), { timeout: 50 })).slice(-2),
      ];
    },
    'misuse throws the same': () => {
      const opened = () => {
        const xhr = new XMLHttpRequest();
        xhr.open('GET', reply('a'));
        return xhr;
      };
      return Promise.all(
        [
          () => new XMLHttpRequest().send(),
          () => new XMLHttpRequest().open(),
          () => new XMLHttpRequest().open('GET'),
          () => new XMLHttpRequest().open('GET', 'http://['),
          () => new XMLHttpRequest().open('TRACE', '/'),
          () => new XMLHttpRequest().open(Symbol(), '/'),
          // Firefox words this error from the caller's source text, which no wrapper can have.
          () =>
            thrown(() => new XMLHttpRequest().open('GET', Object.create(null))).then((text) =>
              Promise.reject({ name: text.split(':')[0] }),
            ),
          () => new XMLHttpRequest().setRequestHeader('a', 'b'),
          () => opened().setRequestHeader('a b', 'c'),
          () => opened().setRequestHeader('a'),
          () => opened().send(Symbol()),
          () => {
            const xhr = opened();
            xhr.send();
            xhr.send();
          },
          () => XMLHttpRequest.prototype.open.call({}, 'GET', '/'),
          () => XMLHttpRequest.prototype.open.call(null, 'GET', '/'),
          () => XMLHttpRequest.prototype.send.call(5),
          () => XMLHttpRequest.prototype.abort.call({}),
          () => XMLHttpRequest.prototype.response,
        ].map(thrown),
      );
    },
    'arguments are converted once, in order': async () => {
      const log = [];
      const text = (value) => ({ toString: () => (log.push(value), value) });
      const xhr = new XMLHttpRequest();
      xhr.open(text('POST'), text(api('echo')), false);
      xhr.setRequestHeader(text('x-a'), text('1'));
      xhr.send(text('body'));
      return [log, xhr.responseText];
    },
    'synchronous calls, and an explicit undefined that makes one': async () => {
      const call = (url, ...rest) => {
        const xhr = new XMLHttpRequest();
        xhr.open('GET', url, ...rest);
        xhr.send();
        return [xhr.readyState, xhr.responseText];
      };
      return [
        call(reply('a'), false),
        call(reply('b'), undefined),
        await thrown(() => call(api('reset'), false)),
      ];
    },
    'every responseType, falsy and broken JSON included': async () => {
      const results = [];
      for (const responseType of ['', 'text', 'json', 'arraybuffer', 'blob', 'document']) {
        for (const text of ['0', '<a/>', '{"a":1}']) {
          const xhr = await sendXhr(reply(text, { type: 'text/xml' }), { responseType });
          results.push([
            `${xhr.response}`,
            xhr.response === xhr.response,
            await thrown(() => xhr.responseText),
          ]);
        }
      }
      return results;
    },
    'every kind of body': async () => {
      const form = new FormData();
      form.append('file', new File(['abc'], 'a.txt'));
      const xml = new DOMParser().parseFromString('<a>é</a>', 'text/xml');
      const bodies = [
        'é',
        form,
        xml,
        new Blob(['x']),
        new URLSearchParams('a=b'),
        new DataView(new ArrayBuffer(2)),
        {},
        [1],
        undefined,
      ];
      return Promise.all(
        bodies.map(async (body) => (await sendXhr(api('echo'), { method: 'POST', body })).responseText),
      );
    },
    'one object reused from its own handler': () =>
      new Promise((resolve) => {
        const xhr = new XMLHttpRequest();
        const log = [];
        const next = () => (xhr.open('GET', reply(`${log.length}`)), xhr.send());
        xhr.onload = () => (log.push(xhr.responseText) < 50 ? next() : resolve(log));
        next();
      }),
    'a subclass': async () => {
      class Mine extends XMLHttpRequest {
        calls = [];
        open(...args) {
          this.calls.push('open');
          super.open(...args);
        }
        setRequestHeader() {
          this.calls.push('header');
        }
        addEventListener() {
          this.calls.push('listener');
        }
        getAllResponseHeaders() {
          this.calls.push('headers');
          return '';
        }
      }
      const xhr = new Mine();
      xhr.open('GET', reply('a'));
      xhr.send();
      await until(() => xhr.readyState === Mine.DONE);
      return [xhr instanceof XMLHttpRequest, xhr.responseText, xhr.calls];
    },
  }));
