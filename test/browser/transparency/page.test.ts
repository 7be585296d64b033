import { sameWithRecorder } from '../frames.js';

describe('the rest of the page', () =>
  sameWithRecorder({
    'WebSocket and EventSource keep their shape': async () => {
      class Mine extends WebSocket {}
      const socket = new Mine(OTHER.replace('http', 'ws') + '/socket');
      const early = await thrown(() => socket.send('early'));
      await new Promise((resolve) => (socket.onopen = resolve));
      let conversions = 0;
      socket.send({ toString: () => `sent ${++conversions}` });
      const { data } = await new Promise((resolve) => (socket.onmessage = resolve));
      socket.close();
      const source = new EventSource(api('hang'));
      source.close();
      return [
        early,
        data,
        conversions,
        socket instanceof Mine,
        Object.getPrototypeOf(Mine.prototype).constructor === WebSocket,
        source.constructor === EventSource,
        WebSocket.OPEN,
        Reflect.ownKeys(socket),
        await thrown(() => WebSocket('ws://a')),
        await thrown(() => new WebSocket('ftp://a')),
      ];
    },
    sendBeacon: async () => [
      navigator.sendBeacon(api('echo'), 'a'),
      navigator.sendBeacon(api('echo'), 'a'.repeat(70000)),
      await thrown(() => navigator.sendBeacon('ftp://a')),
      await thrown(() => navigator.sendBeacon()),
    ],
    'console runs no getter and no toJSON of what it is given': async () => {
      let calls = 0;

      const value = {
        get a() {
          return ++calls;
        },
        toJSON: () => ++calls,
        nested: { toString: () => ++calls },
      };
      const result = console.debug('value', value);
      await pause(300);
      return [calls, result];
    },
    'errors reach the page’s own handlers, unchanged': async () => {
      const log = [];
      const error = Object.freeze(new Error('mine'));
      onerror = (message, file, line, column, thrownValue) => void log.push(thrownValue === error);
      addEventListener('error', (event) => log.push(event.defaultPrevented));
      setTimeout(() => {
        throw error;
      });
      await until(() => log.length === 2);
      return log;
    },
    'confirm and prompt keep their shape': async () =>
      Promise.all(
        [confirm, prompt].map(async (dialog) => [
          dialog.name,
          dialog.length,
          (await thrown(() => dialog(Symbol()))).split(':')[0],
          (await thrown(() => dialog.call({}))).split(':')[0],
        ]),
      ),
    'history works as it did': async () => [
      history.pushState({ a: 1 }, '', '#a'),
      history.state,
      location.hash,
      await thrown(() => history.replaceState(() => {}, '')),
    ],
    'nothing is added to the document, to storage or to cookies': async () => {
      await fetch(reply('a', { status: 500 }));
      await pause(400);
      return [
        document.querySelectorAll(':not(script)').length,
        localStorage.length,
        sessionStorage.length,
        document.cookie,
      ];
    },
  }));
