// Plants secrets in every field that the recorder writes, at positions around every cut, and looks for what is left.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { recordedPage, storedText, useBrowser } from '../../support/e2e.js';
import { reply } from '../../support/site.js';

const visit = useBrowser();
const TYPED = 'Zq8!vexing-Wombat';
const MAX_BODY_BYTES = 600;
/** The text to plant, and the parts of it of which none may be left. */
const SECRETS = [
  ['4111111111111111', /41111111/],
  ['DE89370400440532013000', /DE893704/],
  ['ghp_Xk29fLq81MzPw73nRt56Vb40YhJc18DsAe72', /Xk29fL/],
  ['eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiJwbGFudGVkIn0.c2lnbmF0dXJlLXBsYW50ZWQ', /eyJzdWIi|c2lnbm/],
  ['password=Kp4ranger7', /Kp4r/],
  [TYPED, /Zq8(!|%21)v/],
];

/** Each gets the planted text in the page. The number is the length at which that path cuts a text. */
const PATHS = {
  'a URL': [500, (text) => fetch(`/echo?a=${text}`)],
  'a very long URL': [16_384, (text) => fetch(`data:,a=${text}`)],
  'a header': [100, (text) => fetch('/echo', { headers: { 'x-note': text } })],
  'both bodies of a fetch': [
    MAX_BODY_BYTES,
    (text) => fetch('/echo', { method: 'POST', body: text }).then((r) => r.text()),
  ],
  bytes: [
    MAX_BODY_BYTES,
    (text) =>
      fetch('/echo', { method: 'POST', body: new TextEncoder().encode(`\0${text}`) }).then((r) =>
        r.arrayBuffer(),
      ),
  ],
  'a form': [
    MAX_BODY_BYTES,
    (text) => {
      const body = new FormData();
      body.set('a', text);
      return navigator.sendBeacon('/echo', body);
    },
  ],
  'an XHR': [
    MAX_BODY_BYTES,
    (text) => {
      const xhr = new XMLHttpRequest();
      xhr.open('POST', '/echo', false);
      xhr.send(text);
    },
  ],
  "a protocol's error": [
    500,
    (message) =>
      fetch('/graphql', { method: 'POST', body: JSON.stringify({ errors: [{ message }] }) }).then((r) =>
        r.json(),
      ),
  ],
  'an abort reason': [2000, (text) => fetch('/echo', { signal: AbortSignal.abort(text) }).catch(() => {})],
  'a navigation': [2000, (text) => history.pushState(null, '', `/?a=${text}`)],
  'a resource': [
    2000,
    (text) =>
      new Promise((onerror) =>
        document.body.append(Object.assign(new Image(), { src: `/none?a=${text}`, onerror })),
      ),
  ],
  'a console call': [2000, (text) => console.log(text, { text }, 3)],
  'a long console call': [32_640, (text) => console.log(text)],
  'an error': [300, (text) => reportError(new Error(text, { cause: text }))],
  'a thrown value': [300, (text) => reportError({ text })],
  'the logger': [100, (text) => glowbug.logger.info(text, { text, [text]: 1 })],
  'a note': [4000, (text) => glowbug.report(text)],
  'the user': [100, (text) => ((window.who = text), glowbug.report())],
  storage: [65_536, (text) => ((localStorage.kept = text), glowbug.report())],
};

async function start(t) {
  const echo = (request, response, body) => reply(response, 200, 'text/plain', body);
  const config = `{ upload: { url: '/reports' }, overlay: false, user: () => ({ id: 1, about: window.who }),
    capture: { maxBodyBytes: ${MAX_BODY_BYTES}, storage: ['kept'] }, redact: ['policy'], writers: [{ write: (event) => (window.written ??= []).push(event) }] }`;
  const routes = { '/': recordedPage(config, '<input type=password>'), '/echo': echo, '/graphql': echo };
  const { page, site } = await visit(t, routes, { allow: /./ });
  await page.type('input', TYPED);
  const everything = async () =>
    JSON.stringify([site.reports, await page.evaluate('written')]) + (await storedText(page));
  return { page, site, everything };
}

test('no secret reaches a writer, by any path and across any cut', async (t) => {
  const { page, everything } = await start(t);
  const seed = Number(process.env.SEED ?? 1);
  const offsets = fc.sample(fc.integer({ min: -50, max: 10 }), {
    seed,
    numRuns: 2 * SECRETS.length * Object.keys(PATHS).length,
  });
  for (const [cut, plant] of Object.values(PATHS)) {
    const texts = [...SECRETS, ...SECRETS].map(
      ([secret]) => `${'x'.repeat(cut + offsets.pop() - 10)}&b=${secret}&c=1`,
    );
    await page.evaluate(
      `(async () => { for (const text of ${JSON.stringify(texts)}) await (${plant})(text); })()`,
    );
  }
  await page.evaluate('glowbug.stop()');
  const text = await everything();
  const decoded = [...text.matchAll(/base64\\*":\\*"([\w+/=]*)/g)].map(([, base64]) => atob(base64)).join();
  assert.ok(text.split('[masked]').length > 200, 'the secrets were recorded');
  for (const [secret, fragment] of SECRETS) {
    const left = fragment.exec(text + decoded);
    assert.equal(
      left?.input.slice(left.index - 20, left.index + 80),
      undefined,
      `${secret} with SEED=${seed}`,
    );
  }
});

test('a report that is made by stop() is masked too', async (t) => {
  const { page, site, everything } = await start(t);
  await page.evaluate(
    `history.replaceState(null, '', '?p=${TYPED}'); localStorage.kept = '${TYPED}'; glowbug.logger.err('waiting'); glowbug.stop()`,
  );
  assert.deepEqual(
    [site.reports[0].url.split('?')[1], site.reports[0].storage.local],
    ['p=[masked]', { kept: '[masked]' }],
  );
  assert.doesNotMatch(await everything(), /Wombat/);
});

test('a value is masked by the name before it in a console call, wherever that stands', async (t) => {
  const { page } = await start(t);
  await page.evaluate(`console.log('password', 'hunter2xyz', 3); console.log('policy', 'abc'); console.log('Using api key', 'k-123x', 'now');
    console.log('password %s for %s', 'hunter2xyz', 'ann'); console.log('Refreshing token', 'now'); glowbug.flush()`);
  assert.deepEqual(
    await page.evaluate(
      `written.filter((event) => event.source === 'console').map((event) => event.message)`,
    ),
    [
      'password [masked]',
      'policy [masked]',
      'Using api key [masked] now',
      'password [masked] for ann',
      'Refreshing token now',
    ],
  );
});
