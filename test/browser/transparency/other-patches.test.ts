import { expect } from 'chai';
import { expectNoFaults, inFrame, record, recorder, RECORDER, sameWithRecorder } from '../frames.js';

const script = (source) => `<script>${source}</script>`;
const WRAPPER = script(
  `calls = []; { const inner = fetch; fetch = (...args) => (calls.push(args), inner(...args)); }`,
);
const ZONE = '<script src="/node_modules/zone.js/bundles/zone.umd.js"></script>';
const POLYFILL = script(
  `fetch = (url, { method = 'GET', body } = {}) => sendXhr(url, { method, body }).then((xhr) => new Response(xhr.response));`,
);

const bothCalls = async () => {
  const response = await fetch(api('echo'), { method: 'POST', body: 'by fetch', headers: { 'x-a': '1' } });
  return [
    (await response.json()).body,
    JSON.parse((await sendXhr(api('echo'), { method: 'POST', body: 'by xhr' })).response).body,
  ];
};
const sentBodies = ({ events }) =>
  events.filter((event) => event.http).map(({ http }) => http.requestBody.text);

for (const [name, patch] of Object.entries({
  'a wrapper': WRAPPER,
  'Zone.js': ZONE,
  'a polyfill over XHR': POLYFILL,
  'a second copy': RECORDER,
})) {
  describe(`with ${name}`, () => {
    for (const [order, html] of Object.entries({ before: patch + recorder(), after: recorder() + patch })) {
      it(`installed ${order}, each request works and is recorded once`, async () => {
        const run = await inFrame(script('glowbugConfig = { store: false }') + html, bothCalls);
        expect(run.result).to.eql(['by fetch', 'by xhr']);
        expect(sentBodies(run)).to.eql(run.result);
        expect(run.events.findLast((event) => event.http).http.responseBody.text).to.include('by xhr');
        expectNoFaults(run.events);
      });
    }
  });
}

describe('a wrapper underneath', () =>
  sameWithRecorder(
    {
      'gets the very arguments': async () => {
        let reads = 0;
        const args = [
          new URL(api('echo'), location),
          {
            method: 'POST',
            get body() {
              return `${++reads}`;
            },
            headers: [['a', 'b']].values(),
          },
        ];
        const { headers, body } = await (await fetch(...args)).json();
        await fetch(reply('a'));
        return [calls[0].map((arg, index) => arg === args[index]), calls[1].length, reads, headers.a, body];
      },
    },
    { before: WRAPPER },
  ));

describe('Zone.js underneath', () =>
  sameWithRecorder(
    {
      'sees no timer or listener of ours in the application’s zone': async () => {
        const tasks = [];
        const zone = Zone.current.fork({
          name: 'app',
          onScheduleTask: (parent, _, target, task) => (
            task.type === 'microTask' || tasks.push(task.source),
            parent.scheduleTask(target, task)
          ),
        });
        await zone.run(() =>
          Promise.all([
            fetch(reply('a')).then((response) => response.text()),
            sendXhr(reply('a')),
            console.info('a'),
          ]),
        );
        await pause(600);
        return tasks.sort();
      },
    },
    { before: ZONE },
  ));

describe('installing and stopping', () => {
  it('carries on without a read-only fetch, and says so', async () => {
    const run = await inFrame(
      script(`Object.defineProperty(window, 'fetch', { writable: false, configurable: false })`) + recorder(),
      async (calls) => {
        const result = await eval(calls)();
        // A diagnostic is logged in a task of its own.
        await until(async () => (await glowbug.events()).some((event) => event.source === 'glowbug'));
        return result;
      },
      `(${bothCalls})`,
    );
    expect(run.result).to.eql(['by fetch', 'by xhr']);
    expect(sentBodies(run)).to.eql(['by xhr']);
    expect(run.events.find((event) => event.source === 'glowbug').message).to.match(/fetch is read-only/);
  });

  const NATIVES = `natives = () => [fetch, XMLHttpRequest.prototype.send, WebSocket, WebSocket.prototype.constructor, console.log, history.pushState, navigator.sendBeacon,
    Response.prototype.json, Object.getOwnPropertyDescriptor(Response.prototype, 'body').get, ReadableStream.prototype.getReader]; originals = natives();`;
  const untouched = () => natives().map((native, index) => native === originals[index]);

  it('puts every native back on stop', async () => {
    const { result } = await inFrame(
      script(NATIVES) + recorder(),
      async (check) => {
        await (await fetch(reply('a'))).body.cancel();
        const patched = eval(check)();
        await glowbug.stop();
        return [patched, eval(check)()];
      },
      `(${untouched})`,
    );
    expect(result[0]).not.to.include(true);
    expect(result[1]).not.to.include(false);
  });

  it('patches nothing when disabled', async () => {
    expect((await inFrame(script(NATIVES) + recorder('enabled: false'), untouched)).result).not.to.include(
      false,
    );
  });

  it('leaves a later wrapper in place on stop, and records no more', async () => {
    const run = await inFrame(recorder() + WRAPPER, async () => {
      await glowbug.stop();
      return [await (await fetch(reply('a'))).text(), calls.length];
    });
    expect(run.result).to.eql(['a', 1]);
    expect(run.events.filter((event) => event.http)).to.eql([]);
  });

  it('records in a worker', async () => {
    const { result } = await record(async () => {
      const source = `glowbugConfig = { store: false }; importScripts('${location.origin}/dist/glowbug.min.js');
        fetch('${location.origin + reply('from a worker')}').then((response) => response.text()).then(glowbug.open).then(glowbug.har).then(postMessage);`;
      return (
        await new Promise(
          (resolve) => (new Worker(URL.createObjectURL(new Blob([source]))).onmessage = resolve),
        )
      ).data;
    });
    expect(result.log.entries.map((entry) => entry.response.content.text)).to.eql(['from a worker']);
  });
});
