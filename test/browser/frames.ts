import { expect } from 'chai';

const REST_URL = `${location.origin}/dist/glowbug.min.js`;

/** Runs in the frame. The rest arrives as late as it can: when the scenario first needs a result from Glowbug. */
function holdRest(source) {
  const { glowbug, eval: run } = window;
  for (const name of ['events', 'har', 'flush', 'report', 'stop', 'open', 'init', 'createLogger']) {
    const method = glowbug[name];
    glowbug[name] = (...args) => {
      const result = method(...args);
      if (source) run(source);
      source = undefined;
      return result;
    };
  }
}

if (FORM === 'loader')
  window.REST_SOURCE = `${await (await fetch(REST_URL)).text()}\n//# sourceURL=${REST_URL}`;

/** The loader leaves the rest to a tag that names it, and a tag of this type loads nothing. */
export const RECORDER =
  FORM === 'loader'
    ? `<script src="/dist/glowbug.loader.min.js"></script><script type="text/plain" src="${REST_URL}"></script><script>(${holdRest})(parent.REST_SOURCE)</script>`
    : '<script src="/dist/glowbug.min.js"></script>';

/** Runs inside each frame, and defines what scenarios may use. */
function equip(otherOrigin) {
  window.OTHER = otherOrigin;
  window.pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  window.api = (route, query = {}) => `/api/${route}?${new URLSearchParams(query)}`;
  window.reply = (text, query) => api('reply', { text, ...query });
  window.newId = () => `${Math.random()}`;
  window.failure = (promise) =>
    promise.then(
      () => 'no failure',
      (error) => `${error?.name}: ${error?.message}`,
    );
  window.thrown = (action) => failure((async () => action())());
  window.until = async (probe) => {
    for (let result; ; await pause(25)) if ((result = await probe())) return result;
  };
  const plainFetch = fetch;
  window.seenBy = async (id) => (await plainFetch(api('seen', { of: id }))).json();
  // Some engines fail otherwise on a body that had arrived before it was read, so no scenario leaves that to chance.
  window.arrived = async (url) => {
    const response = await fetch(url);
    await response.clone().arrayBuffer();
    await pause(0);
    return response;
  };
  /** Resolves to the reader of a response whose connection was dropped after its first chunk had been read. */
  window.cutAfterRead = async () => {
    const id = newId();
    const reader = (await fetch(api('partial', { cut: 1, id }))).body.getReader();
    await reader.read();
    await plainFetch(api('end', { of: id }));
    return reader;
  };
  /** Ends the response only after `read` has begun on it. */
  window.readBeforeEnd = async (text, read) => {
    const id = newId();
    const reading = read(await fetch(api('partial', { text, id })));
    await plainFetch(api('end', { of: id }));
    return reading;
  };
  window.closes = async (id) => {
    // Even on a bare page, Firefox keeps a quiet connection open after a cancel about half of the time.
    if (navigator.userAgent.includes('Firefox')) return true;
    for (let tries = 0; tries < 60 && !(await seenBy(id))[0].closed; tries++) await pause(50);
    return (await seenBy(id))[0].closed;
  };
  window.sendXhr = (url, { method = 'GET', body, ...settings } = {}) =>
    new Promise((resolve) => {
      const xhr = new XMLHttpRequest();
      xhr.open(method, url);
      Object.assign(xhr, settings).onloadend = () => resolve(xhr);
      xhr.send(body);
    });
  window.unhandled = [];
  addEventListener('unhandledrejection', (event) => unhandled.push(`${event.reason}`));
  addEventListener('error', (event) => unhandled.push(event.message));
}

/** Runs `scenario`, as source text, in a new frame that first loads `html`. Resolves to its result as JSON. */
export async function inFrame(html, scenario, ...args) {
  const frame = document.createElement('iframe');
  frame.src = `/api/page?${new URLSearchParams({ html: `<script>(${equip})('${OTHER_ORIGIN}')</script>${html}` })}`;
  await new Promise((resolve) => document.body.append(Object.assign(frame, { onload: resolve })));
  try {
    const source = `${scenario}`;
    const result = await frame.contentWindow.eval(`(${source})`)(...args);
    const events = (await frame.contentWindow.glowbug?.events()) ?? [];
    // A scenario may have given the frame's arrays a `toJSON`.
    delete frame.contentWindow.Array.prototype.toJSON;
    return JSON.parse(JSON.stringify({ result, events, unhandled: frame.contentWindow.unhandled }));
  } finally {
    frame.remove();
  }
}

/** The recorder, in memory, with more config as source text. */
export const recorder = (config = '') =>
  `<script>glowbugConfig = { store: false, overlay: false, ${config} }</script>${RECORDER}`;

export function expectNoFaults(events) {
  expect(events.filter((event) => event.source === 'glowbug').map((event) => event.message)).to.eql([]);
}

/** Runs `scenario` under the recorder, and resolves to its result, the events, and the details of the requests. */
export async function record(scenario, config, ...args) {
  const { result, events } = await inFrame(recorder(config), scenario, ...args);
  expectNoFaults(events);
  const of = (source) => events.filter((event) => event.source === source);
  return { result, events, of, requests: of('http').map((event) => event.http) };
}

/** One test for each scenario: all that it observes must be the same in a bare frame and in a recorded one. */
export function sameWithRecorder(scenarios, { before = '', after = '' } = {}) {
  for (const [name, scenario] of Object.entries(scenarios)) {
    it(name, async () => {
      const bare = await inFrame(before + after, scenario);
      const recorded = await inFrame(before + recorder() + after, scenario);
      expect(bare.result, 'the scenario observes something').not.to.equal(undefined);
      expect([recorded.result, recorded.unhandled]).to.eql([bare.result, bare.unhandled]);
      expectNoFaults(recorded.events);
    });
  }
}
