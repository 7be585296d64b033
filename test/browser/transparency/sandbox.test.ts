import { expect } from 'chai';
import { expectNoFaults, inFrame, sameWithRecorder } from '../frames.js';

describe('a page with a getter for `then` on every object', () => {
  sameWithRecorder({
    'has it called by a pipe only where the browser itself does': async () => {
      const response = await fetch(api('partial', { text: 'first', id: 'piped' }));
      let calls = 0;
      Object.defineProperty(Object.prototype, 'then', { configurable: true, get: () => void calls++ });
      const controller = new AbortController();
      await response.body
        .pipeTo(new WritableStream({ write: () => controller.abort() }), { signal: controller.signal })
        .catch(() => {});
      delete Object.prototype.then;
      return calls > 0;
    },
  });
});

describe('in a micro-frontend whose window is a proxy', () => {
  it('the recorder starts, and records the requests and errors of the app', async () => {
    const { result } = await inFrame('', async () => {
      // As qiankun and micro-app do: reads fall through to the real window, and its methods come bound to it.
      const own = {};
      const sandbox = new Proxy(own, {
        get(_, key) {
          if (['window', 'self', 'globalThis'].includes(key)) return sandbox;
          const value = key in own ? own[key] : window[key];
          return typeof value === 'function' && !value.prototype && key !== 'Proxy'
            ? value.bind(window)
            : value;
        },
        has: (_, key) => key in own || key in window,
        getPrototypeOf: () => Object.getPrototypeOf(window),
      });
      own.glowbugConfig = { store: false, overlay: false };
      const source = await (await fetch('/dist/glowbug.min.js')).text();
      const app = `fetch(reply('from the app')).then((response) => response.text())`;
      await new Function('sandbox', `with (sandbox) { ${source}\n; return ${app}; }`)(sandbox);
      dispatchEvent(new ErrorEvent('error', { message: 'thrown' }));
      return own.glowbug.events();
    });
    expectNoFaults(result);
    expect(result.slice(-2).map(({ http, message }) => http?.responseBody.text ?? message)).to.eql([
      'from the app',
      'Error: thrown',
    ]);
  });
});
