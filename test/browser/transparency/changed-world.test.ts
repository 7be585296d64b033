import { expect } from 'chai';
import { expectNoFaults, inFrame, record, recorder, sameWithRecorder } from '../frames.js';

const script = (source) => `<script>${source}</script>`;

/** What pages do to their globals. Each is tried before the tag and after it. */
const CHANGES = {
  'Array.from that takes no iterables': `Array.from = (list) => [].slice.call(list)`,
  'an enumerable member of every object': `Object.prototype.tally = function () {}`,
  'an id() on every object': `Object.prototype.id = function () {}`,
  'an enumerable member of every array': `Array.prototype.last = function () {}`,
  'members of every object that a descriptor has': `Object.prototype.get = function () {}; Object.prototype.has = 1`,
  'toJSON on every array': `Array.prototype.toJSON = function () { return '[' + this.join() + ']'; }`,
  'reduce and entries with other meanings': `Array.prototype.reduce = function () { return this[0]; }; Array.prototype.entries = function () { return this.slice(); }`,
  'variables named as globals are': `var URL = '/api/', navigation = {}, Map = {}, Set = 3, Text = 'a', Node = null, Request = function () {}`,
  'variables named as the language’s own are': `var Symbol = 'ACME', Reflect = {}, Proxy = function () {}, TextEncoder = 1, performance = {}`,
  'a Date.now that gives a Date': `Date.now = () => new Date()`,
  'a Promise of its own': `var Promise = class extends (async () => {})().constructor { static all() { throw new Error('not here'); } }`,
  'a JSON.parse that revives dates': `{ const parse = JSON.parse; JSON.parse = (text) => parse(text, (key, value) => (key === 'method' ? 'revived' : value)); }`,
  'a wrapper for XMLHttpRequest': `{ const Real = XMLHttpRequest; XMLHttpRequest = function () { return new Real(); }; }`,
  'none of the newer built-ins': `delete Object.hasOwn; delete Array.prototype.at; delete String.prototype.at; delete Array.prototype.findLast; delete Array.prototype.findLastIndex; delete AbortSignal.timeout; delete window.structuredClone; delete Crypto.prototype.randomUUID`,
};

async function calls() {
  const seen = [];
  const note = ({ method, headers, body }) => seen.push([method, headers['x-shop'], body].join(' '));
  const post = async (headers) =>
    (await fetch('/api/echo', { method: 'POST', headers, body: 'password=hunter2' })).json();
  note(await post([['x-shop', '7']]));
  note(await post({ 'x-shop': [4, 5] }));
  seen.push((await sendXhr('/api/reply?text=down&status=500')).responseText);
  console.warn('list', [1, { a: 2 }]);
  return seen.join('|');
}

for (const [name, source] of Object.entries(CHANGES)) {
  describe(`a page with ${name}`, () => {
    const change = script(source);
    for (const [order, html] of Object.entries({ before: change + recorder(), after: recorder() + change })) {
      it(`${order} the tag calls as it does bare, and is recorded`, async () => {
        const [bare, { result, unhandled, events }] = [
          await inFrame(change, calls),
          await inFrame(html, calls),
        ];
        expect([result, unhandled]).to.eql([bare.result, bare.unhandled]);
        expectNoFaults(events);
        expect(
          events.filter((event) => typeof event.timestamp !== 'number' || typeof event.id !== 'string'),
        ).to.eql([]);
        const [list, object, xhr] = events.filter((event) => event.http).map((event) => event.http);
        expect(list.url).to.equal(`${location.origin}/api/echo`);
        expect([list.requestHeaders[0], object.requestHeaders[0]]).to.eql([
          ['x-shop', '7'],
          ['x-shop', '4,5'],
        ]);
        expect(list.requestBody.text).to.equal('password=[masked]');
        expect(JSON.parse(list.responseBody.text).method).to.equal('POST');
        expect([xhr.status, xhr.responseBody.text]).to.eql([500, 'down']);
        expect(events.find((event) => event.source === 'console').extra.args).to.eql(['list', [1, { a: 2 }]]);
      });
    }
  });
}

describe('json()', () => {
  sameWithRecorder({
    'has the browser’s own words for what it cannot parse': async () => {
      const parse = (response) => failure(response.json());
      const words = [];
      for (const text of ['<b>Warning</b>{}', '', '{"a":'])
        words.push(await parse(await arrived(reply(text))), await readBeforeEnd(text || ' ', parse));
      return words;
    },
    'that fails unheeded on a body that had arrived is reported, or not, as usual': async () => {
      (await arrived(reply('{'))).json();
      await pause(1000);
      return unhandled.length;
    },
  });

  // In WebKit this is a stated limit: see docs/guarantees.md.
  if (/Chrome|Firefox/.test(navigator.userAgent)) {
    sameWithRecorder({
      'that fails unheeded on a body that ends later is reported, or not, as usual': async () => {
        await arrived(reply('{}'));
        await readBeforeEnd('{', (response) => void response.json());
        await pause(1000);
        return unhandled.length;
      },
    });
  }

  it('leaves the exact text in the record', async () => {
    const texts = ['{ "id": 12345678901234567890 }', '<b>Warning</b>{}'];
    const { of } = await record(
      async (texts) => {
        for (const text of texts) await failure((await fetch(reply(text))).json());
      },
      '',
      texts,
    );
    expect(of('http').map((event) => [event.priorityName, event.http.responseBody.text])).to.eql([
      ['INFO', texts[0]],
      ['ERR', texts[1]],
    ]);
  });
});

describe('the recorder’s listeners', () => {
  const COUNTER = script(`live = new Set();
    for (const [name, change] of [['addEventListener', 'add'], ['removeEventListener', 'delete']]) {
      const native = EventTarget.prototype[name];
      EventTarget.prototype[name] = function (type, listener) {
        const isLasting = this === window || this === document || this === window.navigation;
        if (isLasting) live[change]((listener.ids ??= {})[type] ??= { type });
        return native.apply(this, arguments);
      };
    }`);

  it('are all gone after stop()', async () => {
    const { result } = await inFrame(
      `${COUNTER}${recorder(`store: true, overlay: true, upload: { url: '/api/reply' }`)}`,
      async () => {
        await pause(50);
        const before = live.size;
        await glowbug.stop();
        return { before, after: [...live].map(({ type }) => type) };
      },
    );
    expect(result.before).to.be.above(10);
    expect(result.after).to.eql([]);
  });

  for (const [name, source] of Object.entries({
    'document.open()': `document.open(); document.write('x'); document.close();`,
    'a late document.write()': `document.write('x'); document.close();`,
  })) {
    it(`outlast ${name}`, async () => {
      const { of } = await record(
        `async () => { await pause(0); ${source} await pause(0); setTimeout(() => { throw new Error('later'); }); await pause(50); }`,
      );
      expect(of('error').map((event) => event.message)).to.eql(['Error: later']);
    });
  }
});
